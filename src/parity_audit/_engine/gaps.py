"""The gap in every joined row, with NaN, infinity, text and rounding decided explicitly."""

import math
from typing import NamedTuple

import numpy as np

from parity_audit._core.table import (
    LARGEST_EXACT_INTEGER,
    Column,
    Floats,
    Mask,
    RowKind,
    Value,
    nearest_float,
)
from parity_audit._join.pair import Pair
from parity_audit._registry.model import Metric

# A number exactly half a unit away may have been rounded either way, give or take float noise.
_ROUNDING_SLACK = 1 + 1e-9


class Gaps(NamedTuple):
    """One metric over the joined rows of a pair."""

    pair: Pair
    metric: Metric
    compared: Mask
    """Both sides report what the metric needs."""
    gap: Floats
    """Never NaN: infinite where no budget can hold, and 0 where nothing is compared."""
    evidence: Mask
    """Compared, and not just the same NaN, infinity or bound on both sides."""
    rounded: Mask
    """Agrees to the digits printed, which no budget can improve on."""
    resolution: Floats | None
    """The smallest gap that the printed digits can show."""
    zero: float

    @property
    def scale(self) -> Floats | float:
        """What |a − b| is divided by. It is seldom asked for, and too large to keep."""
        return _scale(self.pair, self.metric, self.zero)

    def within(self, limit: float | Floats) -> Mask:
        return (self.gap <= limit) | self.rounded

    @property
    def vouched(self) -> Floats:
        """The gap, but in the main table never less than the printed digits can show.

        A footer's two digits must not decide the budget of the coefficients above it.
        """
        if self.resolution is None:
            return self.gap
        return np.maximum(self.gap, self.resolution * in_main_table(self.pair))

    @property
    def observed(self) -> Floats:
        """As `vouched`, except that two prints of the same digits are no distance apart."""
        ours, theirs = self.pair.cells(self.metric.quantity)
        if ours.rounding is None or theirs.rounding is None:
            return self.vouched
        same_print = (self.gap == 0) & (ours.rounding > 0) & (theirs.rounding > 0)
        return np.where(same_print, 0.0, self.vouched)


def in_main_table(pair: Pair) -> Mask:
    """The joined rows that stand in the main table of either file."""
    ours = pair.subject.rows_of(RowKind.TABLE)[pair.subject_rows]
    return ours | pair.reference.rows_of(RowKind.TABLE)[pair.reference_rows]


def measure(pair: Pair, metric: Metric, zero: float, *, rerun: bool = False) -> Gaps:
    """In a re-run the subject is held to the reference's digits, however few it prints itself."""
    ours, theirs = pair.cells(metric.quantity)
    compared = pair.shared(metric.quantity)
    with np.errstate(all="ignore"):
        distance, evidence = _distance(ours, theirs, compared)
        for row in ours.bounds.keys() | theirs.bounds.keys():
            if compared[row]:
                _measure_bound(pair, metric.quantity, row, distance, evidence, rerun=rerun)
        scale = _scale(pair, metric, zero)
        if metric.kind == "z":
            # Without both errors there is no z, but NaN against a number needs none.
            compared = compared & (pair.shared("se") | np.isinf(distance))
            distance[~compared] = 0
            evidence &= compared & (np.isfinite(scale) | (distance > 0))
        half_unit = theirs.rounding if rerun else _coarser(ours.rounding, theirs.rounding)
        rounded, resolution = np.zeros(len(pair), dtype=bool), None
        if half_unit is not None:
            printed = evidence & (half_unit > 0) & np.isfinite(distance)
            rounded = printed & (distance <= half_unit * _ROUNDING_SLACK)
            resolution = np.where(printed, np.nan_to_num(half_unit / scale, posinf=0), 0)
        gap = _divided_in_place(distance, scale)
    return Gaps(pair, metric, compared, gap, evidence, rounded, resolution, zero)


def _coarser(ours: Floats | None, theirs: Floats | None) -> Floats | None:
    # Not their sum: 58.42 and 58.43 are each within half a unit of 58.425, yet disagree.
    if ours is None:
        return theirs
    return ours if theirs is None else np.maximum(ours, theirs)


def _scale(pair: Pair, metric: Metric, zero: float) -> Floats | float:
    if metric.kind == "abs":
        return 1.0
    if metric.kind == "z":
        our_errors, their_errors = pair.cells("se")
        combined: Floats = np.hypot(our_errors.values, their_errors.values)
        # An infinite error would otherwise excuse any difference.
        combined[np.isinf(combined)] = np.nan
        return combined
    undivided_up_to = 1 if metric.kind == "scaled" else zero
    _, theirs = pair.cells(metric.quantity)
    size = np.abs(theirs.values)
    size[size <= undivided_up_to] = 1
    return size


def _divided_in_place(distance: Floats, scale: Floats | float) -> Floats:
    """No distance is no gap, whatever the scale. Any other that cannot be divided is infinite."""
    gap: Floats = np.divide(distance, scale, out=distance, where=distance != 0)
    gap[np.isnan(gap)] = np.inf
    return gap


def _distance(ours: Column, theirs: Column, compared: Mask) -> tuple[Floats, Mask]:
    """|a − b| in each row, and whether that row is evidence."""
    a, b = ours.values, theirs.values
    distance, evidence = a - b, compared.copy()
    np.abs(distance, out=distance)
    odd = ~np.isfinite(distance)
    if np.count_nonzero(odd):
        same = odd & ((a == b) | (np.isnan(a) & np.isnan(b)))
        distance[odd] = np.inf
        distance[same] = 0
        evidence &= ~same
    for row in ours.literals.keys() | theirs.literals.keys():
        distance[row] = 0 if _same_literal(ours.cell(row), theirs.cell(row)) else np.inf
        evidence[row] = compared[row]
    distance[~compared] = 0
    return distance, evidence


def _same_literal(a: Value, b: Value) -> bool:
    """Text, booleans and integers too large for a float get no tolerance."""
    if isinstance(a, str | bool | None) or isinstance(b, str | bool | None):
        return type(a) is type(b) and a == b
    integer, other = (a, b) if isinstance(a, int) else (b, a)
    if isinstance(other, float) and LARGEST_EXACT_INTEGER < abs(other) < math.inf:
        return nearest_float(int(integer)) == other  # its writer had no more digits to give
    return a == b


def _measure_bound(
    pair: Pair, quantity: str, row: int, distance: Floats, evidence: Mask, *, rerun: bool
) -> None:
    """Settle a row in which a side gives only a bound, such as `<0.001`."""
    ours, theirs = pair.cells(quantity)
    our_interval, their_interval = _interval(ours, row), _interval(theirs, row)
    both_bounds = row in ours.bounds and row in theirs.bounds
    # One writer gives one value the same bound, so another bound means another value.
    must_be_same = (both_bounds and pair.same_layout) or (rerun and row in ours.bounds)
    if must_be_same and our_interval != their_interval:
        distance[row], evidence[row] = np.inf, True
    elif _overlap(our_interval, their_interval):
        distance[row], evidence[row] = 0, False


def _interval(column: Column, row: int) -> tuple[float, float]:
    """The true values that a cell may stand for."""
    value = float(column.values[row])
    if row in column.bounds:
        return (-math.inf, value) if column.bounds[row] == "<" else (value, math.inf)
    half_unit = 0.0 if column.rounding is None else float(column.rounding[row])
    return value - half_unit, value + half_unit


def _overlap(ours: tuple[float, float], theirs: tuple[float, float]) -> bool:
    (our_low, our_high), (their_low, their_high) = ours, theirs
    return our_low <= their_high and their_low <= our_high
