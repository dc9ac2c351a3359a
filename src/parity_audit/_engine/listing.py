"""A module row by row: every compared cell, with the budget that answers for it."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from parity_audit._core.findings import place_json
from parity_audit._core.jsonable import Json
from parity_audit._core.table import Mask
from parity_audit._engine.gaps import Gaps, measure
from parity_audit._engine.outcome import Cell, JudgedBudget, JudgedModule, largest_cells
from parity_audit._join.pair import Pair
from parity_audit._registry.model import Metric, Policy
from parity_audit._rules.scope import Scope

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

    def to_dict(self) -> Json:
        budget = self.budget.budget if self.budget else None
        return {
            "side": self.side,
            "metric": str(self.metric),
            "budget": budget.value if budget else None,
            **place_json(budget.place if budget else None),
            "rows": [cell.to_dict() | {"status": status} for cell, status in self.cells],
            "rows_omitted": self.omitted,
        }


def unbounded_rows(judged: JudgedModule, position: int, quantity: str) -> Mask:
    """The rows of one pair that have a quantity on both sides, and nothing that limits its gap."""
    pair = judged.pairs[position]
    rows = Scope.of(judged.module, pair).checked & pair.shared(quantity)
    for each in judged.budgets:
        if each.budget.metric.quantity == quantity:
            rows &= ~each.coverage[position].rows
    return rows & (quantity not in judged.module.exact)


def relative_gaps(judged: JudgedModule, pair: Pair, quantity: str, policy: Policy) -> Gaps:
    return measure(pair, Metric("rel", quantity), policy.zero_for(judged.module))


def unbounded_gaps(
    judged: JudgedModule, position: int, policy: Policy
) -> Iterator[tuple[Gaps, Mask]]:
    """The gaps of each main quantity of one pair that has unbounded rows, and those rows."""
    for quantity in MAIN_QUANTITIES:
        if (rows := unbounded_rows(judged, position, quantity)).any():
            yield relative_gaps(judged, judged.pairs[position], quantity, policy), rows


def listings(judged: JudgedModule, policy: Policy, most: int) -> Iterator[Listing]:
    for position in range(len(judged.pairs)):
        for budget in judged.budgets:
            gaps, rows = budget.coverage[position]
            if rows.any():
                yield _listing(gaps, rows, budget, most)
        for gaps, rows in unbounded_gaps(judged, position, policy):
            yield _listing(gaps, rows, None, most)


def _listing(gaps: Gaps, rows: Mask, budget: JudgedBudget | None, most: int) -> Listing:
    over = ~gaps.within(budget.budget.value) if budget else np.zeros_like(rows)
    groups: dict[CellStatus, Mask] = {
        "over": over,
        "ok" if budget else "no budget": gaps.evidence & ~over & ~gaps.rounded,
        "rounded": gaps.rounded,
        "no evidence": ~gaps.evidence & ~over,
    }
    cells = [
        (cell, status)
        for status, group in groups.items()
        for cell in largest_cells(gaps, rows & group, most)
    ][:most]
    return Listing(gaps.pair.side, gaps.metric, budget, cells, int(rows.sum()) - len(cells))
