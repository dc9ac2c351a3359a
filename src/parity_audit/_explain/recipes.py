"""How one side turns an estimate and its standard error into a p-value or an interval."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from parity_audit._core.table import Floats, Mask, Positions
from parity_audit._explain.blurred import Blurred
from parity_audit._explain.model import symmetric_width
from parity_audit._explain.student import Points, Span, fitting, spans

TWO_SIDED, USUAL_LEVEL = "two-sided", "95%"

_LEVELS = (0.95, 0.9, 0.99, 0.8, 0.975, 0.98, 0.999)
_SHORT_CRITICAL_VALUES = (1.96, 2.0)
_SLACK = 1e-9
_LOST_BY_SUBTRACTION = 5e-16
"""A p-value that is computed as 1 − cdf is no better than this."""
_ROWS_SOLVED = 5
_CONCLUSIVE_ROWS = 2
_SHARP = 1e-4
_LEAST_SHARE = 0.75


class Recipe(NamedTuple):
    variant: str
    """The tails of a test, or the level of an interval."""
    span: Span
    rows: Mask
    """Those that follow it."""
    widths: Floats
    """Of the spans that the sharpest rows allow, each by itself."""

    @property
    def is_sharp(self) -> bool:
        """Whether it fits so well that no other need be tried."""
        return bool(self.widths.max() < _SHARP and not self.span.is_fractional)


class Ingredients(NamedTuple):
    """One side's numbers in the rows of a model."""

    estimate: Blurred
    error: Blurred
    t: Blurred
    p: Blurred
    low: Blurred
    high: Blurred

    @property
    def reach(self) -> Blurred:
        """The half width of each interval in standard errors; NaN if it is not symmetric."""
        return symmetric_width(self.low, self.estimate, self.high).times(0.5).over(self.error)


def p_recipes(side: Ingredients) -> Iterator[Recipe]:
    p = side.p.values
    blur = side.p.blur + _LOST_BY_SUBTRACTION + _SLACK * p
    is_positive = side.t.values > 0
    tails = {
        TWO_SIDED: Blurred(p, blur),
        "one-sided": Blurred(2 * p, 2 * blur),
        "one-sided (greater)": Blurred(2 * np.where(is_positive, p, 1 - p), 2 * blur),
        "one-sided (less)": Blurred(2 * np.where(is_positive, 1 - p, p), 2 * blur),
    }
    usable = side.t.known & side.p.known
    for variant, probability in tails.items():
        for recipe in _recipe(variant, _points(side.t, probability), usable, _ROWS_SOLVED):
            yield recipe
            if np.count_nonzero(recipe.rows) >= _CONCLUSIVE_ROWS and recipe.is_sharp:
                return


def interval_recipes(side: Ingredients) -> Iterator[Recipe]:
    reach = side.reach
    usable = side.low.known & side.high.known & side.error.known
    for critical in _SHORT_CRITICAL_VALUES:
        rows = np.abs(reach.values - critical) <= _SLACK
        if rows.any() and _are_most(rows, usable) and not reach.blur.any():
            yield Recipe(f"± {critical:g} standard errors", Span(0, 0), rows, np.zeros(1))
            return
    for level in _LEVELS:
        outside = Blurred(np.full(len(usable), 1 - level), np.zeros(len(usable)))
        # Every row has the same critical value, so the sharpest says all.
        for recipe in _recipe(f"{100 * level:g}%", _points(reach, outside), usable, 1):
            yield recipe
            if recipe.span.is_normal and recipe.is_sharp:
                return


def _points(x: Blurred, probability: Blurred) -> Points:
    reach = x.blur + _SLACK * x.size
    return Points(
        least_x=np.maximum(x.size - reach, 0),
        most_x=x.size + reach,
        least_tail=probability.values - probability.blur,
        most_tail=probability.values + probability.blur,
    )


def _recipe(variant: str, points: Points, usable: Mask, count: int) -> Iterator[Recipe]:
    """The distribution on which most of the sharpest rows agree, if most other rows do too."""
    found = [span for span in spans(points.take(_sharpest(points, count))) if span]
    if not found:
        return
    overlaps = ([each for each in found if each.least <= one.least <= each.most] for one in found)
    agreeing = max(overlaps, key=len)
    span = Span(max(each.least for each in agreeing), min(each.most for each in agreeing))
    rows = usable & fitting(points, span)
    if _are_most(rows, usable):
        yield Recipe(variant, span, rows, np.array([each.most - each.least for each in agreeing]))


def _sharpest(points: Points, count: int) -> Positions:
    """The rows that say most about the degrees of freedom."""
    x = points.least_x
    blur_of_tail = (points.most_tail - points.least_tail) / points.most_tail
    blur_of_x = (points.most_x - x) * (x + 1)
    sharpness = (x**4 + 2 * x**2) / (blur_of_tail + blur_of_x)
    sharpness[points.least_tail <= 0] = 0
    rows = np.flatnonzero(np.isfinite(sharpness))
    if len(rows) <= count:
        return rows
    return rows[np.argpartition(-sharpness[rows], count)[:count]]


def _are_most(rows: Mask, usable: Mask) -> bool:
    return bool(np.count_nonzero(rows) >= _LEAST_SHARE * np.count_nonzero(usable))
