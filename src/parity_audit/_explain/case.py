"""The cells that are explained together: one quantity against one side, under the same budgets."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from parity_audit._budgets.budget import JudgedBudget
from parity_audit._budgets.listing import relative_gaps, unbounded_cells
from parity_audit._budgets.module import JudgedModule
from parity_audit._core.table import Floats, Mask, Positions
from parity_audit._core.words import counted, listed, value_text
from parity_audit._engine.gaps import Gaps
from parity_audit._engine.outcome import MOST_TIES
from parity_audit._engine.rounding import lost_digits
from parity_audit._join.pair import Pair
from parity_audit._registry.model import Override

VISIBLE = 1e-6
"""A smaller relative gap needs no explanation, unless it breaks a budget."""

_NOUNS = {"estimate": "estimates", "se": "standard errors"}


@dataclass(frozen=True, eq=False)
class Case:
    relative: Gaps
    budgets: tuple[JudgedBudget, ...]
    """All of one override, or all the module's own. Empty where nothing bounds the cells."""
    covered: Mask
    over: Mask
    others: tuple[Pair, ...]
    """The module's other references."""

    @property
    def pair(self) -> Pair:
        return self.relative.pair

    @property
    def side(self) -> str:
        return self.pair.side

    @property
    def quantity(self) -> str:
        return self.relative.metric.quantity

    @property
    def noun(self) -> str:
        return _NOUNS.get(self.quantity, f"values of {self.quantity}")

    @property
    def override(self) -> Override | None:
        return self.budgets[0].override if self.budgets else None

    @cached_property
    def differing(self) -> Positions:
        return np.flatnonzero(self.over | (self.covered & ~self.relative.within(VISIBLE)))

    def values(self, rows: Positions, quantity: str | None = None) -> tuple[Floats, Floats]:
        """Ours and theirs, NaN where a side has none."""
        ours, theirs = self.pair.cells(quantity or self.quantity)
        return ours.values[rows], theirs.values[rows]

    @cached_property
    def blur(self) -> Floats:
        """By row, the relative error that either file's rounding may have caused."""
        total = np.zeros(len(self.pair))
        suspected = {id(each.table): each.suspicion for each in lost_digits(self.relative)}
        tables = self.pair.subject, self.pair.reference
        for table, column in zip(tables, self.pair.cells(self.quantity), strict=True):
            suspicion = suspected.get(id(table))
            half_units = suspicion.half_units(column.values) if suspicion else column.rounding
            if half_units is not None:
                total += np.nan_to_num(half_units / np.abs(column.values), posinf=0)
        return total

    def worst(self, rows: Positions) -> int:
        return self.largest(rows, self.relative.gap[rows])

    def largest(self, rows: Positions, sizes: Floats) -> int:
        """Ties go by name, so that row order does not matter."""
        tied = rows[sizes == sizes.max()]
        return int(min(tied[:MOST_TIES].tolist(), key=self.pair.name))

    def names(self, rows: Positions) -> str:
        return listed((self.pair.name(int(row)) for row in rows), len(rows), most=3)

    def share(self, rows: Positions) -> str:
        """`all 4 rows`, `3 of 7 rows` or `the only row`."""
        total = int(np.count_nonzero(self.covered))
        if len(rows) < total:
            return f"{len(rows):,} of {counted(total, 'row')}"
        return {1: "the only row", 2: "both rows"}.get(total, f"all {total:,} rows")

    def example(self, rows: Positions) -> str:
        row = self.worst(rows)
        ours, theirs = (value_text(each.cell(row)) for each in self.pair.cells(self.quantity))
        return f"{self.pair.name(row)} is {ours} for us and {theirs} for {self.side}"


def cases_under(judged: JudgedModule, budget: JudgedBudget) -> Iterator[Case]:
    """For each side, the cells of a budget and of those that bound the same quantity beside it."""
    quantity = budget.budget.metric.quantity
    budgets = tuple(
        each
        for each in judged.budgets
        if each.override is budget.override and each.budget.metric.quantity == quantity
    )
    for position, evaluation in enumerate(judged.evaluations):
        sides = [each.sides[position] for each in budgets]
        covered = np.any([side.evidence for side in sides], axis=0)
        if not covered.any():
            continue
        over = np.any([side.broken for side in sides], axis=0)
        measured = [side.gaps for side in sides if side.gaps.metric.kind == "rel"]
        relative = measured[0] if measured else relative_gaps(evaluation, quantity)
        yield Case(relative, budgets, covered, over, _others(judged, evaluation.pair))


def all_cases(judged: JudgedModule) -> Iterator[Case]:
    one_of_each = {(each.override, each.budget.metric.quantity): each for each in judged.budgets}
    for budget in one_of_each.values():
        yield from cases_under(judged, budget)
    for evaluation in judged.evaluations:
        for free in unbounded_cells(evaluation):
            yield Case(free.gaps, (), free.evidence, free.broken, _others(judged, evaluation.pair))


def _others(judged: JudgedModule, pair: Pair) -> tuple[Pair, ...]:
    return tuple(each for each in judged.pairs if each is not pair)
