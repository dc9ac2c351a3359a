"""Intervals that one side does not centre on the estimate."""

from collections.abc import Iterator

import numpy as np

from parity_audit._explain.blurred import CLEAR, Blurred, Sides
from parity_audit._explain.hypothesis import Hypothesis
from parity_audit._explain.inference import INTERVALS
from parity_audit._explain.model import SOLVER_NOISE, Model

_SAME = 1e-6
_SIMILAR_WIDTH = 0.5


def asymmetric_intervals(model: Model) -> Iterator[Hypothesis]:
    low, high = model.numbers("ci_lo"), model.numbers("ci_hi")
    rows = low.known & high.known & model.estimates.known
    if np.count_nonzero(rows) < 2 or model.moves.max() > SOLVER_NOISE:
        return
    low, high, estimates = low.take(rows), high.take(rows), model.estimates.take(rows)
    ours, theirs = map(_skew, low, estimates, high)
    if not _looks_profiled(low, high):
        return
    if _is_symmetric(ours) and _is_skewed(theirs):
        whose = f"{model.side}'s"
    elif _is_symmetric(theirs) and _is_skewed(ours):
        whose = "our"
    else:
        return
    yield Hypothesis(
        code="asymmetric_interval",
        kind="pattern",
        cells=dict.fromkeys(INTERVALS, model.rows[rows]),
        summary=f"{whose} intervals are not symmetric: they may be profile likelihood or bootstrap "
        "intervals, against Wald's",
        evidence="The estimates agree, and only the other side's intervals are centred on them.",
        advice="In R, confint() profiles a glm, and confint.default() gives Wald's intervals.",
        grade="C",
        reason=f"{whose} intervals may be profile likelihood or bootstrap intervals",
    )


def _skew(low: Blurred, estimate: Blurred, high: Blurred) -> Blurred:
    """How much longer an interval is above its estimate than below, as a part of its width."""
    return high.minus(estimate).minus(estimate.minus(low)).over(high.minus(low))


def _is_symmetric(skew: Blurred) -> bool:
    return bool((skew.size <= skew.blur + _SAME).all())


def _is_skewed(skew: Blurred) -> bool:
    return bool(np.mean(skew.size > CLEAR * skew.blur + _SAME) >= 0.5)


def _looks_profiled(low: Sides, high: Sides) -> bool:
    """A profile moves both ends, and keeps about the same width. A slip in one end does not."""
    ours, theirs = map(Blurred.minus, high, low)
    both_move = ~low.ours.matches(low.theirs, _SAME) & ~high.ours.matches(high.theirs, _SAME)
    return bool(both_move.mean() >= 0.5 and ours.matches(theirs, _SIMILAR_WIDTH).all())
