"""A factor that the sides code against different base levels."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from parity_audit._core.table import Mask, Positions, Table
from parity_audit._explain.blurred import CLEAR, Blurred
from parity_audit._explain.comparison import blurred_column
from parity_audit._explain.hypothesis import Hypothesis
from parity_audit._explain.model import Model, prefix_of

_MOST_LEVELS = 500
_MOST_FACTORS = 6
_SAME_SHIFT = 1e-4


def other_base_level(model: Model) -> Iterator[Hypothesis]:
    """With the base moved from a to b, b's effect leaves every level and joins the intercept."""
    if not model.moved.any() or np.count_nonzero(model.moved) > _MOST_LEVELS:
        return
    shift = model.estimates.shift
    levels, intercept = model.moved & model.slopes, model.moved & model.intercept
    effects = _mirrored_effects(model, levels)
    if not len(effects.values) and levels.any():
        effects = shift.take(intercept)
    effects = effects.take(effects.size > CLEAR * effects.blur)
    if not 0 < len(effects.values) <= _MOST_FACTORS:
        return
    ours, theirs = model.estimates.take(levels)
    flipped = ours.matches(theirs.times(-1), _SAME_SHIFT)
    shifted = _matching_any(shift.take(levels).times(-1), effects)
    # In an interaction, the other variable gains what the levels lose.
    shifted |= _matching_any(shift.take(levels), effects) & (len(effects.values) > 1)
    if not (flipped | shifted).all():
        return
    if model.intercept.any():
        fits = intercept.any() and _matching_any(shift.take(intercept), _sums(effects)).all()
    else:
        fits = (shifted & ~flipped).any()
    if fits:
        yield _base_level(model, levels, intercept)


def _mirrored_effects(model: Model, levels: Mask) -> Blurred:
    """Our effect of their base level, which is minus their effect of ours."""
    pair = model.comparison.pair
    subject, reference = model.comparison.tables
    ours = _unshared_estimates(model, subject, pair.subject_rows, levels)
    theirs = _unshared_estimates(model, reference, pair.reference_rows, levels)
    return ours.take(_matching_any(ours, theirs.times(-1)) & (ours.values != 0))


def _unshared_estimates(model: Model, table: Table, joined: Positions, levels: Mask) -> Blurred:
    """One side's estimates in the levels that differ, and in the rows that the other lacks."""
    lacking = np.ones(len(table), dtype=bool)
    lacking[joined[model.comparison.pair.shared("estimate")]] = False
    prefix = prefix_of(model.comparison.pair.name(int(model.rows[0])))
    candidates = np.flatnonzero(lacking)[:_MOST_LEVELS].tolist()
    own = [row for row in candidates if not prefix or prefix_of(table.names[row]) == prefix]
    rows = np.array([*own, *joined[model.rows[levels]]], dtype=np.intp)
    return blurred_column(table, "estimate").take(rows)


def _matching_any(numbers: Blurred, pool: Blurred) -> Mask:
    upright = Blurred(numbers.values[:, np.newaxis], numbers.blur[:, np.newaxis])
    return np.asarray(upright.matches(pool, _SAME_SHIFT).any(axis=1))


def _sums(effects: Blurred) -> Blurred:
    """Of every choice among the effects, since several factors may have another base."""
    indices = range(len(effects.values))
    choices = [list(each) for size in indices for each in combinations(indices, size + 1)]
    values = [effects.values[choice].sum() for choice in choices]
    return Blurred(np.array(values), np.array([effects.blur[each].sum() for each in choices]))


def _base_level(model: Model, levels: Mask, intercept: Mask) -> Hypothesis:
    evidence = []
    if intercept.any():
        shift = model.estimates.shift.values[intercept][0]
        sign = "+" if shift > 0 else "−"
        evidence.append(f"{model.side}'s intercept is ours {sign} {abs(shift):.6g}.")
    if levels.any():
        evidence.append(f"The effect of one level accounts for the gap in {model.names(levels)}.")
    else:
        evidence.append("That is the effect of a level which only one side reports.")
    return Hypothesis(
        code="base_level",
        kind="fault",
        cells=model.cells(model.moved),
        summary="a factor looks coded against another base level on one side",
        evidence=" ".join([*evidence, "The other estimates agree."]),
        advice="Choose the same base: relevel() in R, C(x, Treatment(...)) in statsmodels, "
        "ib#.x in Stata.",
    )
