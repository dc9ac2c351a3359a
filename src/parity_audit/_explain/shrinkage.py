"""Slopes that lie nearer to zero on one side."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from parity_audit._core.table import Floats, Mask
from parity_audit._core.words import counted
from parity_audit._explain.comparison import blurred_column
from parity_audit._explain.hypothesis import Hypothesis
from parity_audit._explain.model import Model
from parity_audit._explain.student import tail

_MOST_LUCK = 0.004
_MOST_LUCK_FOR_A_REMARK = 0.1
_LEAST_SHARE_TOUCHED = 0.75
_LEAST_SHRINKAGE = 1e-4
_MOST_SLOPES_COUNTED = 200
_LOGIT_OVER_PROBIT = (1.55, 1.95)
_PENALTY_ADVICE = (
    "scikit-learn's LogisticRegression has one unless C=np.inf. A solver that stops early, an "
    "outlier and Breslow's rule for ties shrink the slopes too."
)


class _Shrinkage(NamedTuple):
    """Of the slopes that differ."""

    ours_are_smaller: bool
    rows: Mask
    small: Floats
    free: Floats
    errors: Floats | None

    @property
    def shrunk(self) -> Mask:
        return np.abs(self.small) < np.abs(self.free)

    @property
    def lost(self) -> Floats:
        return self.free - self.small


def other_link(model: Model) -> Iterator[Hypothesis]:
    """Before a penalty, which a probit beside a logit would otherwise pass for."""
    found = _shrinkage(model)
    if found is None or not model.moved[model.slopes].all():
        return
    # The ratio of two slopes that are mostly noise can be anything.
    sizes = np.abs(found.free if found.errors is None else found.free / found.errors)
    ratios = (found.free / found.small)[sizes >= sizes.max() / 2]
    spreads = model.spreads.take(found.rows & model.spreads.known).ratio.values
    ratios = np.append(ratios, spreads if found.ours_are_smaller else 1 / spreads)
    least, most = _LOGIT_OVER_PROBIT
    if len(ratios) < 3 or not ((least < ratios) & (ratios < most)).all():
        return
    other = f"{model.side}'s" if found.ours_are_smaller else "ours"
    yield Hypothesis(
        code="link",
        kind="fault",
        cells=model.cells(model.moved),
        summary=f"{_whose(model, found)} model looks like a probit, and {other} like a logit",
        evidence=f"The clearest slopes differ by a factor of {ratios.min():.3g} to "
        f"{ratios.max():.3g}, as those of the two links do.",
        advice="Fit the same link on both sides.",
    )


def penalty(model: Model) -> Iterator[Hypothesis]:
    found = _shrinkage(model)
    is_regression = model.intercept.any() or np.isfinite(model.error).any()
    if found is None or not is_regression or _luck(found) > _MOST_LUCK:
        return
    if _has_other_regressors(model):
        return
    yield Hypothesis(
        code="penalty",
        kind="fault",
        cells=model.cells(model.moved),
        summary=f"{_whose(model, found)} slopes look shrunk toward zero: a default penalty on "
        "that side",
        evidence=_evidence(model, found),
        advice=f"Switch the penalty off: {_PENALTY_ADVICE}",
        details={"shrunk": "subject" if found.ours_are_smaller else "reference"},
    )


def leaning_to_zero(model: Model) -> Iterator[Hypothesis]:
    """Context, for slopes too few to rule out chance."""
    found = _shrinkage(model)
    if found is None or not (_all_lean(found) or _is_bare(model, found)):
        return
    how_many = "all" if found.shrunk.all() else "mostly"
    yield Hypothesis(
        code="nearer_zero",
        kind="context",
        cells={"estimate": model.rows[model.moved]},
        summary=f"{_whose(model, found)} slopes are {how_many} nearer to zero, and a default "
        "penalty is one thing that shrinks them",
        evidence=f"{_evidence(model, found)} That is too little to rule out another cause.",
        advice=f"See if that side has a penalty: {_PENALTY_ADVICE}",
    )


def _all_lean(found: _Shrinkage) -> bool:
    errors = 1 if found.errors is None else found.errors
    in_proportion = _luck_of_direction(found.lost / errors, found.small / errors)
    return bool(found.shrunk.all() and min(_luck(found), in_proportion) <= _MOST_LUCK_FOR_A_REMARK)


def _is_bare(model: Model, found: _Shrinkage) -> bool:
    """Whether only the shrunk side lacks standard errors, as a penalised fit does."""
    errors = model.errors.ours if found.ours_are_smaller else model.errors.theirs
    return bool(found.errors is not None and not errors.known.any() and found.shrunk.mean() > 0.5)


def _shrinkage(model: Model) -> _Shrinkage | None:
    # A penalty leaves no slope alone, though the digits saved may hide what it does.
    shift = model.estimates.shift
    touched = shift.size > shift.blur + _LEAST_SHRINKAGE / 100 * model.yardstick
    rows = model.slopes & touched
    telling = rows | (model.slopes & (shift.blur < _LEAST_SHRINKAGE * model.yardstick))
    count = np.count_nonzero(rows)
    if count < max(2, _LEAST_SHARE_TOUCHED * np.count_nonzero(telling)):
        return None
    ours, theirs = (each.values[rows] for each in model.estimates)
    errors = model.error[rows] if np.isfinite(model.error[rows]).all() else None
    ours_are_smaller = bool(np.square(ours).sum() < np.square(theirs).sum())
    small, free = (ours, theirs) if ours_are_smaller else (theirs, ours)
    found = _Shrinkage(ours_are_smaller, rows, small, free, errors)
    # Among correlated regressors, a small slope may gain some of what a large one loses.
    if found.shrunk.mean() < 0.5 or model.moves[rows].max() < _LEAST_SHRINKAGE:
        return None
    return found


def _has_other_regressors(model: Model) -> bool:
    """Then the sides fit different models, and every slope may move."""
    pair = model.comparison.pair
    subject, reference = model.comparison.tables
    ours = blurred_column(subject, "se").take(pair.subject_only)
    theirs = blurred_column(reference, "se").take(pair.reference_only)
    return bool(model.errors.known.any() and (ours.known.any() or theirs.known.any()))


def _luck(found: _Shrinkage) -> float:
    """The chance that gaps with no direction would look as much like a penalty.

    A ridge of strength λ takes about λ × se² × slope off each slope, and a lasso λ × se².
    The weights share the false alarms out, in favour of the commonest default.
    """
    by_signs = _luck_of_signs(found)
    if found.errors is None:
        return min(by_signs, 8 * _luck_of_direction(found.lost, found.small))
    lost, pull = found.lost / found.errors, found.small * found.errors
    ridge = _luck_of_direction(lost, pull) * _weight_of_strength(lost @ pull / (pull @ pull))
    lasso = _luck_of_direction(lost, np.sign(found.free) * found.errors)
    return min(by_signs, ridge, 8 * lasso)


def _weight_of_strength(strength: float) -> float:
    """scikit-learn's default is 1, which correlated regressors blur."""
    if 0.8 < strength < 1.25:
        return 0.06
    return 0.25 if 0.4 < strength < 2 else 3


