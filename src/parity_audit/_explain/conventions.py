"""Sides that make their p-values or intervals by different recipes."""

from collections.abc import Iterator

import numpy as np

from parity_audit._core.table import Positions
from parity_audit._explain.hypothesis import Grade, Hypothesis, and_list
from parity_audit._explain.inference import INTERVALS, P_VALUES, Contrast
from parity_audit._explain.model import SOLVER_NOISE, Model
from parity_audit._explain.student import Span

_MOST_LUCK = 5e-3
_MOST_LUCK_FOR_A = 1e-5
_NOUNS = {P_VALUES: "p-values", INTERVALS: "intervals"}
_VARIANT_ADVICE = {
    "one_sided": "Test the same alternative on both sides.",
    "confidence_level": "Ask both sides for the same confidence level.",
    "critical_value": "Take the quantile of the distribution on both sides.",
}


def other_recipes(model: Model, contrasts: list[Contrast]) -> Iterator[Hypothesis]:
    for contrast in contrasts:
        if not contrast.same_variant:
            yield from _other_variant(model, contrast)
    differing = [each for each in contrasts if each.same_variant and not each.same_distribution]
    if _common_spans(differing):
        yield from _other_distribution(model, differing)
    else:
        for contrast in differing:
            yield from _other_distribution(model, [contrast])


def _other_variant(model: Model, contrast: Contrast) -> Iterator[Hypothesis]:
    ours, theirs = contrast.ours.variant, contrast.theirs.variant
    noun, code = _NOUNS[contrast.quantities], "confidence_level"
    if contrast.quantities == P_VALUES:
        code = "one_sided"
    elif not (ours.endswith("%") and theirs.endswith("%")):
        code = "critical_value"
    spans = contrast.ours.span, contrast.theirs.span
    common = contrast.ours.span.meet(contrast.theirs.span)
    if common and not (common.is_normal or common.whole_degrees or code == "one_sided"):
        return
    if not common and _luck(model, [contrast], *spans) > _MOST_LUCK / 10:
        return
    our_text, their_text = (_distribution_text(model, common or span) for span in spans)
    basis = f"Both follow from {our_text}"
    if not common:
        basis = f"Ours follow from {our_text}, and {model.side}'s from {their_text},"
    kind = "are {}" if code != "confidence_level" else "have a confidence level of {}"
    yield Hypothesis(
        code=code,
        kind="fault",
        cells=_cells(model, [contrast]),
        summary=f"our {noun} look as if they {kind.format(ours)}, and {model.side}'s {theirs}",
        evidence=f"{basis} in {_share(model, contrast)}.{_caveat([contrast])}",
        advice=_VARIANT_ADVICE[code],
        details={"subject": ours, "reference": theirs},
    )


def _common_spans(contrasts: list[Contrast]) -> tuple[Span, Span] | None:
    """Ours and theirs, if the p-values and the intervals agree about each."""
    if not contrasts:
        return None
    first, last = contrasts[0], contrasts[-1]
    ours, theirs = first.ours.span.meet(last.ours.span), first.theirs.span.meet(last.theirs.span)
    return (ours, theirs) if ours and theirs else None


def _other_distribution(model: Model, contrasts: list[Contrast]) -> Iterator[Hypothesis]:
    spans = _common_spans(contrasts)
    assert spans, "the caller has checked"
    luck = _luck(model, contrasts, *spans)
    if luck > _MOST_LUCK:
        return
    ours, theirs = (_distribution_text(model, span) for span in spans)
    nouns = and_list(_NOUNS[each.quantities] for each in contrasts)
    evidence = f"Those give each side's {nouns} in {_share(model, contrasts[0])}."
    if any(_residual_degrees(model, span) for span in spans):
        evidence += " The degrees of freedom are n less the number of coefficients."
    is_certain = luck <= _MOST_LUCK_FOR_A and not any(each.assumed for each in contrasts)
    grade: Grade | None = "A" if is_certain else "C"
    if not _same_inputs(model):
        grade = None
        evidence += " The estimates or standard errors differ as well, so settle those first."
    yield Hypothesis(
        code="t_distribution",
        kind="convention",
        cells=_cells(model, contrasts),
        summary=f"we seem to use {ours}, and {model.side} {theirs}",
        evidence=evidence + _caveat(contrasts),
        advice="Use one distribution on both sides (use_t in statsmodels, df in lmtest::coeftest), "
        "or confirm the difference in their documentation.",
        grade=grade,
        reason=f"we use {ours}, and {model.side} {theirs}",
        details={
            "subject_df": _degrees(model, spans[0]),
            "reference_df": _degrees(model, spans[1]),
        },
    )


def _luck(model: Model, contrasts: list[Contrast], ours: Span, theirs: Span) -> float:
    """The chance that gaps of this size, with another cause, would fit some degrees of freedom."""
    apart = abs(ours.middle - theirs.middle)
    luck = 1.0
    for span, recipes in (
        (ours, [each.ours for each in contrasts]),
        (theirs, [each.theirs for each in contrasts]),
    ):
        if span.is_normal:
            continue
        lucks = np.minimum(np.concatenate([each.widths for each in recipes]) / apart, 1)
        # One row is spent on solving for the degrees of freedom, unless few values were possible.
        guesses = 1 / lucks.min()
        if _residual_degrees(model, span):
            guesses = 1
        elif span.whole_degrees:
            guesses = min(guesses, apart / span.middle**2)
        luck *= min(float(lucks.prod() * max(guesses, 1)), 1)
    return luck


def _residual_degrees(model: Model, span: Span) -> int | None:
    """n − k, if the files show both and it fits."""
    count = int(np.count_nonzero(model.coefficients))
    fitting = [n - count for n in model.comparison.sample_sizes(model.rows)]
    return next((each for each in fitting if each in span.whole_degrees), None)


def _degrees(model: Model, span: Span) -> float | None:
    """None for the normal."""
    if span.is_normal:
        return None
    degrees = 1 / span.middle
    return _residual_degrees(model, span) or round(degrees, None if span.whole_degrees else 2)


def _distribution_text(model: Model, span: Span) -> str:
    degrees = _degrees(model, span)
    if degrees is None:
        return "the normal distribution"
    is_open = len(span.whole_degrees) > 1 and not _residual_degrees(model, span)
    about = "about " if is_open else ""
    return f"Student's t with {about}{degrees} {'degree' if degrees == 1 else 'degrees'} of freedom"


def _same_inputs(model: Model) -> bool:
    errors = model.errors.take(model.errors.known)
    same_errors = errors.ours.matches(errors.theirs, SOLVER_NOISE / 10).all()
    return bool(same_errors and model.moves.max() <= SOLVER_NOISE / 10)


def _cells(model: Model, contrasts: list[Contrast]) -> dict[str, Positions]:
    return {name: model.rows[each.rows] for each in contrasts for name in each.quantities}


def _share(model: Model, contrast: Contrast) -> str:
    return model.comparison[contrast.quantities[0]].share(model.rows[contrast.rows])


def _caveat(contrasts: list[Contrast]) -> str:
    if any(each.assumed for each in contrasts):
        return " The files have no standard errors, so one side was taken to use the normal."
    return ""
