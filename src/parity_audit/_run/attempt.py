"""Running a job's command once, and collecting what it wrote."""

import shutil
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from parity_audit._core.files import shown
from parity_audit._core.words import budget_text, listed
from parity_audit._evidence.outputs import pipeline_files, pipeline_results
from parity_audit._registry.model import Registry
from parity_audit._run.jobs import Job
from parity_audit._run.process import Ending, Runner, script_environment, tail
from parity_audit._run.workspace import ProjectCopy, leaves_root, restoring, staged_file


@dataclass
class Attempt:
    folder: Path
    """Holds `log.txt` and the fresh files."""
    failure: Literal["failed", "timeout", "skipped"] | None = None
    message: str = ""
    seconds: float = 0
    log: list[str] = field(default_factory=list)
    files: dict[str, Path] = field(default_factory=dict)
    """By its path from the root, where each fresh file is."""


def find_program(program: str, root: Path) -> str | None:
    if Path(program).name != program:
        return shutil.which(root / program)
    return shutil.which(program, path=script_environment()["PATH"])


def obstacle(registry: Registry, job: Job) -> str | None:
    """Why the job cannot be tried on this machine."""
    program = job.command[0]
    # A script of the project that is missing is a failure, unlike a missing interpreter.
    own_script = not job.pipeline and program != registry.sides[job.side].run[0]
    if not own_script and not find_program(program, registry.root):
        return f"the program {program} was not found. Install it, or put it on the PATH."
    paths = [*job.paths.values(), *(job.pipeline.outputs if job.pipeline else ())]
    if not job.results_env and (outside := next(filter(leaves_root, paths), None)):
        return (
            f"{outside} lies outside the root, so a copy of the project cannot hold it. "
            "Set root to a folder above it, or use results_env."
        )
    return None


def attempt(registry: Registry, job: Job, runner: Runner, folder: Path, scratch: Path) -> Attempt:
    expected = [each.path for each in job.recorded]
    old = {*expected, *job.paths.values()}
    if job.pipeline:
        old.update(pipeline_files(registry, job.pipeline, registry.root))
    elif job.command == registry.sides[job.side].run:
        old.update(map(registry.sides[job.side].file, registry.modules))
    result, fresh, copy = Attempt(folder), folder / "fresh", folder / "project"
    try:
        with restoring(registry.root, old, folder / "overwritten") as restored:
            if job.results_env:
                _run_staged(registry, job, runner, result, fresh)
            else:
                ProjectCopy(registry.root, copy, old, scratch).make()
                _run(job, runner, result, copy, {})
                _collect(registry, job, result, copy, fresh)
    except OSError as error:
        result.failure = "failed"
        result.message = f"could not be run: {error.filename}: {error.strerror}"
        return result
    finally:
        shutil.rmtree(copy, ignore_errors=True)
    if restored:
        where = f"${job.results_env}" if job.results_env else "its working folder"
        result.failure = result.failure or "failed"
        result.message += (
            f" {listed(restored, len(restored))} changed during the run and was put back; the "
            f"changed version is in {shown(folder / 'overwritten')}. The script must write to "
            f"{where} only."
        )
    result.message = result.message.strip()
    return result


def _run_staged(registry: Registry, job: Job, runner: Runner, result: Attempt, fresh: Path) -> None:
    paths = [each.path for each in job.recorded]
    # The staging folder stands where the real one does, so that the pipeline's patterns apply.
    staging = fresh / ("" if leaves_root(job.folder) else job.folder)
    for path in paths:
        staged_file(staging, job.folder, path, paths).parent.mkdir(parents=True, exist_ok=True)
    _run(job, runner, result, registry.root, {job.results_env or "": str(staging)})
    found = {path: staged_file(staging, job.folder, path, paths) for path in paths}
    if job.pipeline and not any(map(leaves_root, job.pipeline.outputs)):
        new = pipeline_results(registry, job.pipeline, fresh)
        found |= {path: fresh / path for path in new if fresh / path not in found.values()}
    result.files = {path: file for path, file in found.items() if _is_own(file, fresh)}


def _collect(registry: Registry, job: Job, result: Attempt, copy: Path, fresh: Path) -> None:
    for path in job.outputs_under(registry, copy):
        if _is_own(copy / path, copy):
            (fresh / path).parent.mkdir(parents=True, exist_ok=True)
            result.files[path] = Path(shutil.copyfile(copy / path, fresh / path))


def _is_own(file: Path, folder: Path) -> bool:
    """A link to an old file is no fresh output."""
    return file.is_file() and file.resolve().is_relative_to(folder.resolve())


def _run(job: Job, runner: Runner, result: Attempt, cwd: Path, variables: dict[str, str]) -> None:
    log, started = result.folder / "log.txt", time.time()
    ending = runner.run(job.command, cwd, script_environment() | variables, log)
    result.seconds = time.time() - started
    if not log.stat().st_size and (own := _batch_log(job, cwd, started)):
        shutil.copyfile(own, log)
    result.log = tail(log)
    if ending.timed_out:
        result.failure = "timeout"
        result.message = f"was stopped at the timeout of {budget_text(runner.timeout or 0)} s."
    elif ending.code:
        result.failure, result.message = "failed", _exit_words(ending)


def _exit_words(ending: Ending) -> str:
    how = f"exited with {ending.code}" if ending.code > 0 else f"died of signal {-ending.code}"
    return f"the script {how}."


def _batch_log(job: Job, cwd: Path, started: float) -> Path | None:
    """Stata's batch mode and `R CMD BATCH` print nothing, and write a log named as the script."""
    stems = [Path(word).stem for word in job.command[1:] if len(word) < 200]
    logs = (cwd / f"{stem}{suffix}" for stem in stems for suffix in (".log", ".Rout"))
    return next((log for log in logs if log.is_file() and log.stat().st_mtime > started - 2), None)
