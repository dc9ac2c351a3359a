"""Sides that make their p-values or intervals by different recipes."""

from collections.abc import Iterator
from typing import NamedTuple

from parity_audit._core.table import Positions
from parity_audit._core.words import series
from parity_audit._explain.blurred import CLEAR
from parity_audit._explain.degrees import (
    degrees_of,
    distribution_text,
    luck_of_fit,
    residual_degrees,
)
from parity_audit._explain.hypothesis import Grade, Hypothesis
from parity_audit._explain.inference import INTERVALS, P_VALUES, Contrast, is_one_recipe
from parity_audit._explain.model import Model
from parity_audit._explain.student import Span

_MOST_LUCK = 5e-3
_MOST_LUCK_FOR_A = 1e-5
_NOUNS = {P_VALUES: "p-values", INTERVALS: "intervals"}
DISTRIBUTION_ADVICE = (
    "Use one distribution on both sides (use_t in statsmodels, df in lmtest::coeftest), or confirm "
    "the difference in their documentation."
)


class _Words(NamedTuple):
    code: str
    topic: str
    advice: str


_TAILS = _Words("one_sided", "the p-values look", "Test the same alternative on both sides.")
_LEVEL = _Words(
    "confidence_level", "the confidence level looks like", "Ask both sides for the same level."
)
_CRITICAL_VALUE = _Words(
    "critical_value", "the intervals look like", "Take the distribution's quantile on both sides."
)


def other_recipes(model: Model, found: list[Contrast]) -> Iterator[Hypothesis]:
    for contrast in found:
        if not contrast.same_variant:
            yield from _other_variant(model, contrast)
    differing = [each for each in found if each.same_variant and not is_one_recipe(model, each)]
    if _common_spans(differing):
        yield from _other_distribution(model, differing)
    else:
        for contrast in differing:
            yield from _other_distribution(model, [contrast])


def _other_variant(model: Model, contrast: Contrast) -> Iterator[Hypothesis]:
    ours, theirs = contrast.ours.variant, contrast.theirs.variant
    words = _LEVEL if ours.endswith("%") and theirs.endswith("%") else _CRITICAL_VALUE
    if contrast.quantities == P_VALUES:
        words = _TAILS
    shift = model.numbers(contrast.quantities[0]).shift.take(contrast.rows)
    if not (shift.size > CLEAR * shift.blur).any():
        return
    spans = contrast.ours.span, contrast.theirs.span
    common = contrast.ours.span.meet(contrast.theirs.span)
    if common and common.is_fractional and words != _TAILS:
        return
    if not common and luck_of_fit(model, [contrast], *spans) > _MOST_LUCK / 10:
        return
    our_text, their_text = (distribution_text(model, common or span) for span in spans)
    basis = f"Both follow from {our_text}"
    if not common:
        basis = f"Ours follow from {our_text}, and {model.side}'s from {their_text},"
    yield Hypothesis(
        code=words.code,
        kind="fault",
        cells=_cells(model, [contrast]),
        summary=f"{words.topic} {ours} for us and {theirs} for {model.side}",
        evidence=f"{basis} in {_share(model, contrast)}.{_caveat([contrast])}",
        advice=words.advice,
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
    luck = luck_of_fit(model, contrasts, *spans)
    if luck > _MOST_LUCK:
        return
    ours, theirs = (distribution_text(model, span) for span in spans)
    our_degrees, their_degrees = (degrees_of(model, span) for span in spans)
    nouns = series(_NOUNS[each.quantities] for each in contrasts)
    evidence = f"Those give each side's {nouns} in {_share(model, contrasts[0])}."
    if any(residual_degrees(model, span) for span in spans):
        evidence += " The degrees of freedom are n less the number of coefficients."
    if any(span.is_fractional for span in spans):
        evidence += " Fractional degrees of freedom are Welch's or Satterthwaite's."
    is_certain = luck <= _MOST_LUCK_FOR_A and not any(each.assumed for each in contrasts)
    grade: Grade | None = "A" if is_certain else "C"
    if not model.inputs_agree:
        grade = None
        evidence += " The estimates or standard errors differ as well, so settle those first."
    yield Hypothesis(
        code="t_distribution",
        kind="convention",
        cells=_cells(model, contrasts),
        summary=f"we seem to use {ours}, and {model.side} {theirs}",
        evidence=evidence + _caveat(contrasts),
        advice=DISTRIBUTION_ADVICE,
        grade=grade,
        reason=f"we use {ours}, and {model.side} {theirs}",
        details={"subject_df": our_degrees, "reference_df": their_degrees},
    )


def _cells(model: Model, contrasts: list[Contrast]) -> dict[str, Positions]:
    return {name: model.rows[each.rows] for each in contrasts for name in each.quantities}


def _share(model: Model, contrast: Contrast) -> str:
    return model.comparison[contrast.quantities[0]].share(model.rows[contrast.rows])


def _caveat(contrasts: list[Contrast]) -> str:
    if any(each.assumed for each in contrasts):
        return " The files have no standard errors, so those that one side implies were used."
    return ""
