"""The numbers that two versions compare: those that are gone, and those that are other ones."""

from collections.abc import Iterator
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
    for quantity in dict.fromkeys([*now.claimed, *_vanished(old, new)]):
        had = then.compared.get(quantity, np.zeros(len(old.pair), dtype=bool))
        wanted = now.claimed.get(quantity, np.ones(len(new.pair), dtype=bool))
        lacking = wanted & ~now.compared.get(quantity, np.False_)
        ours, theirs = new.pair.cells(quantity)
        # A value that the subject had is lost too if its reference or its claim came only since.
        unanswered = wanted & theirs.reported & ~ours.reported
        reported = _column(old.pair, quantity, "subject").reported
        rows = had[kept] & lacking[places[kept]] | reported[kept] & unanswered[places[kept]]
        lost[quantity] = np.union1d(kept[rows], gone[had[gone]])
    count = sum(map(len, lost.values()))
    cells = (f"{quantity} of {old.pair.name(row)}" for quantity in lost for row in lost[quantity])
    return listed(cells, count, 2) if count else None


def _vanished(old: Demands, new: Demands) -> Iterator[str]:
    """A baseline has rules for its own columns only, so a lost column takes its rule along."""
    if old.pair.subject is old.pair.reference:
        yield from (each for each in old.pair.quantities if each not in new.pair.quantities)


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
        for row in np.flatnonzero(both & _differing(then, now)).tolist():
            cell = f"{quantity} of {before.name(kept[row])}"
            return f"{cell} was {cell_text(then, row)}, and is {cell_text(now, row)}"
        for row in np.flatnonzero(both & _coarser(then, now) & with_digits).tolist():
            return f"{quantity} of {before.name(kept[row])} now counts as rounded"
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
