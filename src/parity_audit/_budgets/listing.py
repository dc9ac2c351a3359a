"""A module row by row: every compared cell, with the budget that answers for it."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from parity_audit._budgets.budget import JudgedBudget, Reach
from parity_audit._budgets.module import JudgedModule, unbounded_rows
from parity_audit._engine.evaluate import Evaluation
from parity_audit._engine.gaps import Gaps, measure
from parity_audit._engine.outcome import Cell, largest_cells
from parity_audit._registry.model import Metric

MAIN_QUANTITIES = ("estimate", "se")
"""Listed and explained even where no budget bounds them."""

CellStatus = Literal["ok", "over", "rounded", "no evidence", "no budget"]


class Listing(NamedTuple):
    """The cells of one side under one budget, or under none."""

    side: str
    metric: Metric
    budget: JudgedBudget | None
    cells: list[tuple[Cell, CellStatus]]
    omitted: int
    """Cells with smaller gaps than those listed."""


def relative_gaps(evaluation: Evaluation, quantity: str) -> Gaps:
    return measure(evaluation.pair, Metric("rel", quantity), evaluation.rules.zero)


def unbounded_cells(evaluation: Evaluation) -> Iterator[Reach]:
    """For each main quantity that has some, the cells that no budget bounds."""
    for quantity in MAIN_QUANTITIES:
        rows = unbounded_rows(evaluation, quantity)
        if rows.any():
            gaps = relative_gaps(evaluation, quantity)
            yield Reach(gaps, rows, rows & gaps.evidence, broken=np.zeros_like(rows))


def listings(judged: JudgedModule, most: int) -> Iterator[Listing]:
    for position, evaluation in enumerate(judged.evaluations):
        for budget in judged.budgets:
            if budget.sides[position].rows.any():
                yield _listing(budget.sides[position], budget, most)
        for cells in unbounded_cells(evaluation):
            yield _listing(cells, None, most)


def _listing(reach: Reach, budget: JudgedBudget | None, most: int) -> Listing:
    gaps = reach.gaps
    rounded = reach.rows & gaps.rounded
    holding: CellStatus = "ok" if budget else "no budget"
    groups = {
        "over": reach.broken,
        holding: reach.evidence & ~reach.broken & ~rounded,
        "rounded": rounded,
        "no evidence": reach.rows & ~reach.evidence,
    }
    cells: list[tuple[Cell, CellStatus]] = []
    for status, rows in groups.items():
        if len(cells) < most and np.count_nonzero(rows):
            found = largest_cells(gaps, gaps.observed, rows, most - len(cells))
            cells += [(cell, status) for cell in found]
    omitted = int(np.count_nonzero(reach.rows)) - len(cells)
    return Listing(gaps.pair.side, gaps.metric, budget, cells, omitted)
