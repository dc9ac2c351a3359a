"""`verify-repro`: run the jobs in parallel, keep the evidence of failures, and clean up."""

import datetime
import re
import shutil
import tempfile
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from parity_audit._commands.verify_repro.result import Run, Verification
from parity_audit._commands.verify_repro.statuses import Judge
from parity_audit._core.files import shown
from parity_audit._evidence.baseline import Baseline, read_baseline
from parity_audit._registry.model import Registry
from parity_audit._run.attempt import Attempt, attempt, obstacle
from parity_audit._run.jobs import Job, Selection, plan_jobs
from parity_audit._run.process import Runner
from parity_audit._run.versions import changed_versions, machine, probe

Watcher = Callable[[Sequence[Run], int], None]
"""Told of the runs that have just ended, and of how many there are in all."""


@dataclass(frozen=True)
class Settings:
    selection: Selection
    against_baseline: bool = False
    jobs: int = 1
    timeout: float | None = None
    twice: bool = False
    allow_partial: bool = False
    ask_versions: bool = False
    """Ask the interpreters for the versions that the outputs do not state."""


def verify(registry: Registry, settings: Settings, watch: Watcher) -> Verification:
    baseline = read_baseline(registry.baseline_file) if settings.against_baseline else None
    jobs = plan_jobs(registry, settings.selection, baseline)
    runs = _run_all(registry, jobs, settings, watch)
    if settings.ask_versions or baseline:
        _add_versions(registry, runs, baseline)
    return _verification(registry, runs, baseline, settings, ran=True)


def check_outputs(registry: Registry) -> Verification:
    """The outputs as they stand in the work tree, against the baseline. Nothing is run."""
    baseline, selection = read_baseline(registry.baseline_file), Selection(runnable=False)
    runs = []
    for job in plan_jobs(registry, selection, baseline):
        paths = job.outputs_under(registry, registry.root)
        found = {path: file for path in paths if (file := registry.root / path).is_file()}
        judge = Judge(registry, job, against_baseline=True, ran=False)
        standing = Attempt(registry.root, files=found)
        unusable = _unusable(job)
        runs += [unusable.get(name) or judge.run_of(name, standing) for name in job.modules]
    return _verification(registry, runs, baseline, Settings(selection), ran=False)


def _verification(
    registry: Registry, runs: list[Run], baseline: Baseline | None, settings: Settings, *, ran: bool
) -> Verification:
    return Verification(
        datetime.date.today().isoformat(),
        runs,
        (shown(registry.baseline_file), baseline.date) if baseline else None,
        registry.policy.repro,
        machine(),
        list(_left_out(registry, settings.selection, baseline)),
        settings.allow_partial,
        ran,
    )


def _unusable(job: Job) -> dict[str, Run]:
    return {
        module: Run(module, job.side, job.command, message=reason, blocks=True)
        for module, reason in job.unusable.items()
    }


def _run_all(registry: Registry, jobs: list[Job], settings: Settings, watch: Watcher) -> list[Run]:
    runner, total = Runner(settings.timeout), sum(len(job.modules) for job in jobs)
    scratch = Path(tempfile.mkdtemp(prefix="parity-audit-"))
    pool, runs = ThreadPoolExecutor(settings.jobs), []
    try:
        watch([], total)
        futures = [
            pool.submit(_run_job, registry, job, settings, runner, _folder(scratch, number, job))
            for number, job in enumerate(jobs, 1)
        ]
        for future in as_completed(futures):
            watch(future.result(), total)
        runs = [run for future in futures for run in future.result()]
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        runner.stop()
        pool.shutdown()
        # A file that had to be put back may have been somebody's edit.
        if not any(run.kept for run in runs) and not any(scratch.glob("*/*/overwritten")):
            shutil.rmtree(scratch, ignore_errors=True)
    return runs


def _folder(scratch: Path, number: int, job: Job) -> Path:
    sole_module = job.modules if len(job.modules) == 1 else []
    words = dict.fromkeys([str(number), *sole_module, job.side])
    return scratch / re.sub(r"[^\w-]", "_", "-".join(words))[:80]


def _run_job(
    registry: Registry, job: Job, settings: Settings, runner: Runner, folder: Path
) -> list[Run]:
    runs = _unusable(job)
    modules = [module for module in job.modules if module not in runs]
    if reason := obstacle(registry, job):
        runs |= {name: Run(name, job.side, job.command, message=reason) for name in modules}
    elif modules:
        judge = Judge(registry, job, settings.against_baseline)
        first = attempt(registry, job, runner, folder / "first", folder.parent)
        runs |= {module: judge.run_of(module, first) for module in modules}
        if settings.twice and not first.failure:
            second = attempt(registry, job, runner, folder / "second", folder.parent)
            runs |= {m: _worse(judge, runs[m], judge.run_of(m, second)) for m in modules}
    if not any(run.kept for run in runs.values()):
        shutil.rmtree(folder, ignore_errors=True)
    return [runs[module] for module in job.modules]


def _worse(judge: Judge, first: Run, second: Run) -> Run:
    run = second if second.went_wrong and not first.went_wrong else first
    if first.files and second.files:
        run.repeatable = not run.went_wrong or judge.agree(first, second)
    return run


def _add_versions(registry: Registry, runs: list[Run], baseline: Baseline | None) -> None:
    ask = cache(lambda command: probe(command, registry.root))
    for run in runs:
        if run.status != "skipped" and not run.versions:
            run.versions = ask(run.command)
            if baseline and run.side not in registry.sides:
                run.changed_versions = changed_versions(baseline.environment, run.versions)


def _left_out(registry: Registry, selection: Selection, baseline: Baseline | None) -> Iterator[str]:
    for side in registry.sides.values():
        if selection.runnable and not side.run and side.name in (selection.sides or registry.sides):
            yield f"side {side.name} has no `run` command, so it is not re-run"
    if selection.modules or selection.sides:
        yield f"only {', '.join([*selection.modules, *selection.sides])} was selected"
    if selection.shard != (1, 1):
        yield "only shard {} of {} was run".format(*selection.shard)
    for file in baseline.files if baseline else ():
        known = file.side in registry.sides and file.module in registry.modules
        if not (known if file.side else registry.pipeline):
            yield f"{file.path} is in the baseline and no longer in the registry"
