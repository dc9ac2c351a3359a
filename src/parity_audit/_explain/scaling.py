"""Variables that one side scales or centres. The fits are the same, so no budget is due."""

from collections.abc import Iterator

import numpy as np

from parity_audit._core.table import Floats, Mask
from parity_audit._core.words import counted, differing_texts, listed
from parity_audit._explain.blurred import CLEAR, Blurred
from parity_audit._explain.hypothesis import Hypothesis
from parity_audit._explain.model import SOLVER_NOISE, Model

_MOST_LUCK = 1e-2
_SAME_POWER = 1e-4


def scaled_variables(model: Model) -> Iterator[Hypothesis]:
    """Scaling a regressor multiplies its estimate and its standard error alike."""
    slopes = model.moved & model.slopes
    if not slopes.any():
        return
    ratio = model.estimates.ratio
    distance = np.abs(np.log(ratio.size))
    same_t, tolerance = _same_t(model, np.minimum(distance / 100, SOLVER_NOISE))
    luck = np.minimum(np.nan_to_num(tolerance / distance, nan=1, posinf=1), 1)
    if not same_t[slopes].all() or luck[slopes].prod() > _MOST_LUCK:
        return
    sharpest = int(np.flatnonzero(slopes)[ratio.relative_blur[slopes].argmin()])
    alike = ratio.matches(ratio.take(np.array([sharpest])), SOLVER_NOISE)
    whole_model = model.slopes | (model.intercept & model.estimates.known)
    is_uniform = bool(alike[whole_model].all())
    # A percent or another power of ten throughout is named as such, later on.
    if not (is_uniform and _is_power_of_ten(float(ratio.values[sharpest]))):
        yield _scaling(model, slopes, of_outcome=is_uniform and bool(model.intercept.any()))


def _same_t(model: Model, slack: Floats) -> tuple[Mask, Floats]:
    """Where t is the same in size, and the relative tolerance to which that is known."""
    if model.spreads.known.any():
        ours, theirs = map(Blurred.over, model.estimates, model.spreads)
    else:
        ours, theirs = model.numbers("p")
    tolerance = ours.relative_blur + theirs.relative_blur + slack
    miss = np.abs(ours.size - theirs.size) / np.fmax(ours.size, theirs.size)
    # An estimate that is printed as 0.000 contradicts nothing.
    is_lost = (ours.size < ours.blur) | (theirs.size < theirs.blur)
    return (miss <= tolerance) | is_lost, tolerance


def _is_power_of_ten(ratio: float) -> bool:
    power = np.log10(ratio)
    return bool(abs(power - np.round(power)) < _SAME_POWER)


def _scaling(model: Model, slopes: Mask, *, of_outcome: bool) -> Hypothesis:
    rows, ratios = model.rows[slopes], model.estimates.ratio.values[slopes]
    name = model.comparison.pair.name
    each_ratio = (f"{ratio:.6g} in {name(row)}" for row, ratio in zip(rows, ratios, strict=True))
    evidence = f"{model.side}'s are ours × {listed(each_ratio, len(rows), most=3)}."
    what = "the regressors look"
    if of_outcome:
        what = "the outcome looks"
        evidence = f"{model.side}'s are ours × {ratios[0]:.6g}, the intercept too."
    elif (model.moved & model.intercept).any():
        evidence += " The intercept differs too, as it does when they are also centred."
    return Hypothesis(
        code="scaled",
        kind="fault",
        cells=model.cells(model.moved),
        summary=f"{what} scaled on one side: estimate and standard error share one ratio",
        evidence=f"The estimates differ, and t does not, in {counted(len(rows), 'slope')}. "
        + evidence,
        advice="Look for a variable that one side standardises, or holds in another unit.",
        details={"variables": "outcome" if of_outcome else "regressors"},
    )


def centred_regressors(model: Model) -> Iterator[Hypothesis]:
    """Centring moves the intercept, its standard error and its t, and nothing else."""
    if not _only_intercept_moved(model):
        return
    errors = model.spreads
    changed = errors.known & ~errors.ours.matches(errors.theirs, SOLVER_NOISE)
    same_t = errors.ratio.matches(model.estimates.ratio, SOLVER_NOISE)
    if np.array_equal(changed & ~same_t, model.moved):
        yield _centring(model, "Its standard error differs too, and those of the slopes agree.")


def lone_intercept(model: Model) -> Iterator[Hypothesis]:
    """Centring, in files that cannot show it so well. So plainer slips are tried first."""
    if _only_intercept_moved(model) and not model.spreads.known.any():
        yield _centring(model, "Without standard errors, any other change to it looks the same.")


def _centring(model: Model, evidence: str) -> Hypothesis:
    return Hypothesis(
        code="centred",
        kind="fault",
        cells=model.cells(model.moved),
        summary="only the intercept differs: the regressors may be centred on one side",
        evidence=f"{_intercepts(model)} {evidence}",
        advice="Subtract the same means on both sides, or on neither.",
    )


def shifted_intercept(model: Model) -> Iterator[Hypothesis]:
    """Context, since a plain mistake in that one number looks the same."""
    errors = model.spreads.take(model.moved)
    if _only_intercept_moved(model) and errors.ours.matches(errors.theirs, SOLVER_NOISE).all():
        yield Hypothesis(
            code="intercept_only",
            kind="context",
            cells={"estimate": model.rows[model.moved]},
            summary="only the intercept differs, and its standard error does not",
            evidence=f"{_intercepts(model)} Centred regressors would change its standard error.",
            advice="Look for an offset, or for an outcome that one side centres.",
        )


def _only_intercept_moved(model: Model) -> bool:
    if not (model.moved.any() and model.slopes.any()) or (model.moved & ~model.intercept).any():
        return False
    # Slopes that agree only because they have fewer digits show nothing.
    blur = np.median((model.estimates.shift.blur / model.yardstick)[model.slopes])
    return bool(model.moves.max() > max(SOLVER_NOISE, CLEAR * blur))


def _intercepts(model: Model) -> str:
    ours, theirs = model.estimates.take(model.moved)
    our_text, their_text = differing_texts(float(ours.values[0]), float(theirs.values[0]))
    return f"It is {our_text} for us and {their_text} for {model.side}, and the slopes agree."
