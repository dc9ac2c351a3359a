"""Which commands to run, and the recorded outputs that each must give again."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from parity_audit._core.errors import ParityAuditError, Problem, did_you_mean, refusal
from parity_audit._core.files import shown
from parity_audit._core.table import ReadOptions
from parity_audit._engine.stale import registry_mistakes, unmatched_patterns
from parity_audit._evidence.baseline import Baseline
from parity_audit._evidence.outputs import (
    Recorded,
    fixed_folder,
    pipeline_files,
    pipeline_results,
    short_names,
)
from parity_audit._evidence.results import read_table
from parity_audit._join.pair import join
from parity_audit._registry.model import MODULE_SLOT, Pipeline, Registry, Side
from parity_audit._rules.scope import Scope

PIPELINE = "pipeline"
"""What a pipeline goes by, as a module and as a side."""


class Selection(NamedTuple):
    modules: Sequence[str] = ()
    sides: Sequence[str] = ()
    shard: tuple[int, int] = (1, 1)
    runnable: bool = True
    """Leave out the sides that have no command."""


@dataclass(frozen=True, eq=False)
class Job:
    """One command. Where a side's `run` has no {module}, it writes the files of all its modules."""

    side: str
    command: tuple[str, ...]
    results_env: str | None
    folder: str
    """The folder, from the root, that a staging folder stands in for."""
    read: ReadOptions
    rename: Mapping[str, str] = field(default_factory=dict)
    pipeline: Pipeline | None = None
    paths: dict[str, str] = field(default_factory=dict)
    """By module, the file that the command must write. A pipeline's come from its patterns."""
    recorded: list[Recorded] = field(default_factory=list)
    unusable: dict[str, str] = field(default_factory=dict)
    """By module, why there is nothing to compare a re-run with."""

    @property
    def modules(self) -> list[str]:
        return [PIPELINE] if self.pipeline else list(self.paths)

    def outputs_under(self, registry: Registry, root: Path) -> list[str]:
        """The recorded paths, and any other results that the pipeline has left under `root`."""
        found = pipeline_results(registry, self.pipeline, root) if self.pipeline else []
        return sorted({*found, *(each.path for each in self.recorded)})


def plan_jobs(registry: Registry, selection: Selection, baseline: Baseline | None) -> list[Job]:
    """Recorded outputs are read now, before any script could change them."""
    sides = [*registry.sides, *[PIPELINE] * bool(registry.pipeline)]
    for name in selection.sides:
        if name not in sides:
            advice = did_you_mean(name, sides) or f"Its sides are {', '.join(sides)}."
            raise refusal(f'has no side "{name}"', registry.label, advice=advice)
    pipeline_only = {PIPELINE} - set(registry.modules) if registry.pipeline else set()
    named = [name for name in selection.modules if name not in pipeline_only]
    modules = [m.name for m in registry.select(named) if named or not selection.modules]
    stored = {(each.module, each.side): each for each in baseline.files} if baseline else {}
    jobs = [
        job
        for side in registry.sides.values()
        if (side.run or not selection.runnable) and side.name in (selection.sides or sides)
        for job in _side_jobs(registry, side, modules, stored)
    ]
    wanted = all(not names or PIPELINE in names for names in (selection.modules, selection.sides))
    if (pipeline := registry.pipeline) and wanted:
        folder = fixed_folder(pipeline.outputs)
        jobs.append(
            Job(PIPELINE, pipeline.run, pipeline.results_env, folder, pipeline.read, {}, pipeline)
        )
    index, count = selection.shard
    jobs = jobs[index - 1 :: count]
    for job in jobs:
        if job.pipeline:
            _record_pipeline(registry, job, job.pipeline, baseline)
        else:
            _record_side(registry, job, stored if baseline else None)
    return jobs


_Stored = Mapping[tuple[str, str | None], Recorded]


def _side_jobs(
    registry: Registry, side: Side, modules: Sequence[str], stored: _Stored
) -> Iterator[Job]:
    by_command: dict[tuple[str, ...], dict[str, str]] = {}
    for name in modules:
        present = (name, side.name) in stored or (registry.root / side.file(name)).exists()
        if present or not side.optional:
            command = tuple(word.replace(MODULE_SLOT, name) for word in side.run)
            by_command.setdefault(command, {})[name] = side.file(name)
    folder = fixed_folder([side.results])
    for command, paths in by_command.items():
        yield Job(side.name, command, side.results_env, folder, side.read, side.rename, None, paths)


def _record_side(registry: Registry, job: Job, stored: _Stored | None) -> None:
    for module, path in job.paths.items():
        if stored is None:
            try:
                table = read_table(registry.root / path, job.read, job.rename)
                job.recorded.append(Recorded(path, module, job.side, table))
            except ParityAuditError as error:
                job.unusable[module] = str(error)
        elif file := stored.get((module, job.side)):
            job.recorded.append(file._replace(path=path))
        else:
            job.unusable[module] = f"{shown(registry.baseline_file)} has no record of {path}"


def current_outputs(registry: Registry, pipeline: Pipeline) -> list[Recorded]:
    """What the pipeline's outputs hold in the work tree."""
    for pattern in pipeline.outputs:
        if not pipeline_files(registry, replace(pipeline, outputs=(pattern,)), registry.root):
            place = registry.document.place((PIPELINE, "outputs"))
            advice = "Run the pipeline first, or mend the pattern."
            raise refusal(f'the output "{pattern}" matches no file', *place, advice)
    paths = pipeline_results(registry, pipeline, registry.root)
    return [
        Recorded(path, name, None, read_table(registry.root / path, pipeline.read, {}))
        for path, name in short_names(paths).items()
    ]


def _record_pipeline(
    registry: Registry, job: Job, pipeline: Pipeline, baseline: Baseline | None
) -> None:
    files = baseline.files if baseline else current_outputs(registry, pipeline)
    job.recorded.extend(each for each in files if each.side is None)
    if not job.recorded:
        job.unusable[PIPELINE] = "no results file of the pipeline is on record"
    else:
        check_patterns(pipeline, job.recorded)


def check_patterns(pipeline: Pipeline, files: Sequence[Recorded]) -> None:
    """Refuse a pattern that matches nothing and the like, before a long run is spent on it."""
    claims = pipeline.claims
    pairs = [join("baseline", each.table, each.table, f"{each.module}/") for each in files]
    found = list(registry_mistakes(claims, {pair: Scope.of(claims, pair) for pair in pairs}))
    for step in pipeline.steps:
        found += unmatched_patterns(claims, step.rows, pairs, step.place)
    if found:
        raise ParityAuditError(*(Problem(each.message, *(each.place or ())) for each in found))
