"""The cells that one budget answers for: one quantity against one side, in some rows."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from parity_audit._budgets.budget import JudgedBudget, Reach
from parity_audit._budgets.listing import unbounded_cells
from parity_audit._budgets.module import JudgedModule
from parity_audit._core.table import Positions
from parity_audit._registry.model import Override


class Case(NamedTuple):
    quantity: str
    rows: Positions
    over: Positions
    """The rows that break a budget."""
    budgets: Sequence[JudgedBudget] = ()
    """All of one override, or all the module's own. Empty where nothing bounds the cells."""

    @property
    def override(self) -> Override | None:
        return self.budgets[0].override if self.budgets else None

    @property
    def is_relative(self) -> bool:
        """Whether the gap that a reader sees is divided by the reference."""
        return not self.budgets or any(each.budget.metric.kind == "rel" for each in self.budgets)


def cases_of(judged: JudgedModule, position: int) -> Iterator[Case]:
    """Against the reference at `position`. No two share a cell."""
    groups: dict[tuple[Override | None, str], list[JudgedBudget]] = {}
    for budget in judged.budgets:
        groups.setdefault((budget.override, budget.budget.metric.quantity), []).append(budget)
    for (_, quantity), budgets in groups.items():
        yield from _case(quantity, [each.sides[position] for each in budgets], budgets)
    for free in unbounded_cells(judged.evaluations[position]):
        yield from _case(free.gaps.metric.quantity, [free], [])


def _case(quantity: str, reaches: list[Reach], budgets: list[JudgedBudget]) -> Iterator[Case]:
    rows = np.flatnonzero(np.logical_or.reduce([each.evidence for each in reaches]))
    if len(rows):
        over = np.logical_or.reduce([each.broken[rows] for each in reaches])
        yield Case(quantity, rows, rows[over], budgets)
