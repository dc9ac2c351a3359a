"""The likely cause of a budget's gap, in the one line that `audit` prints beside it."""

from functools import cached_property

import numpy as np

from parity_audit._budgets.budget import JudgedBudget
from parity_audit._budgets.module import JudgedModule
from parity_audit._core.table import Positions
from parity_audit._core.words import series
from parity_audit._explain.diagnose import Diagnosis
from parity_audit._explain.hypothesis import Cause

_MOST_CLAUSES = 2


class Hints:
    """Diagnoses each side once, and only if a budget's worst cell lies there."""

    def __init__(self, judged: JudgedModule) -> None:
        self._judged = judged
        self._positions = {pair.side: position for position, pair in enumerate(judged.pairs)}
        self._sides: dict[str, _SideHints] = {}

    def for_budget(self, budget: JudgedBudget) -> str | None:
        """It speaks of the worst cell, since it is printed beside that cell's gap."""
        if budget.worst is None:
            return None
        side = budget.worst.side
        if side not in self._sides:
            self._sides[side] = _SideHints(Diagnosis.of(self._judged, self._positions[side]))
        return self._sides[side].for_budget(budget, budget.worst.position)


class _SideHints:
    def __init__(self, diagnosis: Diagnosis) -> None:
        self._diagnosis = diagnosis
        self._cases = {budget: case for case in diagnosis.cases for budget in case.budgets}

    @cached_property
    def _cells(self) -> dict[Cause, dict[str, Positions]]:
        return {each: each.cells for each in (*self._diagnosis.causes, *self._diagnosis.context)}

    def for_budget(self, budget: JudgedBudget, worst: int) -> str | None:
        quantity, ledger = budget.budget.metric.quantity, self._diagnosis.ledger
        differing = ledger.differing_among(quantity, self._cases[budget].rows)
        if len(differing) and worst not in differing:
            # It is the worst only by what its few digits could hide.
            gaps = self._diagnosis.comparison[quantity].relative.gap
            worst = int(differing[gaps[differing].argmax()])
        clauses: list[str] = []
        for cause in (*ledger.by_cause(quantity, np.array([worst])), *self._diagnosis.context):
            rows = _among(differing, self._cells[cause].get(quantity, differing[:0]))
            if worst not in rows:
                continue
            clause = self._clause(cause, is_first=not clauses)
            if len(rows) < len(differing):
                clause += f" (in {len(rows):,} of the {len(differing):,} rows that differ)"
            clauses.append(clause)
        return "; ".join(clauses[:_MOST_CLAUSES]) or None

    def _clause(self, cause: Cause, *, is_first: bool) -> str:
        lead, quantities = cause.lead, self._cells[cause]
        if lead.kind != "context" and len(quantities) > 1:
            return f"{lead.summary} (one cause for {series(quantities)})"
        if is_first and "other_side" in lead.details:
            theirs = f"{self._diagnosis.comparison.side}'s"
            suspect = "our" if lead.code == "references_agree" else theirs
            return f"{lead.summary}, so the cause may lie on {suspect} side"
        return lead.summary


def _among(rows: Positions, ordered: Positions) -> Positions:
    """Those of a few rows that are among many, without a pass over the many."""
    if not len(ordered) or np.array_equal(rows, ordered):
        return ordered
    places = np.searchsorted(ordered, rows).clip(max=len(ordered) - 1)
    return rows.compress(ordered[places] == rows)
