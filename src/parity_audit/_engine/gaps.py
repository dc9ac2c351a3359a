"""The gap in every joined row, with NaN, infinity, text and rounding decided explicitly."""

import math
from dataclasses import dataclass

import numpy as np

from parity_audit._core.table import Column, Floats, Mask, nearest_float
from parity_audit._join.pair import Pair
from parity_audit._registry.model import Metric

# A number exactly half a unit away may have been rounded either way, give or take float noise.
_ROUNDING_SLACK = 1 + 1e-9


@dataclass(frozen=True, eq=False)
class Gaps:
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
    scale: Floats | float
    """What |a − b| is divided by."""
    resolution: Floats | None
    """The smallest gap that the printed digits can show."""

    def within(self, limit: float | Floats) -> Mask:
        return (self.gap <= limit) | self.rounded

    @property
    def visible(self) -> Floats:
        """The gap, but never less than the printed digits can show."""
        return self.gap if self.resolution is None else np.maximum(self.gap, self.resolution)


def measure(pair: Pair, metric: Metric, zero: float) -> Gaps:
    ours, theirs = pair.cells(metric.quantity)
    compared = ours.reported & theirs.reported
    with np.errstate(all="ignore"):
        distance, evidence = _distance(ours, theirs, compared)
        scale = _scale(pair, metric, theirs, zero)
        gap = distance / scale
        if not np.isfinite(gap).all():
            gap[~np.isfinite(gap)] = np.inf
            gap[distance == 0] = 0
        if metric.kind == "z":
            # Without both errors there is no z, but NaN against a number needs none.
            compared = compared & (pair.shared("se") | np.isinf(distance))
            evidence = evidence & compared & (np.isfinite(scale) | (gap > 0))
            gap[~compared] = 0
        rounded, resolution = np.zeros(len(pair), dtype=bool), None
        if (half_unit := _coarser(ours.rounding, theirs.rounding)) is not None:
            printed = evidence & (half_unit > 0) & np.isfinite(distance)
            rounded = printed & (distance <= half_unit * _ROUNDING_SLACK)
            resolution = np.where(printed, np.nan_to_num(half_unit / scale, posinf=0), 0)
    return Gaps(pair, metric, compared, gap, evidence, rounded, scale, resolution)


def _coarser(ours: Floats | None, theirs: Floats | None) -> Floats | None:
    # Not their sum: 58.42 and 58.43 are each within half a unit of 58.425, yet disagree.
    if ours is None or theirs is None:
        return theirs if ours is None else ours
    return np.maximum(ours, theirs)


def _scale(pair: Pair, metric: Metric, theirs: Column, zero: float) -> Floats | float:
    if metric.kind == "abs":
        return 1.0
    if metric.kind == "z":
        combined: Floats = np.hypot(*(column.values for column in pair.cells("se")))
        # An infinite error would otherwise excuse any difference.
        combined[np.isinf(combined)] = np.nan
        return combined
    size = np.abs(theirs.values)
    size[size <= (1 if metric.kind == "scaled" else zero)] = 1
    return size


def _distance(ours: Column, theirs: Column, compared: Mask) -> tuple[Floats, Mask]:
    """|a − b| in each row, and whether that row is evidence."""
    a, b = ours.values, theirs.values
    distance, evidence = np.abs(a - b), compared.copy()
    if (odd := ~np.isfinite(distance)).any():
        same = odd & ((a == b) | (np.isnan(a) & np.isnan(b)))
        distance[odd] = np.inf
        distance[same] = 0
        evidence &= ~same
    for row in ours.bounds.keys() | theirs.bounds.keys():
        if compared[row] and _bounds_allow(ours, theirs, row):
            distance[row], evidence[row] = 0, False
    for row in ours.literals.keys() | theirs.literals.keys():
        if compared[row]:
            distance[row], evidence[row] = _literal_distance(ours.cell(row), theirs.cell(row)), True
    distance[~compared] = 0
    return distance, evidence


def _bounds_allow(ours: Column, theirs: Column, row: int) -> bool:
    (a_low, a_high), (b_low, b_high) = interval(ours, row), interval(theirs, row)
    return a_low <= b_high and b_low <= a_high


def interval(column: Column, row: int) -> tuple[float, float]:
    """The true values that a cell may stand for."""
    value = float(column.values[row])
    if row in column.bounds:
        return (-math.inf, value) if column.bounds[row] == "<" else (value, math.inf)
    half_unit = 0.0 if column.rounding is None else float(column.rounding[row])
    return value - half_unit, value + half_unit


def _literal_distance(a: object, b: object) -> float:
    if isinstance(a, str | bool) or isinstance(b, str | bool):
        return 0.0 if type(a) is type(b) and a == b else math.inf
    if any(isinstance(each, float) and not math.isfinite(each) for each in (a, b)):
        return math.inf
    assert isinstance(a, int | float)
    assert isinstance(b, int | float)
    # One is beyond 2**53, so a fraction of the other cannot show in the difference.
    return nearest_float(abs(int(a) - int(b)))


def lacking(pair: Pair, quantity: str) -> tuple[Mask, Mask]:
    """The joined rows where only the reference has a value, and where only the subject has.

    NaN against null is neither, since writers turn one into the other.
    """
    ours, theirs = pair.cells(quantity)
    return _has_value(theirs) & ~ours.reported, _has_value(ours) & ~theirs.reported


def _has_value(column: Column) -> Mask:
    present = ~np.isnan(column.values)
    present[list(column.literals)] = True
    return present & column.reported
