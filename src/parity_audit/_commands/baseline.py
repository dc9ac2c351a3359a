"""Recording today's outputs. Nothing of the project is run."""

import datetime
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from parity_audit._core.errors import refusal
from parity_audit._core.files import Rewrite, read_if_present, shown
from parity_audit._core.jsonable import Json, envelope
from parity_audit._evidence.baseline import Baseline
from parity_audit._evidence.outputs import (
    Recorded,
    baseline_table_file,
    holds_results,
    pipeline_files,
)
from parity_audit._evidence.results import read_table
from parity_audit._registry.model import Registry
from parity_audit._run.jobs import check_patterns, current_outputs
from parity_audit._run.versions import machine, probe


@dataclass(frozen=True)
class BaselinePlan:
    baseline: Baseline
    rewrites: list[Rewrite]
    remarks: list[str]

    def to_dict(self) -> Json:
        outputs = [
            {"path": each.path, "module": each.module, "side": each.side, "rows": len(each.table)}
            for each in self.baseline.files
        ]
        return envelope(
            "baseline",
            status="written",
            files=[shown(rewrite.path) for rewrite in self.rewrites],
            date=self.baseline.date,
            environment=self.baseline.environment,
            outputs=outputs,
            remarks=self.remarks,
        )


def plan_baseline(
    registry: Registry, as_markdown: Callable[[Baseline], str], *, force: bool
) -> BaselinePlan:
    paths = registry.baseline_file, baseline_table_file(registry)
    if paths[0] == paths[1]:
        place = registry.document.place(("baseline", "file"))
        raise refusal("the baseline is JSON, and its table takes .md", *place, "End it in .json.")
    before = [read_if_present(path) for path in paths]
    for path, content in zip(paths, before, strict=True):
        if content is not None and not force:
            advice = "Check against it with `verify-repro --baseline`, or replace it with --force."
            raise refusal("exists, so it was left as it is", shown(path), advice=advice)
    files, environment, remarks = list(_side_outputs(registry)), machine(), []
    if pipeline := registry.pipeline:
        outputs = current_outputs(registry, pipeline)
        check_patterns(pipeline, outputs)
        files += outputs
        if not any(each.table.provenance for each in outputs):
            environment |= probe(pipeline.run, registry.root)
        remarks = [
            f"{path} is no results file, and is not recorded"
            for path in pipeline_files(registry, pipeline, registry.root)
            if not holds_results(path)
        ]
    if not files:
        advice = "Generate the results first."
        raise refusal("names no results file that exists", registry.label, advice=advice)
    if registry.lock_file.exists():
        remarks.append("the lock covers the baseline: run `parity-audit lock` next")
    baseline = Baseline(datetime.date.today().isoformat(), environment, files)
    contents = baseline.to_bytes(), as_markdown(baseline).encode()
    return BaselinePlan(baseline, list(map(Rewrite, paths, before, contents)), remarks)


def _side_outputs(registry: Registry) -> Iterator[Recorded]:
    for module in registry.modules:
        for side in registry.sides.values():
            path = registry.root / side.file(module)
            if path.exists() or not side.optional:
                table = read_table(path, side.read, side.rename)
                yield Recorded(side.file(module), module, side.name, table)
