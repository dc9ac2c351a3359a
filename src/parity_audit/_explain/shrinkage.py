"""Slopes that lie nearer to zero on one side."""

from collections.abc import Iterator

import numpy as np

from parity_audit._core.words import counted
from parity_audit._explain.comparison import blurred_column
from parity_audit._explain.hypothesis import Hypothesis
from parity_audit._explain.model import Model
from parity_audit._explain.slopes import Shrinkage, luck_of_direction, luck_of_penalty, shrinkage_in

_MOST_LUCK = 0.002
_MOST_LUCK_FOR_A_REMARK = 0.1
_LOGIT_OVER_PROBIT = (1.55, 1.95)
_PENALTY_ADVICE = (
    "scikit-learn's LogisticRegression has one unless C=np.inf. A solver that stops early, or an "
    "outlier, can shrink the slopes too."
)


def other_link(model: Model) -> Iterator[Hypothesis]:
    """Before a penalty, which a probit beside a logit would otherwise pass for."""
    found = shrinkage_in(model)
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
    found = shrinkage_in(model)
    is_regression = model.intercept.any() or np.isfinite(model.error).any()
    if found is None or not is_regression or luck_of_penalty(found) > _MOST_LUCK:
        return
    if _has_other_regressors(model):
        return
    yield Hypothesis(
        code="penalty",
        kind="fault",
        cells=model.cells(model.moved),
        summary=f"{_whose(model, found)} slopes look shrunk toward zero: {_suspect(model)} on "
        "that side",
        evidence=_evidence(model, found),
        advice=f"Fit both sides without one: {_PENALTY_ADVICE}",
        details={"shrunk": "subject" if found.ours_are_smaller else "reference"},
    )


def leaning_to_zero(model: Model) -> Iterator[Hypothesis]:
    """Context, for slopes too few to rule out chance."""
    found = shrinkage_in(model)
    if found is None or not (_all_lean(found) or _is_bare(model, found)):
        return
    how_many = "all" if found.shrunk.all() else "mostly"
    yield Hypothesis(
        code="nearer_zero",
        kind="context",
        cells={"estimate": model.rows[model.moved]},
        summary=f"{_whose(model, found)} slopes are {how_many} nearer to zero, as "
        f"{_suspect(model)} would leave them",
        evidence=f"{_evidence(model, found)} That is too little to rule out another cause.",
        advice=f"See if that side has a penalty: {_PENALTY_ADVICE}",
    )


def _all_lean(found: Shrinkage) -> bool:
    if not found.shrunk.all():
        return False
    if found.errors is None and len(found.shrunk) > 2:
        return True  # the signs are nearly all that such a file can show
    errors = 1 if found.errors is None else found.errors
    in_proportion = luck_of_direction(found.lost / errors, found.small / errors)
    return min(luck_of_penalty(found), in_proportion) <= _MOST_LUCK_FOR_A_REMARK


def _is_bare(model: Model, found: Shrinkage) -> bool:
    """Whether only the shrunk side lacks standard errors, as a penalised fit does."""
    errors = model.errors.ours if found.ours_are_smaller else model.errors.theirs
    return bool(found.errors is not None and not errors.known.any() and found.shrunk.mean() > 0.5)


def _has_other_regressors(model: Model) -> bool:
    """Then the sides fit different models, and every slope may move."""
    pair = model.comparison.pair
    subject, reference = model.comparison.tables
    ours = blurred_column(subject, "se").take(pair.subject_only)
    theirs = blurred_column(reference, "se").take(pair.reference_only)
    return bool(model.errors.known.any() and (ours.known.any() or theirs.known.any()))


def _suspect(model: Model) -> str:
    """A Cox model has no intercept, and unlike most penalised fits it has standard errors."""
    may_be_cox = model.errors.known.any() and not model.intercept.any()
    return "Breslow's rule for ties or a default penalty" if may_be_cox else "a default penalty"


def _whose(model: Model, found: Shrinkage) -> str:
    return "our" if found.ours_are_smaller else f"{model.side}'s"


def _evidence(model: Model, found: Shrinkage) -> str:
    percents = 100 * (1 - np.abs(found.small / found.free)[found.shrunk])
    slopes = counted(int(np.count_nonzero(model.slopes)), "slope")
    return (
        f"That side is nearer to zero in {len(percents):,} of the {slopes}, by "
        f"{percents.min():.3g}% to {percents.max():.3g}%."
    )
