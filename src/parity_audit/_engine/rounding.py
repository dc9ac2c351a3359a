"""Data files that only look rounded. They earn no pass, and support no tighter budget."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from parity_audit._core.table import Floats, Mask, RowKind, Table
from parity_audit._engine.gaps import Gaps
from parity_audit._read.precision import COUNTS, Suspicion, cut_from, suspect_rounding

_SLACK = 1.01
_FAR_INSIDE = 100
_MOST_MATCHED = 50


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
            yield LostDigits(table, suspicion, _hidden(suspicion, column.values, gaps))


def _cut_from_other_side(gaps: Gaps, rows: Mask) -> Iterator[LostDigits]:
    """A file too small to betray its rounding by itself still does beside the full numbers."""
    pair, some = gaps.pair, np.flatnonzero(rows)[:_MOST_MATCHED]
    ours, theirs = (column.values for column in pair.cells(gaps.metric.quantity))
    for table, short, full in ((pair.reference, theirs, ours), (pair.subject, ours, theirs)):
        # 0.5 against 0.5012 is more often a true value against an estimate.
        is_telling = any(float(f"{value:.2g}") != value for value in short[some].tolist())
        if gaps.metric.quantity in COUNTS or _digits_are_known(table) or not is_telling:
            continue
        suspicion = cut_from(short[some], full[some])
        if suspicion:
            yield LostDigits(table, suspicion, _hidden(suspicion, short, gaps))


def _hidden(suspicion: Suspicion, values: Floats, gaps: Gaps) -> Floats:
    with np.errstate(all="ignore"):
        return np.nan_to_num(suspicion.half_units(values) / gaps.scale, posinf=0)


def _digits_are_known(table: Table) -> bool:
    """They are if the table is printed, or if the user has said how many count."""
    roundings = [column.rounding for column in table.columns.values()]
    printed = [rounding for rounding in roundings if rounding is not None]
    return table.stated_exact or any(each[table.rows_of(RowKind.TABLE)].any() for each in printed)


def rounding_behind(gaps: Gaps, rows: Mask) -> LostDigits | None:
    """The suspected rounding that would account for the gap in every one of these rows."""
    for each in chain(lost_digits(gaps), _cut_from_other_side(gaps, rows)):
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
