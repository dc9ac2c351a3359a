"""Running a job's command once, and collecting what it wrote."""

import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from parity_audit._core.words import budget_text, listed
from parity_audit._registry.model import Registry
from parity_audit._run.current import passed_over
from parity_audit._run.jobs import Job
from parity_audit._run.logs import BatchLogs, tail
from parity_audit._run.process import Runner, script_program
from parity_audit._run.protection import Changes
from parity_audit._run.workspace import Workspace, output_outside_root, outputs_in

Failure = Literal["failed", "timeout", "skipped"]


@dataclass
class Attempt:
    folder: Path
    """Holds `log.txt` and the fresh files."""
    failure: Failure | None = None
    message: str = ""
    seconds: float = 0
    log: list[str] = field(default_factory=list)
    files: dict[str, Path] = field(default_factory=dict)
    """By its path from the root, where each fresh file is."""
    remarks: list[str] = field(default_factory=list)

    def fail(self, message: str, failure: Failure = "failed") -> None:
        self.failure = self.failure or failure
        self.message = f"{self.message} {message}".strip()


def as_it_stands(registry: Registry, job: Job) -> Attempt:
    """The outputs in the working tree, as if a run had just written them."""
    result = Attempt(registry.root, files=outputs_in(registry, job, registry.root))
    if job.pipeline:
        result.remarks = passed_over(registry, job.pipeline, job.expected)
    return result


def obstacle(registry: Registry, job: Job) -> str | None:
    """Why the job cannot be tried on this machine."""
    program = job.command[0]
    # A script of the project that is missing is a failure, unlike a missing interpreter.
    own_script = not job.pipeline and program != registry.sides[job.side].run[0]
    if not own_script and not script_program(program, registry.root):
        return f"the program {program} was not found. Install it, or put it on the PATH."
    outside = output_outside_root(job)
    if outside and not job.results_env:
        return (
            f"{outside} lies outside the root, so a copy of the project cannot hold it. "
            "Set root to a folder above it, or use results_env."
        )
    return None


def attempt(workspace: Workspace, runner: Runner, scratch: Path) -> Attempt:
    result = Attempt(workspace.folder)
    try:
        try:
            _prepare_and_run(workspace, runner, scratch, result)
        finally:
            result.files = workspace.close()
    except OSError as error:
        file = error.filename or workspace.job.command[0]
        result.fail(f"could not be run: {file}: {error.strerror}.")
    return result


def blame(result: Attempt, job: Job, changes: Changes) -> None:
    """Fail an attempt during which protected files changed."""
    if not changes.sentences:
        return
    for sentence in changes.sentences:
        result.fail(f"{sentence}.")
    where = f"${job.results_env}" if job.results_env else "its working folder"
    result.fail(f"If that was your own edit, run this again. A script must write to {where} only.")
    if changes.in_company:
        result.fail("Several scripts were running: --jobs 1 shows which one it was.")


def _prepare_and_run(workspace: Workspace, runner: Runner, scratch: Path, result: Attempt) -> None:
    job = workspace.job
    workspace.folder.mkdir(parents=True)
    variables = workspace.prepare(scratch)
    # Ask before the run just what is asked after it, so that no old file can pass as fresh.
    old = workspace.outputs()
    if old:
        result.fail(
            f"was not run: {listed(old)} could not be kept out of its folder, "
            "so a run would prove nothing. Spell the path as it is on disk, without links."
        )
        return
    _run(workspace, runner, variables, result)
    if job.pipeline:
        fresh = None if output_outside_root(job) else workspace.output_root
        result.remarks = passed_over(workspace.registry, job.pipeline, job.expected, fresh)


def _run(workspace: Workspace, runner: Runner, variables: dict[str, str], result: Attempt) -> None:
    command, folder = workspace.job.command, workspace.working_folder
    log = result.folder / "log.txt"
    batch_logs = BatchLogs(folder, command, workspace.neighbours())
    started = time.monotonic()
    ending = runner.run(command, folder, variables, log)
    result.seconds = time.monotonic() - started
    error = batch_logs.gather(log)
    result.log = tail(log)
    if ending.timed_out:
        limit = budget_text(runner.timeout or 0)
        result.fail(f"was stopped at the timeout of {limit} s.", "timeout")
    elif ending.code > 0:
        result.fail(f"the script exited with {ending.code}.")
    elif ending.code < 0:
        result.fail(f"the script died of signal {-ending.code}.")
    elif error:
        result.fail(f"Stata exited with 0 after an error: {error}.")
