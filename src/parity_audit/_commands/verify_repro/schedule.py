"""`verify-repro` and `baseline --check`: get each job's outputs, and have them judged."""

import datetime
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

from parity_audit._commands.verify_repro.result import Run, UsedBaseline, Verification
from parity_audit._commands.verify_repro.statuses import Judge
from parity_audit._core.files import shown
from parity_audit._core.words import quoted
from parity_audit._evidence.baseline import Baseline, read_baseline
from parity_audit._evidence.outputs import Recorded, exclusion_of
from parity_audit._registry.model import Registry
from parity_audit._run.attempt import Attempt, as_it_stands
from parity_audit._run.jobs import Job, Selection, plan_jobs
from parity_audit._run.session import open_session
from parity_audit._run.versions import changed_versions, machine, probe


class Watcher(NamedTuple):
    """Who is told how the work goes."""

    ended: Callable[[Sequence[Run], int], None]
    """The runs that have just ended, and how many there are in all."""
    warn: Callable[[str], None]
    """What became of a file of the user's that changed during a run."""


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

    @property
    def runs_scripts(self) -> bool:
        return self.selection.runnable


def verify(registry: Registry, settings: Settings, watcher: Watcher) -> Verification:
    return _verification(registry, settings, partial(_run_scripts, registry, settings, watcher))


def check_outputs(registry: Registry) -> Verification:
    """The outputs as they stand in the working tree, against the baseline. Nothing is run."""
    settings = Settings(Selection(runnable=False), against_baseline=True)

    def look_at(jobs: list[Job]) -> dict[Job, list[Run]]:
        return {
            job: _judged(registry, settings, job, [as_it_stands(registry, job)]) for job in jobs
        }

    return _verification(registry, settings, look_at)


def _verification(
    registry: Registry, settings: Settings, check: Callable[[list[Job]], dict[Job, list[Run]]]
) -> Verification:
    baseline = read_baseline(registry.baseline_file) if settings.against_baseline else None
    jobs = plan_jobs(registry, settings.selection, baseline)
    by_job = check(jobs)
    runs = [run for job in jobs for run in by_job[job]]
    if settings.runs_scripts and (settings.ask_versions or baseline):
        _add_versions(registry, runs, baseline)
    return Verification(
        date=datetime.date.today().isoformat(),
        runs=runs,
        baseline=UsedBaseline(shown(registry.baseline_file), baseline.date) if baseline else None,
        repro=registry.policy.repro,
        machine=machine(),
        left_out=list(_left_out(registry, settings.selection, baseline)),
        allow_partial=settings.allow_partial,
        ran=settings.runs_scripts,
    )


def _run_scripts(
    registry: Registry, settings: Settings, watcher: Watcher, jobs: list[Job]
) -> dict[Job, list[Run]]:
    total = sum(len(job.modules) for job in jobs)
    watcher.ended([], total)
    by_job = {}
    with open_session(registry, settings.timeout, watcher.warn) as session:

        def run_job(job: Job) -> list[Run]:
            attempts = session.attempts(job, twice=settings.twice) if job.recorded else []
            return _judged(registry, settings, job, attempts)

        with closing(session.in_parallel(run_job, jobs, settings.jobs)) as results:
            for job, runs in results:
                watcher.ended(runs, total)
                by_job[job] = runs
        session.kept = {run.kept for runs in by_job.values() for run in runs if run.kept}
    return by_job


def _judged(registry: Registry, settings: Settings, job: Job, attempts: list[Attempt]) -> list[Run]:
    judge = Judge(registry, job, settings.against_baseline, ran=settings.runs_scripts)
    runs = []
    for module in job.modules:
        if module in job.unusable:
            run = Run(module, job.side, job.command, message=job.unusable[module], blocks=True)
        else:
            run = _worst(judge, [judge.run_of(module, each) for each in attempts])
            run.remarks = [*attempts[0].remarks, *run.remarks]
        runs.append(run)
    return runs


def _worst(judge: Judge, tries: list[Run]) -> Run:
    run = next((each for each in tries if each.went_wrong), tries[0])
    if len(tries) > 1 and all(each.files for each in tries):
        run.repeatable = not run.went_wrong or judge.agree(*tries)
    return run


def _add_versions(registry: Registry, runs: list[Run], baseline: Baseline | None) -> None:
    ask = cache(partial(probe, root=registry.root))
    for run in runs:
        if run.status != "skipped" and not run.versions:
            run.versions = ask(run.command)
            if baseline and run.side not in registry.sides:
                run.changed_versions = changed_versions(baseline.environment, run.versions)


def _left_out(registry: Registry, selection: Selection, baseline: Baseline | None) -> Iterator[str]:
    for side in registry.sides.values():
        if selection.runnable and not side.run and selection.has_side(side.name):
            yield f"side {side.name} has no `run` command, so it is not re-run"
    if selection.modules or selection.sides:
        yield f"only {', '.join([*selection.modules, *selection.sides])} was selected"
    if selection.shard != (1, 1):
        yield "only shard {} of {} was run".format(*selection.shard)
    for file in baseline.files if baseline else ():
        reason = _why_dropped(registry, file)
        if reason:
            yield f"{file.path} is in the baseline and {reason}"


def _why_dropped(registry: Registry, file: Recorded) -> str | None:
    if file.side in registry.sides and file.module in registry.modules:
        return None
    if file.side or not registry.pipeline:
        return "no longer in the registry"
    exclusion = exclusion_of(registry.pipeline, file.path)
    return f"now left out by {quoted(exclusion)}" if exclusion else None
