"""Slopes that all lie nearer to zero on one side."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from parity_audit._core.table import Floats, Mask
from parity_audit._explain.hypothesis import Hypothesis
from parity_audit._explain.model import Model

_MOST_LUCK = 1e-2
_LEAST_SHARE_SHRUNK = 0.75
_LEAST_SHRINKAGE = 1e-4
_MOST_SLOPES_COUNTED = 200
_SPREAD_BY_CHANCE = 3.0
"""In logs, the range that the strengths of a penalty cover when there is none."""
_LOGIT_OVER_PROBIT = (1.55, 1.95)
_PENALTY_ADVICE = (
    "Switch it off, as with C=np.inf in scikit-learn's LogisticRegression, and standardise alike. "
    "A solver that stops early, and Breslow's rule for ties, shrink the slopes too."
)


class _Shrinkage(NamedTuple):
    """Of the slopes that differ."""

    ours_are_smaller: bool
    rows: Mask
    free: Floats
    lost: Floats
    """The part of each free slope that the other side lacks. Negative where it has more."""

    @property
    def shrunk(self) -> Mask:
        return self.lost > 0


def other_link(model: Model) -> Iterator[Hypothesis]:
    """Before a penalty, which a probit beside a logit would otherwise pass for."""
    found = _shrinkage(model)
    if found is None or not model.moved[model.slopes].all():
        return
    # The ratio of two slopes that are mostly noise can be anything.
    sizes = np.abs(found.free) / np.nan_to_num(model.error[found.rows], nan=1)
    ratios = 1 / (1 - found.lost[sizes >= sizes.max() / 2])
    if model.errors.known.any():
        errors = model.errors.ratio.values[found.rows]
        ratios = np.append(ratios, errors if found.ours_are_smaller else 1 / errors)
    least, most = _LOGIT_OVER_PROBIT
    if len(ratios) < 3 or not ((least < ratios) & (ratios < most)).all():
        return
    smaller, larger = _whose(model, found)
    yield Hypothesis(
        code="link",
        kind="fault",
        cells=model.cells(model.moved),
        summary=f"{smaller} model looks like a probit, and {larger} like a logit",
        evidence=f"The larger slopes differ by a factor of {ratios.min():.3g} to "
        f"{ratios.max():.3g}, as those of the two links do.",
        advice="Fit the same link on both sides.",
    )


def penalty(model: Model) -> Iterator[Hypothesis]:
    found = _shrinkage(model)
    is_regression = model.intercept.any() or np.isfinite(model.error).any()
    if found is None or not is_regression or _luck(model, found) > _MOST_LUCK:
        return
    whose, _ = _whose(model, found)
    yield Hypothesis(
        code="penalty",
        kind="fault",
        cells=model.cells(model.moved),
        summary=f"{whose} slopes look shrunk toward zero: a default penalty on that side",
        evidence=_evidence(model, found),
        advice=_PENALTY_ADVICE,
        details={"shrunk": "subject" if found.ours_are_smaller else "reference"},
    )


def leaning_to_zero(model: Model) -> Iterator[Hypothesis]:
    """Context, for slopes too few to rule out chance."""
    found = _shrinkage(model)
    if found is None or not found.shrunk.all() or len(found.lost) < 2:
        return
    whose, _ = _whose(model, found)
    yield Hypothesis(
        code="nearer_zero",
        kind="context",
        cells={"estimate": model.rows[model.moved]},
        summary=f"{whose} slopes are all nearer to zero, as a default penalty would leave them",
        evidence=f"{_evidence(model, found)} That is too little to rule out another cause.",
        advice=f"See if that side has a penalty. {_PENALTY_ADVICE}",
    )


def _shrinkage(model: Model) -> _Shrinkage | None:
    rows = model.moved & model.slopes
    shift = model.estimates.shift
    # A penalty leaves no slope alone, though the digits saved may hide what it does.
    untouched = model.slopes & ~rows & (shift.blur < _LEAST_SHRINKAGE * model.yardstick)
    count = np.count_nonzero(rows)
    if not count or count < _LEAST_SHARE_SHRUNK * np.count_nonzero(rows | untouched):
        return None
    ours, theirs = (each.values[rows] for each in model.estimates)
    ours_are_smaller = bool(np.square(ours).sum() < np.square(theirs).sum())
    small, free = (ours, theirs) if ours_are_smaller else (theirs, ours)
    lost = np.nan_to_num(1 - small / free, posinf=-1, neginf=-1)
    # A slope that is as large on the other side of zero was not shrunk.
    lost = np.where(np.abs(small) < np.abs(free), lost, -np.abs(lost))
    if np.mean(lost > 0) < _LEAST_SHARE_SHRUNK or np.median(lost) < _LEAST_SHRINKAGE:
        return None
    return _Shrinkage(ours_are_smaller, rows, free, lost)


def _luck(model: Model, found: _Shrinkage) -> float:
    """The chance that gaps with no direction would look as much like a penalty."""
    shrunk = found.shrunk[:_MOST_SLOPES_COUNTED]
    count, hits = len(shrunk), int(shrunk.sum())
    ways = sum(math.comb(count, more) for more in range(hits, count + 1))
    return 2 * ways / 2.0**count * _luck_of_one_strength(model, found)


def _luck_of_one_strength(model: Model, found: _Shrinkage) -> float:
    """A ridge of strength λ takes about λ × se² of each slope, and a lasso λ × se² off it."""
    lost, free = found.lost[found.shrunk], found.free[found.shrunk]
    variance = np.square(model.error[found.rows][found.shrunk])
    if not np.isfinite(variance).all():
        variance = np.ones(len(lost))
    kept = np.clip(1 - lost, 1e-3, None)
    lucks = []
    for strengths in (lost / kept / variance, lost * np.abs(free) / variance):
        spread = float(np.ptp(np.log(strengths))) / _SPREAD_BY_CHANCE
        lucks.append(len(lost) * min(spread, 1) ** (len(lost) - 1))
    return min(1.0, 2 * min(lucks))


def _whose(model: Model, found: _Shrinkage) -> tuple[str, str]:
    """The side with the smaller slopes, and the other."""
    theirs = f"{model.side}'s"
    return ("our", theirs) if found.ours_are_smaller else (theirs, "ours")


def _evidence(model: Model, found: _Shrinkage) -> str:
    percents = 100 * np.minimum(found.lost[found.shrunk], 1)
    count, total = len(percents), np.count_nonzero(model.slopes)
    return (
        f"{count:,} of the {total:,} slopes are smaller there, by {percents.min():.3g}% to "
        f"{percents.max():.3g}%."
    )
