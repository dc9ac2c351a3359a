"""t, p and the interval ends, which follow from an estimate and its standard error."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from parity_audit._core.table import Mask, Positions
from parity_audit._explain.blurred import CLEAR, Blurred, Sides
from parity_audit._explain.conventions import other_recipes
from parity_audit._explain.hypothesis import Hypothesis
from parity_audit._explain.inference import INTERVALS, Contrast, contrasts, ingredients
from parity_audit._explain.ledger import Ledger
from parity_audit._explain.model import SOLVER_NOISE, Model

_SAME = 1e-6
_MOST_SKEW = 0.5


def explain_derived(model: Model, ledger: Ledger) -> dict[str, Positions]:
    """Enters the causes, and returns the cells whose gap is only that of their row's estimate."""
    is_open = any(len(ledger.left(name, model.rows)) for name in ("p", *INTERVALS))
    found = contrasts(model) if is_open else []
    ledger.enter(_in_open_cells(each, ledger) for each in other_recipes(model, found))
    ledger.enter(_in_open_cells(each, ledger) for each in _asymmetric_intervals(model))
    following = {name: model.rows[rows] for name, rows in _following(model, found).items()}
    for name, rows in following.items():
        ledger.enter(_inherited(model, ledger, name, ledger.left(name, rows)))
    return following


def _in_open_cells(hypothesis: Hypothesis, ledger: Ledger) -> Hypothesis:
    cells = {name: ledger.left(name, rows) for name, rows in hypothesis.cells.items()}
    return replace(hypothesis, cells=cells)


def _following(model: Model, found: list[Contrast]) -> dict[str, Mask]:
    """Where both sides make a quantity in the same way."""
    ours, theirs = ingredients(model)
    following = dict.fromkeys(INTERVALS, ours.reach.matches(theirs.reach, _SAME))
    if model.errors.known.any():
        t = model.numbers("t")
        following["t"] = t.ours.matches(ours.t, _SAME) & t.theirs.matches(theirs.t, _SAME)
    else:
        # Without standard errors, an interval follows if it keeps its place about the estimate.
        for name in INTERVALS:
            ends = model.numbers(name).ratio
            following[name] = following[name] | ends.matches(model.estimates.ratio, SOLVER_NOISE)
    for each in found:
        if each.same_variant and each.same_distribution and not each.assumed:
            following |= dict.fromkeys(each.quantities, each.rows)
    return following


def _inherited(model: Model, ledger: Ledger, name: str, rows: Positions) -> Iterator[Hypothesis]:
    """A cell takes the cause of its row, unless part of that row's gap is unexplained."""
    sources = ("estimate", "se") if model.errors.known.any() else ("estimate", "t")
    unexplained = [ledger.left(source, model.rows[_matter(model, source)]) for source in sources]
    rows = np.setdiff1d(rows, np.concatenate(unexplained))
    inherited = [each for source in sources for each in ledger.by_cause(source, rows).items()]
    # Where two causes meet in a cell, the one that no budget should cover comes first.
    for cause, cells in sorted(inherited, key=lambda each: each[0].lead.grade is not None):
        yield replace(cause.lead, cells={name: ledger.left(name, cells)})


def _matter(model: Model, quantity: str) -> Mask:
    """The rows in which a gap is more than a solver's noise."""
    if quantity == "estimate":
        return model.moves > SOLVER_NOISE / 10
    ours, theirs = model.numbers(quantity)
    return ~ours.matches(theirs, SOLVER_NOISE / 10)


def _asymmetric_intervals(model: Model) -> Iterator[Hypothesis]:
    low, high = model.numbers("ci_lo"), model.numbers("ci_hi")
    rows = low.known & high.known & model.estimates.known
    if np.count_nonzero(rows) < 2 or model.moves.max() > SOLVER_NOISE:
        return
    low, high, estimates = low.take(rows), high.take(rows), model.estimates.take(rows)
    skews = Sides(*map(_skew, low, estimates, high))
    symmetric = [bool((skew.size <= skew.blur + _SAME).all()) for skew in skews]
    skew = skews.theirs if symmetric[0] else skews.ours
    if sum(symmetric) != 1 or np.mean(skew.size > CLEAR * skew.blur + _SAME) < 0.5:
        return
    # A profile moves both ends, and keeps about the same width. A slip in one end does neither.
    widths = Sides(high.ours.minus(low.ours), high.theirs.minus(low.theirs))
    both_move = (low.shift.size > low.shift.blur + _SAME * widths.ours.size) & (
        high.shift.size > high.shift.blur + _SAME * widths.ours.size
    )
    if both_move.mean() < 0.5 or not widths.ours.matches(widths.theirs, _MOST_SKEW).all():
        return
    whose = f"{model.side}'s" if symmetric[0] else "our"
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
