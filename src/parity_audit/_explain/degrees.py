"""The degrees of freedom that were solved for: their value, and whether luck could give them."""

import numpy as np

from parity_audit._explain.inference import Contrast
from parity_audit._explain.model import Model
from parity_audit._explain.recipes import Recipe
from parity_audit._explain.student import Span

_SIZES_OF_A_GAP = 3
"""Where nothing is solved for, a gap with another cause could have had many other sizes."""


def luck_of_fit(model: Model, contrasts: list[Contrast], ours: Span, theirs: Span) -> float:
    """The chance that gaps of this size, with another cause, would fit a distribution too."""
    apart = abs(ours.middle - theirs.middle)
    our_luck = _luck_of_side(model, [each.ours for each in contrasts], ours, apart)
    their_luck = _luck_of_side(model, [each.theirs for each in contrasts], theirs, apart)
    # Either side may be the one that is simply wrong.
    return max(our_luck, their_luck)


def _luck_of_side(model: Model, recipes: list[Recipe], span: Span, apart: float) -> float:
    lucks = np.minimum(np.concatenate([each.widths for each in recipes]) / apart, 1)
    if span.is_normal or residual_degrees(model, span):
        return float(lucks.prod()) / _SIZES_OF_A_GAP
    # One row is spent on solving for the degrees of freedom, unless few values were possible.
    guesses = 1 / lucks.min()
    if span.whole_degrees:
        guesses = min(guesses, max(apart / span.middle**2, 1))
    return float(lucks.prod() * guesses)


def residual_degrees(model: Model, span: Span) -> int | None:
    """n − k, if the files show both and it fits."""
    return next((each for each in model.residual_degrees if each in span.whole_degrees), None)


def degrees_of(model: Model, span: Span) -> float | None:
    """None for the normal."""
    if span.is_normal:
        return None
    degrees = 1 / span.middle
    return residual_degrees(model, span) or round(degrees, None if span.whole_degrees else 2)


def distribution_text(model: Model, span: Span) -> str:
    degrees = degrees_of(model, span)
    if degrees is None:
        return "the normal distribution"
    is_open = len(span.whole_degrees) > 1 and not residual_degrees(model, span)
    about = "about " if is_open else ""
    unit = "degree" if degrees == 1 else "degrees"
    return f"Student's t with {about}{degrees} {unit} of freedom"
