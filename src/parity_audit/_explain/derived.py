"""t, p and the interval ends, which follow from an estimate and its standard error."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from parity_audit._core.table import Mask, Positions
from parity_audit._explain.asymmetry import asymmetric_intervals
from parity_audit._explain.by_row import degrees_by_row
from parity_audit._explain.conventions import other_recipes
from parity_audit._explain.hypothesis import Hypothesis
from parity_audit._explain.inference import (
    INTERVALS,
    Contrast,
    contrasts,
    ingredients,
    is_one_recipe,
)
from parity_audit._explain.ledger import Ledger
from parity_audit._explain.model import NEGLIGIBLE, SOLVER_NOISE, Model

_SAME = 1e-6


def explain_derived(model: Model, ledger: Ledger) -> dict[str, Positions]:
    """Enters the causes, and returns the cells whose gap is only that of their row's estimate."""
    is_open = any(len(ledger.left(name, model.rows)) for name in ("p", *INTERVALS))
    found = contrasts(model) if is_open else []
    ledger.enter(_in_open_cells(each, ledger) for each in other_recipes(model, found))
    ledger.enter(_in_open_cells(each, ledger) for each in asymmetric_intervals(model))
    following = {name: model.rows[rows] for name, rows in _following(model, found).items()}
    for name, rows in following.items():
        ledger.enter(_inherited(model, ledger, name, ledger.left(name, rows)))
    open_rows = np.union1d(ledger.left("p", model.rows), ledger.left("ci_lo", model.rows))
    alone = np.setdiff1d(open_rows, following.get("p", ()))
    ledger.enter(_in_open_cells(each, ledger) for each in degrees_by_row(model, alone))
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
        if is_one_recipe(model, each) and not each.assumed:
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
        return model.moves > NEGLIGIBLE
    ours, theirs = model.numbers(quantity)
    return ~ours.matches(theirs, NEGLIGIBLE)
