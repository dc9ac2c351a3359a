"""Which commands to run, and the recorded outputs that each must give again."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from parity_audit._core.errors import ParityAuditError, Problem, did_you_mean, refusal
from parity_audit._core.files import shown
from parity_audit._core.table import Table
from parity_audit._evidence.baseline import Baseline
from parity_audit._evidence.outputs import (
    Recorded,
    exclusion_of,
    fixed_folder,
    holds_results,
    output_patterns,
    pipeline_files,
)
from parity_audit._evidence.results import read_table
from parity_audit._join.pair import join
from parity_audit._registry.model import Pipeline, Registry, Side
from parity_audit._rules.mistakes import registry_mistakes, unmatched_patterns
from parity_audit._run.current import pipeline_outputs, side_output

PIPELINE = "pipeline"
"""What a pipeline goes by, as a module and as a side."""

_Stored = Mapping[tuple[str, str | None], Recorded]
"""A baseline's files, by module and side."""


class Selection(NamedTuple):
    modules: Sequence[str] = ()
    sides: Sequence[str] = ()
    shard: tuple[int, int] = (1, 1)
    runnable: bool = True
    """Leave out the sides that have no command."""

    def has_side(self, name: str) -> bool:
        return not self.sides or name in self.sides

    def has_module(self, name: str) -> bool:
        return not self.modules or name in self.modules


@dataclass(frozen=True, eq=False)
class Job:
    """One command. Where a side's `run` has no {module}, it writes the files of all its modules."""

    side: str
    command: tuple[str, ...]
    results_env: str | None
    folder: str
    """The folder, from the root, that a staging folder stands in for."""
    pipeline: Pipeline | None = None
    by_module: dict[str, Side] = field(default_factory=dict)
    """For each module, the file that the command must write and how it is read."""
    recorded: list[Recorded] = field(default_factory=list)
    unusable: dict[str, str] = field(default_factory=dict)
    """By module, why there is nothing to compare a re-run with."""

    @property
    def modules(self) -> list[str]:
        return [PIPELINE] if self.pipeline else list(self.by_module)

    @property
    def expected(self) -> set[str]:
        """The paths that the command must write."""
        return {each.path for each in self.recorded}

    def read_again(self, recorded: Recorded, file: Path, label: str) -> Table:
        """Another version of a recorded output, read with the same settings."""
        owner = self.pipeline or self.by_module[recorded.module]
        rename = owner.rename if isinstance(owner, Side) else {}
        # A record whose rows are named by their paths joins only with rows that are named so too.
        options = replace(owner.read, by_path=recorded.table.by_path)
        return read_table(file, options, rename, label)

    def results_under(self, registry: Registry, root: Path) -> list[str]:
        """The expected paths, and any other results that the pipeline has left under `root`."""
        found = pipeline_files(registry, self.pipeline, root) if self.pipeline else []
        return sorted(self.expected.union(filter(holds_results, found)))


def plan_jobs(registry: Registry, selection: Selection, baseline: Baseline | None) -> list[Job]:
    """Recorded outputs are read now, before any script could change them."""
    _refuse_unknown_names(registry, selection)
    stored = {(each.module, each.side): each for each in baseline.files} if baseline else {}
    modules = list(filter(selection.has_module, registry.modules))
    jobs: list[Job] = []
    for side in registry.sides.values():
        if selection.has_side(side.name) and (side.run or not selection.runnable):
            jobs += _side_jobs(registry, side, modules, stored)
    if registry.pipeline and selection.has_side(PIPELINE) and selection.has_module(PIPELINE):
        jobs.append(_pipeline_job(registry.pipeline))
    index, count = selection.shard
    jobs = jobs[index - 1 :: count]
    for job in jobs:
        if job.pipeline:
            _record_pipeline(registry, job, job.pipeline, baseline)
        elif baseline:
            _record_stored(registry, job, stored)
        else:
            _record_committed(registry, job)
    return jobs


def _refuse_unknown_names(registry: Registry, selection: Selection) -> None:
    pipeline = [PIPELINE] if registry.pipeline else []
    sides = [*registry.sides, *pipeline]
    for name in selection.sides:
        if name not in sides:
            advice = did_you_mean(name, sides) or f"Its sides are {', '.join(sides)}."
            raise refusal(f'has no side "{name}"', registry.label, advice=advice)
    registry.select([name for name in selection.modules if name not in pipeline])


def _side_jobs(
    registry: Registry, side: Side, modules: Sequence[str], stored: _Stored
) -> Iterator[Job]:
    by_command: dict[tuple[str, ...], dict[str, Side]] = {}
    for name in modules:
        present = (name, side.name) in stored or (registry.root / side.file(name)).exists()
        if present or not side.optional:
            by_command.setdefault(side.command(name), {})[name] = side.for_module(name)
    folder = fixed_folder([side.results])
    for command, by_module in by_command.items():
        yield Job(side.name, command, side.results_env, folder, by_module=by_module)


def _pipeline_job(pipeline: Pipeline) -> Job:
    folder = fixed_folder(output_patterns(pipeline))
    return Job(PIPELINE, pipeline.run, pipeline.results_env, folder, pipeline=pipeline)


def _record_committed(registry: Registry, job: Job) -> None:
    for module in job.modules:
        try:
            job.recorded.append(side_output(registry, registry.sides[job.side], module))
        except ParityAuditError as error:
            job.unusable[module] = str(error)


def _record_stored(registry: Registry, job: Job, stored: _Stored) -> None:
    for module, side in job.by_module.items():
        if (module, job.side) in stored:
            job.recorded.append(stored[module, job.side]._replace(path=side.results))
        else:
            baseline = shown(registry.baseline_file)
            job.unusable[module] = f"{baseline} has no record of {side.results}"


def _record_pipeline(
    registry: Registry, job: Job, pipeline: Pipeline, baseline: Baseline | None
) -> None:
    files = baseline.files if baseline else pipeline_outputs(registry, pipeline)
    for each in files:
        if each.side is None and not exclusion_of(pipeline, each.path):
            job.recorded.append(each)
    if job.recorded:
        check_patterns(pipeline, job.recorded)
    else:
        job.unusable[PIPELINE] = (
            "no results file of the pipeline is on record. "
            "Name one in outputs, and record it with `parity-audit baseline`."
        )


def check_patterns(pipeline: Pipeline, files: Sequence[Recorded]) -> None:
    """Refuse a pattern that matches nothing and the like, before a long run is spent on it."""
    claims = pipeline.claims
    pairs = [join("baseline", each.table, each.table, f"{each.module}/") for each in files]
    found = list(registry_mistakes(claims, pairs))
    for step in pipeline.steps:
        found += unmatched_patterns(claims, step.rows, pairs, step.place)
    problems = [Problem(str(each.detail), *(each.place or ())) for each in found]
    if problems:
        raise ParityAuditError(*problems)
