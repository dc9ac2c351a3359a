"""Two files under one tolerance for everything."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from parity_audit._core.findings import Finding
from parity_audit._core.table import Mask, Table
from parity_audit._engine.absences import absence_findings
from parity_audit._engine.accounting import Account, accounts_of
from parity_audit._engine.evaluate import Evaluation, breach_findings, evaluate
from parity_audit._engine.gaps import Gaps
from parity_audit._engine.outcome import Cell, Outcome, largest_cells
from parity_audit._join.pair import join
from parity_audit._rules.absence import NO_TABLE_JOINS, Lack
from parity_audit._rules.choose import Tolerance, compare_rules

MOST_LISTED = 200


class Tally(NamedTuple):
    """How one quantity fared."""

    gaps: Gaps
    cells: int
    rounded: int
    absolute: int
    """How many are so near zero that they were compared absolutely."""
    breaches: int
    misprinted: Mask
    """Within the tolerance, though the printed digits differ."""
    worst: Cell
    listed: list[Cell]
    """The largest breaches, up to `MOST_LISTED`."""

    @property
    def quantity(self) -> str:
        return self.gaps.metric.quantity


@dataclass(eq=False)
class FileComparison:
    name: str | None
    """The file's path within its folder, when folders are compared."""
    evaluation: Evaluation
    tallies: list[Tally]
    findings: list[Finding]

    @property
    def rows(self) -> int:
        return int(np.count_nonzero(self.evaluation.rules.checked))

    @property
    def by_path(self) -> bool:
        pair = self.evaluation.pair
        return pair.subject.by_path or pair.reference.by_path

    @cached_property
    def accounts(self) -> list[Account]:
        return accounts_of([self.evaluation])

    @property
    def used_patterns(self) -> list[str]:
        pair = self.evaluation.pair
        indexes = pair.subject_index, pair.reference_index
        return [
            pattern
            for pattern in self.evaluation.rules.ignored
            if any(len(index.rows([pattern])) for index in indexes)
        ]


def compare_tables(
    name: str | None, ours: Table, theirs: Table, tolerance: Tolerance
) -> FileComparison:
    pair = join("reference", ours, theirs, prefix=f"{name}/" if name else "")
    evaluation = evaluate(pair, compare_rules(tolerance, pair))
    tallies = [
        _tally(outcome, outcome.gaps)
        for outcome in evaluation.outcomes
        if outcome.gaps and outcome.evidence.any()
    ]
    absences = evaluation.absences
    if any(absence.lack in NO_TABLE_JOINS for absence in absences):
        absences = [absence for absence in absences if absence.lack != Lack.ROW]  # said once
    findings = [*breach_findings(evaluation, name), *absence_findings(absences, name)]
    reported = any(finding.code == "nothing_joined" for finding in findings)
    if not reported and not _has_substance(tallies, pair.quantities):
        message = (
            "the files have nothing in common to compare: every joined row is ignored, is NaN on "
            "both sides, or has its numbers under other headers"
        )
        findings.append(Finding("nothing_joined", "error", name, message))
    return FileComparison(name, evaluation, tallies, findings)


def _has_substance(tallies: list[Tally], quantities: list[str]) -> bool:
    """Two sample sizes that agree say nothing about two fits."""
    return any(tally.quantity != "n" or quantities == ["n"] for tally in tallies)


def _tally(outcome: Outcome, gaps: Gaps) -> Tally:
    listed = largest_cells(gaps, gaps.gap, outcome.broken, MOST_LISTED)
    worst, *_ = listed or largest_cells(gaps, gaps.gap, outcome.evidence, 1)
    misprinted = np.zeros_like(outcome.evidence)
    if gaps.resolution is not None:
        printed = outcome.evidence & (gaps.resolution > 0)
        misprinted = printed & ~outcome.broken & ~gaps.rounded
    return Tally(
        gaps=gaps,
        cells=int(np.count_nonzero(outcome.evidence)),
        rounded=int(np.count_nonzero(outcome.evidence & gaps.rounded)),
        absolute=int(np.count_nonzero(outcome.near_zero.absolute)) if outcome.near_zero else 0,
        breaches=int(np.count_nonzero(outcome.broken)),
        misprinted=misprinted,
        worst=worst,
        listed=listed,
    )
