"""Recording today's outputs. Nothing of the project is run."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from parity_audit._core.errors import ParityAuditError, Problem, refusal
from parity_audit._core.files import Rewrite, read_if_present, shown
from parity_audit._evidence.baseline import Baseline
from parity_audit._evidence.outputs import Recorded, baseline_table_file
from parity_audit._registry.model import Registry
from parity_audit._run.current import passed_over, pipeline_outputs, side_output
from parity_audit._run.jobs import check_patterns
from parity_audit._run.versions import machine, probe


@dataclass(frozen=True)
class BaselinePlan:
    baseline: Baseline
    rewrites: list[Rewrite]
    remarks: list[str]


def plan_baseline(
    registry: Registry, as_markdown: Callable[[Baseline], str], *, force: bool
) -> BaselinePlan:
    json_file, table_file = registry.baseline_file, baseline_table_file(registry)
    if json_file == table_file:
        place = registry.document.place(("baseline", "file"))
        raise refusal("the baseline is JSON, and its table takes .md", *place, "End it in .json.")
    old_json = _replaceable(json_file, force=force)
    old_table = _replaceable(table_file, force=force)
    files = _all_outputs(registry)
    environment = machine()
    remarks = []
    if registry.pipeline:
        outputs = [each for each in files if each.side is None]
        check_patterns(registry.pipeline, outputs)
        if not any(each.table.provenance for each in outputs):
            environment |= probe(registry.pipeline.run, registry.root)
        recorded = {each.path for each in outputs}
        remarks += passed_over(registry, registry.pipeline, recorded)
    if not files:
        cause = "; ".join(["names no results file that exists", *remarks])
        raise refusal(cause, registry.label, advice="Generate the results first.")
    if registry.lock_file.exists():
        remarks.append("the lock covers the baseline: run `parity-audit lock` next")
    baseline = Baseline(datetime.date.today().isoformat(), environment, files)
    rewrites = [
        Rewrite(json_file, old_json, baseline.to_bytes()),
        Rewrite(table_file, old_table, as_markdown(baseline).encode()),
    ]
    return BaselinePlan(baseline, rewrites, remarks)


def _replaceable(path: Path, *, force: bool) -> bytes | None:
    content = read_if_present(path)
    if content is not None and not force:
        advice = "Check against it with `verify-repro --baseline`, or replace it with --force."
        raise refusal("exists, so it was left as it is", shown(path), advice=advice)
    return content


def _all_outputs(registry: Registry) -> list[Recorded]:
    """The error names every file that cannot be read, so that one round mends them all."""
    files: list[Recorded] = []
    problems: list[Problem] = []
    for module, side in product(registry.modules, registry.sides.values()):
        if not side.optional or (registry.root / side.file(module)).exists():
            try:
                files.append(side_output(registry, side, module))
            except ParityAuditError as error:
                problems += error.problems
    if registry.pipeline:
        try:
            files += pipeline_outputs(registry, registry.pipeline)
        except ParityAuditError as error:
            problems += error.problems
    if problems:
        raise ParityAuditError(*dict.fromkeys(problems))
    return files
