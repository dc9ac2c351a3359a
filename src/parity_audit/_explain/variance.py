"""The same estimates, with standard errors that no one factor turns into each other."""

from collections.abc import Iterator

import numpy as np

from parity_audit._explain.blurred import CLEAR
from parity_audit._explain.hypothesis import Hypothesis
from parity_audit._explain.model import NEGLIGIBLE, SOLVER_NOISE, Model
from parity_audit._rules.choose import DERIVED_QUANTITIES

_LEAST_SHARE = 0.75
_LARGEST_RATIO = 30
_UNSTEADY = 0.02
"""Ratios differ row by row if they vary by more than this part of their distance from 1."""
_USUAL_ONES = (
    "The usual ones are classical, robust (HC0 to HC3), clustered, Newey-West (HAC) and bootstrap, "
    "and for a likelihood the observed or expected information or the outer product of gradients. "
    "The numbers cannot tell which: look up the default of each side."
)


def other_variance_estimator(model: Model) -> Iterator[Hypothesis]:
    ratio = model.spreads.ratio
    usable = model.estimates.known & ratio.known & (ratio.values > 0)
    if np.count_nonzero(usable) < 2:
        return
    logs, blur = np.log(ratio.values[usable]), ratio.relative_blur[usable]
    largest = float((np.abs(logs) - blur).max())
    if not SOLVER_NOISE < largest < np.log(_LARGEST_RATIO):
        return
    # Estimates that differ would carry the standard errors with them.
    if model.moves.max() > min(largest / CLEAR, CLEAR * SOLVER_NOISE):
        return
    differs = np.abs(logs) > blur + SOLVER_NOISE * largest
    # A row with too few digits to show a gap does not count against the others.
    agrees = ~differs & (blur < np.median(np.abs(logs[differs])) / CLEAR)
    count = np.count_nonzero(differs)
    if count < max(2, _LEAST_SHARE * np.count_nonzero(differs | agrees)):
        return
    if (logs - blur).max() - (logs + blur).min() <= _UNSTEADY * largest:
        return
    rows = model.rows[usable][differs]
    least, most = float(np.exp(logs.min())), float(np.exp(logs.max()))
    shown_by = ["se"]
    if not model.errors.known.any():
        shown_by = [name for name in DERIVED_QUANTITIES if model.numbers(name).known.any()]
    yield Hypothesis(
        code="variance_estimator",
        kind="pattern",
        cells=dict.fromkeys(shown_by, rows),
        summary=f"{model.side} may use another variance estimator: the estimates agree, and the "
        "standard errors differ row by row",
        evidence=f"{model.side}'s are {least:.5g} to {most:.5g} times ours in "
        f"{model.comparison[shown_by[0]].share(rows)}, so no one factor fits.",
        advice=_USUAL_ONES,
        grade="C",
        reason=f"{model.side} may use another variance estimator",
        details={"least_ratio": least, "greatest_ratio": most},
    )


def lone_error(model: Model) -> Iterator[Hypothesis]:
    """Context, since one row cannot tell another estimator from a factor or a mistake."""
    usable = model.estimates.known & model.errors.known
    ours, theirs = model.errors.take(usable)
    if len(ours.values) != 1 or ours.matches(theirs, SOLVER_NOISE).all():
        return
    if model.moves.max() <= NEGLIGIBLE:
        yield Hypothesis(
            code="only_se",
            kind="context",
            cells={"se": model.rows[usable]},
            summary=f"the estimate agrees, so {model.side} may use another variance estimator",
            evidence="With one row, a small-sample factor or a plain mistake would look the same.",
            advice=_USUAL_ONES,
        )
