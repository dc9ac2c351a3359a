"""What applying one rule yields."""

from typing import NamedTuple

import numpy as np

from parity_audit._core.table import Floats, Mask, Positions, Value
from parity_audit._engine.gaps import Gaps
from parity_audit._engine.near_zero import NearZero
from parity_audit._join.pair import Pair
from parity_audit._rules.rule import Rule

MOST_TIES = 2_000


class Outcome(NamedTuple):
    """Each mask is over the joined rows, and lies within the rule's own."""

    pair: Pair
    rule: Rule
    tested: Mask
    """Both sides have what the rule needs."""
    evidence: Mask
    """Tested, and not just the same NaN, infinity or bound on both sides."""
    broken: Mask
    gaps: Gaps | None = None
    """Of a rule about values rather than conclusions."""
    classes: tuple[Positions, Positions] | None = None
    """Of a rule about conclusions: each side's band, stars, or 1 if it is significant."""
    near_zero: NearZero | None = None


class Cell(NamedTuple):
    """One quantity of one row against one reference."""

    side: str
    row: str
    subject: Value
    reference: Value
    gap: float
    position: int
    """Among the joined rows."""


def largest_cells(gaps: Gaps, sizes: Floats, rows: Mask, most: int) -> list[Cell]:
    """The rows with the largest `sizes`. Ties go by name, so that row order does not matter."""
    pair, positions = gaps.pair, _contenders(sizes, rows, most)
    ranked = sorted(
        (-size, pair.name(row), row)
        for size, row in zip(sizes[positions].tolist(), positions.tolist(), strict=True)
    )
    ours, theirs = pair.cells(gaps.metric.quantity)
    return [
        Cell(pair.side, name, ours.cell(row), theirs.cell(row), -negated, row)
        for negated, name, row in ranked[:most]
    ]


def _contenders(sizes: Floats, rows: Mask, most: int) -> Positions:
    """The rows that may be among the largest, found with at most one copy of the sizes."""
    if np.count_nonzero(rows) <= most:
        return np.flatnonzero(rows)
    least = _nth_largest(sizes, rows, most)
    tied = np.flatnonzero(rows & (sizes == least))[:MOST_TIES]
    return np.append(np.flatnonzero(rows & (sizes > least)), tied)


def _nth_largest(sizes: Floats, rows: Mask, n: int) -> float:
    if n == 1:
        return float(sizes.max(where=rows, initial=-np.inf))
    chosen = sizes[rows]
    chosen.partition(-n)
    return float(chosen[-n])
