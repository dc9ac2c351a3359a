"""A fresh output against the recorded one, value by value."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from parity_audit._core.table import Mask, Positions, Value
from parity_audit._engine.absences import Absence
from parity_audit._engine.evaluate import Evaluation
from parity_audit._engine.outcome import Outcome
from parity_audit._join.pair import Pair
from parity_audit._rules.absence import OF_WHOLE_FILES, Lack
from parity_audit._rules.rule import SameSignificance


class Check(NamedTuple):
    """Some joined rows of one quantity, under a rule or lacking a value."""

    quantity: str
    rows: Mask
    failed: Mask
    source: Outcome | Absence


class Parameter(NamedTuple):
    """One value, then and now."""

    file: str
    name: str
    quantity: str
    recorded: Value
    current: Value
    gap: float | None
    """None where the two are labels or conclusions, or one is absent."""
    passed: bool
    source: Outcome | Absence
    row: int


@dataclass(eq=False)
class FileDrift:
    """The pair's subject is the fresh file, and its reference the recorded one."""

    name: str
    evaluation: Evaluation
    hints: list[str] = field(default_factory=list)
    older_record: bool = False
    """The baseline is from before layouts were recorded, when some files were misread."""

    @property
    def pair(self) -> Pair:
        return self.evaluation.pair

    @cached_property
    def checks(self) -> list[Check]:
        checks = list(self._lacking())
        for outcome in self.evaluation.outcomes:
            failed = outcome.broken
            if outcome.near_zero:
                failed = failed | outcome.near_zero.escaped
            rows = outcome.evidence
            if isinstance(outcome.rule, SameSignificance):
                # It is the last rule, and tells only of the rows that all others let through.
                failed = failed & ~_failed_rows(checks, len(self.pair))
                rows = failed
            checks.append(Check(outcome.rule.quantity, rows, failed, outcome))
        return [check for check in checks if check.rows.any()]

    def _lacking(self) -> Iterator[Check]:
        for absence in self.evaluation.absences:
            if absence.weight == "error" and absence.lack not in (Lack.ROW, *OF_WHOLE_FILES):
                rows = np.zeros(len(self.pair), dtype=bool)
                rows[absence.rows] = True
                yield Check(absence.quantity, rows, rows, absence)

    def absent(self, *lacks: Lack) -> list[Absence]:
        return [absence for absence in self.evaluation.absences if absence.lack in lacks]

    def _rows(self, lack: Lack) -> Positions:
        return next((absence.rows for absence in self.absent(lack)), np.empty(0, dtype=np.intp))

    @property
    def missing(self) -> Positions:
        """The recorded rows that the fresh file lacks."""
        return self._rows(Lack.ROW)

    @property
    def checked(self) -> int:
        return sum(int(check.rows.sum()) for check in self.checks) + len(self.missing)

    @property
    def failed(self) -> int:
        return sum(int(check.failed.sum()) for check in self.checks) + len(self.missing)

    @property
    def lacks_values(self) -> bool:
        errors = (each.lack for each in self.evaluation.absences if each.weight == "error")
        return any(lack not in (Lack.REFERENCE_AGAINST_ZERO, *OF_WHOLE_FILES) for lack in errors)

    @property
    def failed_names(self) -> list[str]:
        joined = np.flatnonzero(_failed_rows(self.checks, len(self.pair))).tolist()
        absent = [self.pair.reference.names[row] for row in self.missing.tolist()]
        return [*map(self.pair.name, joined), *absent]

    def new_names(self, most: int) -> list[str]:
        rows = self._rows(Lack.REFERENCE_ROW)[:most].tolist()
        return [self.pair.prefix + self.pair.subject.names[row] for row in rows]

    def parameters(self, *, passed: bool, most: int) -> list[Parameter]:
        """Up to `most` for each check, the furthest out first, and then in the file's order."""
        found = []
        for check in self.checks:
            rows = np.flatnonzero(check.rows & ~check.failed if passed else check.failed)
            if len(rows) > most and isinstance(check.source, Outcome) and check.source.gaps:
                rows = rows[np.argsort(-check.source.gaps.gap[rows], kind="stable")]
            found += [self._parameter(check, row) for row in rows[:most].tolist()]
        found.sort(key=lambda parameter: parameter.row)
        if passed:
            return found
        for absence in self.absent(Lack.ROW):
            found += [self._lost_row(absence, row) for row in absence.rows[:most].tolist()]
        return found

    def _parameter(self, check: Check, row: int) -> Parameter:
        current, recorded = (column.cell(row) for column in self.pair.cells(check.quantity))
        gaps = check.source.gaps if isinstance(check.source, Outcome) else None
        both_numbers = {type(current), type(recorded)} <= {int, float}
        return Parameter(
            file=self.name,
            name=self.pair.name(row),
            quantity=check.quantity,
            recorded=recorded,
            current=current,
            gap=float(gaps.gap[row]) if gaps and both_numbers else None,
            passed=not check.failed[row],
            source=check.source,
            row=row,
        )

    def _lost_row(self, absence: Absence, row: int) -> Parameter:
        table = self.pair.reference
        reported = (key for key, column in table.columns.items() if column.reported[row])
        quantity = next(reported, None)
        return Parameter(
            file=self.name,
            name=table.names[row],
            quantity=quantity or "estimate",
            recorded=table.columns[quantity].cell(row) if quantity else None,
            current=None,
            gap=None,
            passed=False,
            source=absence,
            row=row,
        )


def _failed_rows(checks: list[Check], count: int) -> Mask:
    failed = np.zeros(count, dtype=bool)
    for check in checks:
        failed |= check.failed
    return failed
