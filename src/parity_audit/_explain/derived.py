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


def explain_derived(model: Model, ledger: Ledger) -> None:
    """Enters the causes, and sets aside the cells that follow from a gap without one."""
    is_open = any(len(ledger.left(name, model.rows)) for name in ("p", *INTERVALS))
    found = contrasts(model) if is_open else []
    ledger.enter(_in_open_cells(each, ledger) for each in other_recipes(model, found))
    ledger.enter(_in_open_cells(each, ledger) for each in asymmetric_intervals(model))
    sources = ("estimate", "se") if model.errors.known.any() else ("estimate", "t")
    is_explained = ~np.logical_or(*(_lacks_cause(model, ledger, name) for name in sources))
    for name, follows in _following(model, found).items():
        rows = ledger.left(name, model.rows[follows & is_explained])
        ledger.enter(_inherited(ledger, name, rows, sources))
        ledger.set_aside(name, model.rows[follows])
    alone = max((ledger.left(name, model.rows) for name in ("p", *INTERVALS)), key=len)
    ledger.enter(_in_open_cells(each, ledger) for each in degrees_by_row(model, alone))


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


def _inherited(
    ledger: Ledger, name: str, rows: Positions, sources: tuple[str, str]
) -> Iterator[Hypothesis]:
    """The causes of the rows' estimates and errors, now claiming another quantity."""
    causes = [each for source in sources for each in ledger.by_cause(source, rows).items()]
    # Where two causes meet in a cell, one that no budget should cover comes first.
    faults = [(cause, cells) for cause, cells in causes if cause.lead.grade is None]
    others = [(cause, cells) for cause, cells in causes if cause.lead.grade is not None]
    for cause, cells in (*faults, *others):
        yield replace(cause.lead, cells={name: ledger.left(name, cells)})


def _lacks_cause(model: Model, ledger: Ledger, quantity: str) -> Mask:
    """The rows with an unexplained gap that is more than a solver's noise."""
    ours, theirs = model.numbers(quantity)
    matters = ~ours.matches(theirs, NEGLIGIBLE)
    if quantity == "estimate":
        matters = model.moves > NEGLIGIBLE
    return matters & np.isin(model.rows, ledger.left(quantity, model.rows), kind="table")
