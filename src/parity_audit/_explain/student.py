"""Student's t, by its heaviness: one over the degrees of freedom, so that 0 is the normal."""

from typing import NamedTuple

import numpy as np

from parity_audit._core.table import Floats, Mask, Positions

# Craig's formula gives both tails as (2/π) ∫ (1 + x²/(ν sin²θ))^(−ν/2) dθ from 0 to π/2. With
# cot θ = exp(s), the trapezoid rule is good to ten digits at any x and ν.
_STEP = 0.2
_NODES = np.arange(-30, 26, _STEP)
_STRETCHES = 1 + np.exp(2 * _NODES)
_WEIGHTS = _STEP / (np.pi * np.cosh(_NODES))
_AS_GOOD_AS_NORMAL = 1e-30
_HALVINGS = 40
_LARGEST_CRITICAL_VALUE = 1e3
_MOST_EXACT = 4_096
_INTERPOLATION_ERROR = 1e-3


class Points(NamedTuple):
    """Each says that a two-sided tail beyond some x holds some probability, within ranges."""

    least_x: Floats
    most_x: Floats
    least_tail: Floats
    most_tail: Floats

    def take(self, rows: Positions) -> "Points":
        return Points(*(each[rows] for each in self))


class Span(NamedTuple):
    """The heaviness that the numbers allow."""

    least: float
    most: float

    def meet(self, other: "Span") -> "Span | None":
        common = Span(max(self.least, other.least), min(self.most, other.most))
        return common if common.least <= common.most else None

    @property
    def is_normal(self) -> bool:
        return self.least == 0

    @property
    def is_fractional(self) -> bool:
        return not self.is_normal and not self.whole_degrees

    @property
    def middle(self) -> float:
        return (self.least + self.most) / 2

    @property
    def whole_degrees(self) -> range:
        """Empty for the normal, and for fractional degrees of freedom."""
        if self.is_normal:
            return range(0)
        return range(int(np.ceil(1 / self.most)), int(1 / self.least) + 1)


def tail(x: Floats, heaviness: Floats | float) -> Floats:
    """P(|T| > x)."""
    weight = np.maximum(heaviness, _AS_GOOD_AS_NORMAL)[..., np.newaxis]
    squares = np.square(x)[..., np.newaxis] * _STRETCHES
    return np.asarray(np.exp(-np.log1p(weight * squares) / (2 * weight)) @ _WEIGHTS)


def critical_value(probability: float, heaviness: float) -> float:
    """The x with that two-sided tail."""
    low, high = 0.0, _LARGEST_CRITICAL_VALUE
    while high - low > 1e-12 * high:
        middle = (low + high) / 2
        if tail(np.array(middle), heaviness) > probability:
            low = middle
        else:
            high = middle
    return high


def spans(points: Points) -> list[Span | None]:
    """For each point, the heaviness from 0 to 1 that fits it. A tail grows with its heaviness."""
    count = len(points.least_x)
    x = np.concatenate((points.least_x, points.most_x))
    target = np.concatenate((points.least_tail, points.most_tail))
    low, high = np.zeros(2 * count), np.ones(2 * count)
    possible = fitting(points, Span(0, 1))
    for _ in range(_HALVINGS if possible.any() else 0):
        middle = (low + high) / 2
        too_light = tail(x, middle) <= target
        low, high = np.where(too_light, middle, low), np.where(too_light, high, middle)
    least = np.where(points.least_tail > 0, low[:count], 0)
    found = map(Span, least.tolist(), high[count:].tolist())
    return [span if fits else None for span, fits in zip(found, possible, strict=True)]


def fitting(points: Points, span: Span) -> Mask:
    lightest, heaviest = _tails(points.most_x, span.least), _tails(points.least_x, span.most)
    slack = 1 + _INTERPOLATION_ERROR if len(lightest) > _MOST_EXACT else 1
    return (lightest <= points.most_tail * slack) & (heaviest * slack >= points.least_tail)


def _tails(x: Floats, heaviness: float) -> Floats:
    """As `tail`, but from a table where there are many."""
    if len(x) <= _MOST_EXACT:
        return tail(x, heaviness)
    places = np.log1p(x)
    grid = np.linspace(0, places[np.isfinite(places)].max(initial=1), _MOST_EXACT)
    logs = np.log(np.maximum(tail(np.expm1(grid), heaviness), np.finfo(float).tiny))
    return np.exp(np.interp(places, grid, logs))
