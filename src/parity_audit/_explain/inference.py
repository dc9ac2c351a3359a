"""P-values and intervals: whether the sides make them in the same way, and how they differ."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from parity_audit._core.table import Floats, Mask
from parity_audit._explain.blurred import Blurred, Sides
from parity_audit._explain.comparison import VISIBLE
from parity_audit._explain.model import Model
from parity_audit._explain.recipes import (
    TWO_SIDED,
    USUAL_LEVEL,
    Ingredients,
    Recipe,
    interval_recipes,
    p_recipes,
)
from parity_audit._explain.student import critical_value

P_VALUES, INTERVALS = ("p",), ("ci_lo", "ci_hi")

_MOST_ROWS_INVERTED = 5_000
_NORMAL = NormalDist()


class Contrast(NamedTuple):
    """The likeliest recipe of each side, for the p-values or for the intervals."""

    quantities: tuple[str, ...]
    ours: Recipe
    theirs: Recipe
    assumed: bool
    """The files have no standard errors, so one side was taken to use the usual recipe."""

    @property
    def rows(self) -> Mask:
        return self.ours.rows & self.theirs.rows

    @property
    def same_variant(self) -> bool:
        return self.ours.variant == self.theirs.variant

    @property
    def same_distribution(self) -> bool:
        return self.ours.span.meet(self.theirs.span) is not None


def is_one_recipe(model: Model, contrast: Contrast) -> bool:
    """Another sample or model has other degrees of freedom, which is no cause of its own."""
    is_student = not (contrast.ours.span.is_normal or contrast.theirs.span.is_normal)
    same_distribution = contrast.same_distribution or (is_student and model.moved.any())
    return bool(contrast.same_variant and same_distribution)


def contrasts(model: Model) -> list[Contrast]:
    found: list[Contrast] = []
    for quantities in (P_VALUES, INTERVALS):
        columns = [model.numbers(quantity) for quantity in quantities]
        if all(column.known.any() for column in columns):
            oddity = partial(_oddity, earlier=found, differs=_differs(columns))
            found += sorted(_candidates(model, quantities), key=oddity)[:1]
    return found


def _differs(columns: list[Sides]) -> Mask:
    differs = [each.known & ~each.ours.matches(each.theirs, VISIBLE) for each in columns]
    return np.asarray(np.logical_or.reduce(differs))


def ingredients(model: Model) -> tuple[Ingredients, Ingredients]:
    """Ours and theirs. Of t and the standard error, either gives the other."""
    columns = [model.numbers(each) for each in ("estimate", "se", "t", "p", "ci_lo", "ci_hi")]
    ours = Ingredients(*(column.ours for column in columns))
    theirs = Ingredients(*(column.theirs for column in columns))
    return _completed(ours), _completed(theirs)


def _completed(side: Ingredients) -> Ingredients:
    error = side.error if side.error.known.any() else side.estimate.over(side.t)
    quotient = side.estimate.over(error)
    # A printed t often has more digits than the two numbers that it comes from.
    is_sharper = (side.t.blur <= quotient.blur) & side.t.matches(quotient, 1e-6)
    use_printed = is_sharper | ~quotient.known
    t = Blurred(*(np.where(use_printed, a, b) for a, b in zip(side.t, quotient, strict=True)))
    return side._replace(error=error, t=t)


def _candidates(model: Model, quantities: tuple[str, ...]) -> Iterator[Contrast]:
    recipes = p_recipes if quantities == P_VALUES else interval_recipes
    sides = ingredients(model)
    assumed = not any(side.t.known.any() for side in sides)
    for ours, theirs in _with_errors(model, *sides):
        for our_recipe, their_recipe in product(recipes(ours), recipes(theirs)):
            yield Contrast(quantities, our_recipe, their_recipe, assumed)


def _with_errors(
    model: Model, ours: Ingredients, theirs: Ingredients
) -> Iterator[tuple[Ingredients, Ingredients]]:
    """A side without standard errors borrows the other's, if their estimates agree."""
    lenders = [side for side in (ours, theirs) if side.t.known.any()]
    if len(lenders) == 2:
        yield ours, theirs
    elif not model.moved.any() and len(model.rows) <= _MOST_ROWS_INVERTED:
        implied = (each for side in (ours, theirs) for each in _with_implied_errors(model, side))
        for lender in lenders or implied:
            lent = {"error": lender.error, "t": lender.t}
            yield ours._replace(**lent), theirs._replace(**lent)


def _with_implied_errors(model: Model, side: Ingredients) -> Iterator[Ingredients]:
    """As a 95% interval implies them, under the normal or with n − k; or a two-sided p-value."""
    if side.low.known.any():
        for heaviness in (0, *(1 / degrees for degrees in model.residual_degrees)):
            error = side.high.minus(side.low).times(0.5 / critical_value(0.05, heaviness))
            yield side._replace(error=error, t=side.estimate.over(error))
    if side.p.known.any():
        least, most = (_deviates(side.p.values + sign * side.p.blur) for sign in (1, -1))
        signs = np.where(side.estimate.values < 0, -1, 1)
        yield side._replace(t=Blurred(signs * (least + most) / 2, (most - least) / 2))


def _deviates(tails: Floats) -> Floats:
    return np.array([-_NORMAL.inv_cdf(p / 2) if 1e-300 < p <= 1 else np.nan for p in tails])


def _oddity(contrast: Contrast, earlier: list[Contrast], differs: Mask) -> float:
    """How much has to be believed. The plainest account of the numbers is the one given."""
    left_out = int((differs & ~contrast.rows).sum()) / max(int(differs.sum()), 1)
    oddity = 2 * left_out
    if not contrast.same_variant:
        oddity += 1
    if not contrast.same_distribution:
        oddity += 1.2
    for recipe in (contrast.ours, contrast.theirs):
        if recipe.variant not in (TWO_SIDED, USUAL_LEVEL):
            oddity += 0.3
        if recipe.span.is_fractional:
            oddity += 2
    for other in earlier:
        for recipe, known in ((contrast.ours, other.ours), (contrast.theirs, other.theirs)):
            if not recipe.span.meet(known.span):
                oddity += 1
    return oddity
