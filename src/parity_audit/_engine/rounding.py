"""Data files that only look rounded. They earn no pass, and support no tighter budget."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from parity_audit._core.table import Floats, Mask, RowKind, Table
from parity_audit._engine.gaps import Gaps
from parity_audit._read.precision import COUNTS, Suspicion, suspect_rounding

_SLACK = 1.01
_FAR_INSIDE = 100


class LostDigits(NamedTuple):
    table: Table
    suspicion: Suspicion
    hidden: Floats
    """In each joined row, the largest gap that this rounding could make or mask."""


def lost_digits(gaps: Gaps) -> Iterator[LostDigits]:
    if gaps.metric.quantity in COUNTS:
        return
    pair = gaps.pair
    ours, theirs = pair.cells(gaps.metric.quantity)
    for table, column in ((pair.reference, theirs), (pair.subject, ours)):
        suspicion = None if _digits_are_known(table) else suspect_rounding(table)
        if suspicion:
            with np.errstate(all="ignore"):
                hidden = np.nan_to_num(suspicion.half_units(column.values) / gaps.scale, posinf=0)
            yield LostDigits(table, suspicion, hidden)


def _digits_are_known(table: Table) -> bool:
    """They are if the table is printed, or if the user has said how many count."""
    roundings = [column.rounding for column in table.columns.values()]
    printed = [rounding for rounding in roundings if rounding is not None]
    return table.stated_exact or any(each[table.rows_of(RowKind.TABLE)].any() for each in printed)


def rounding_behind(gaps: Gaps, rows: Mask) -> LostDigits | None:
    """The suspected rounding that would account for the gap in every one of these rows."""
    for each in lost_digits(gaps):
        if (gaps.gap[rows] <= each.hidden[rows] * _SLACK).all():
            return each
    return None


def supported_gaps(gaps: Gaps) -> Floats:
    """Each row's gap, but never less than either file's digits can show."""
    supported = gaps.vouched
    for each in lost_digits(gaps):
        # Long numbers that match far inside the rounding show that the short ones are exact.
        far_inside = gaps.gap[gaps.evidence] < each.hidden[gaps.evidence] / _FAR_INSIDE
        if not (far_inside.all() and gaps.gap.any()):
            supported = np.maximum(supported, each.hidden)
    return supported