def _luck_of_signs(found: _Shrinkage) -> float:
    shrunk = found.shrunk[:_MOST_SLOPES_COUNTED]
    count, hits = len(shrunk), int(shrunk.sum())
    luck = 2 * sum(math.comb(count, more) for more in range(hits, count + 1)) / 2.0**count
    if ((found.small == 0) & (found.free != 0)).any():
        return luck / 20  # a lasso's exact zeros
    # Neighbouring slopes move together, so a mere majority shows little.
    return luck if hits >= 0.9 * count else 1.0


def _luck_of_direction(observed: Floats, expected: Floats) -> float:
    """That a random direction would make so small an angle with the expected one."""
    cosine = float(observed @ expected / (np.linalg.norm(observed) * np.linalg.norm(expected)))
    if not cosine > 0:
        return 1.0
    degrees = len(observed) - 1
    t = cosine * np.sqrt(degrees / max(1 - cosine**2, 1e-16))
    return float(tail(np.array(t), 1 / degrees))


def _whose(model: Model, found: _Shrinkage) -> str:
    return "our" if found.ours_are_smaller else f"{model.side}'s"


def _evidence(model: Model, found: _Shrinkage) -> str:
    percents = 100 * (1 - np.abs(found.small / found.free)[found.shrunk])
    slopes = counted(int(np.count_nonzero(model.slopes)), "slope")
    return (
        f"That side is nearer to zero in {len(percents):,} of the {slopes}, by "
        f"{percents.min():.3g}% to {percents.max():.3g}%."
    )
