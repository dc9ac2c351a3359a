"""The numbers that two versions compare: those that are gone, and those that are other ones."""

from typing import Literal, NamedTuple

import numpy as np

from parity_audit._core.patterns import matching
from parity_audit._core.table import Column, Mask
from parity_audit._core.words import cell_text, listed
from parity_audit._engine.evaluate import evaluate
from parity_audit._join.pair import Pair
from parity_audit._loosening.demands import Demands
from parity_audit._loosening.rows import GONE, follow_rows

Role = Literal["subject", "reference"]


class _Cells(NamedTuple):
    """By quantity, masks over the joined rows."""

    claimed: dict[str, Mask]
    compared: dict[str, Mask]


def _cells_of(demands: Demands) -> _Cells:
    cells = _Cells({}, {})
    for outcome in evaluate(demands.pair, demands.rule_set).outcomes:
        rule = outcome.rule
        if rule.binding:
            cells.claimed[rule.quantity] = rule.rows | cells.claimed.get(rule.quantity, False)
            compared = cells.compared.get(rule.quantity, False)
            cells.compared[rule.quantity] = outcome.evidence | compared
    return cells


def lost_numbers(old: Demands, new: Demands) -> str | None:
    """Those that were compared, are still claimed, and are now missing, in words."""
    then, now = _cells_of(old), _cells_of(new)
    places = follow_rows(old.pair, new.pair)
    kept = np.flatnonzero(places != GONE)
    gone = np.flatnonzero(places == GONE)
    ignored = matching(new.rule_set.ignored, [*map(old.pair.name, gone.tolist())], old.pair.prefix)
    gone = gone[~ignored]
    lost = {}
    for quantity, claimed in now.claimed.items():
        compared = then.compared.get(quantity, np.zeros(len(old.pair), dtype=bool))
        ours, theirs = new.pair.cells(quantity)
        lacking = (claimed & ~now.compared[quantity])[places[kept]]
        # A value that the subject had is lost too if its reference or its claim came only since.
        unanswered = (theirs.reported & ~ours.reported)[places[kept]]
        withdrawn = unanswered & _column(old.pair, quantity, "subject").reported[kept]
        lost_cells = kept[lacking & (compared[kept] | withdrawn)]
        lost[quantity] = np.union1d(lost_cells, gone[compared[gone]])
    count = sum(map(len, lost.values()))
    cells = (f"{quantity} of {old.pair.name(row)}" for quantity in lost for row in lost[quantity])
    return listed(cells, count, 2) if count else None


def shared_cells(pair: Pair) -> int:
    return sum(int(pair.shared(quantity).sum()) for quantity in pair.quantities)


def other_number(before: Pair, after: Pair, role: Role, *, with_digits: bool) -> str | None:
    """The first cell that one side fills differently, in words.

    `with_digits` also counts a number that is now trusted to fewer digits.
    """
    places = follow_rows(before, after)
    kept = np.flatnonzero(places != GONE)
    for quantity in before.quantities:
        then = _column(before, quantity, role).take(kept)
        now = _column(after, quantity, role).take(places[kept])
        both = then.reported & now.reported
        differing = both & _differing(then, now)
        if differing.any():
            row = int(differing.argmax())
            cell = f"{quantity} of {before.name(kept[row])}"
            return f"{cell} was {cell_text(then, row)}, and is {cell_text(now, row)}"
        coarser = both & _coarser(then, now)
        if with_digits and coarser.any():
            return f"{quantity} of {before.name(kept[coarser.argmax()])} now counts as rounded"
    old_levels, new_levels = (getattr(pair, role).star_levels for pair in (before, after))
    if old_levels and old_levels != new_levels:
        return "its stars stand for other p-values"
    return None


def _column(pair: Pair, quantity: str, role: Role) -> Column:
    ours, theirs = pair.cells(quantity)
    return ours if role == "subject" else theirs


def _differing(then: Column, now: Column) -> Mask:
    both_nan = np.isnan(then.values) & np.isnan(now.values)
    differing: Mask = (then.values != now.values) & ~both_nan
    for row in {*then.literals, *now.literals, *then.bounds, *now.bounds}:
        same_literal = then.literals.get(row) == now.literals.get(row)
        differing[row] |= not same_literal or then.bounds.get(row) != now.bounds.get(row)
    return differing


def _coarser(then: Column, now: Column) -> Mask:
    if now.rounding is None:
        return np.zeros(len(now.values), dtype=bool)
    return now.rounding > (0 if then.rounding is None else then.rounding)
