"""The same estimates, with standard errors that no one factor turns into each other."""

from collections.abc import Iterator

import numpy as np

from parity_audit._explain.blurred import CLEAR
from parity_audit._explain.hypothesis import Hypothesis
from parity_audit._explain.model import SOLVER_NOISE, Model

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
    ratio = model.errors.ratio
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
    yield Hypothesis(
        code="variance_estimator",
        kind="pattern",
        cells={"se": rows},
        summary=f"{model.side} may use another variance estimator: the estimates agree, and the "
        "standard errors differ row by row",
        evidence=f"{model.side}'s are {least:.5g} to {most:.5g} times ours in "
        f"{model.comparison['se'].share(rows)}, so no one factor fits.",
        advice=_USUAL_ONES,
        grade="C",
        reason=f"{model.side} may use another variance estimator",
        details={"least_ratio": least, "greatest_ratio": most},
    )
