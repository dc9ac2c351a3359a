"""Cells, rows and conclusions in words."""

import numpy as np

from parity_audit._core.table import Column, Mask, Positions
from parity_audit._core.words import budget_text, cell_text, differing_texts, gap_text, value_text
from parity_audit._engine.conclusions import NO_BAND
from parity_audit._engine.outcome import Cell, Outcome
from parity_audit._join.advice import names_of
from parity_audit._join.pair import Pair
from parity_audit._registry.model import Bands
from parity_audit._rules.rule import SameBand, SameSignificance, SameStars

_MOST_STARS = 9


def joined_names(pair: Pair, rows: Mask | Positions) -> str:
    return names_of(pair.subject, pair.subject_rows[rows])


def cell_words(cell: Cell) -> str:
    values = " against ".join(differing_texts(cell.subject, cell.reference))
    return f"{cell.row} on side {cell.side}, with a gap of {gap_text(cell.gap)} ({values})"


def cuts_text(bands: Bands) -> str:
    return ", ".join(map(budget_text, bands.cuts))


def both_values(outcome: Outcome, row: int) -> tuple[str, str]:
    """The subject's and the reference's value, or the conclusion that each leads to."""
    if outcome.classes is None:
        return cells_text(outcome.pair, outcome.rule.quantity, row)
    ours, theirs = (int(classes[row]) for classes in outcome.classes)
    return _conclusion(outcome, row, 0, ours), _conclusion(outcome, row, 1, theirs)


def cells_text(pair: Pair, quantity: str, row: int) -> tuple[str, str]:
    ours, theirs = pair.cells(quantity)
    our_text, their_text = differing_texts(ours.cell(row), theirs.cell(row))
    return ours.bounds.get(row, "") + our_text, theirs.bounds.get(row, "") + their_text


def _conclusion(outcome: Outcome, row: int, side: int, found: int) -> str:
    """`side` is 0 for the subject and 1 for the reference."""
    rule, column = outcome.rule, outcome.pair.cells(outcome.rule.quantity)[side]
    if isinstance(rule, SameStars):
        return _stars(column, outcome.pair.cells("p")[side], row, found)
    if isinstance(rule, SameBand):
        label = "no band" if found == NO_BAND else rule.bands.labels[found]
        return f"{_beside_cuts(column, row, rule.bands)} ({label})"
    assert isinstance(rule, SameSignificance)
    return f"{cell_text(column, row)} ({'significant' if found else 'not significant'})"


def _stars(stars: Column, p: Column, row: int, from_p: int) -> str:
    if stars.reported[row] and np.isfinite(stars.values[row]):
        return "*" * min(int(stars.values[row]), _MOST_STARS) or "no stars"
    marks = "*" * from_p or "no stars"
    return f"{marks} (p = {cell_text(p, row)})" if p.reported[row] else marks


def _beside_cuts(column: Column, row: int, bands: Bands) -> str:
    """Four digits, unless it takes more to show which side of a cut the value is on."""
    short = float(f"{column.values[row]:.4g}")
    near_a_cut = np.isclose(bands.cuts, short, rtol=1e-3, atol=0).any()
    if near_a_cut or not np.isfinite(short) or row in column.bounds:
        return cell_text(column, row)
    return value_text(short)
