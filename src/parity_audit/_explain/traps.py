"""What happens to numbers on their way between languages."""

from collections.abc import Iterator, Mapping

import numpy as np

from parity_audit._core.table import Column, Mask
from parity_audit._core.words import counted
from parity_audit._explain.case import Case
from parity_audit._explain.comparison import Comparison
from parity_audit._explain.diagnose import Diagnosis
from parity_audit._join.pair import Pair
from parity_audit._read.precision import cut_from


def causes_of_drifts(pair: Pair, failed: Mapping[str, Mask]) -> Iterator[str]:
    """`failed` has the rows of each quantity that drifted. The pair's subject is the fresh file."""
    comparison = Comparison(pair, checked=np.ones(len(pair), dtype=bool), zero=0)
    cases = []
    for quantity, rows in failed.items():
        with np.errstate(all="ignore"):
            traps = list(_traps(pair, quantity, rows))
        yield from traps
        gaps = comparison[quantity].relative
        numeric = np.flatnonzero(rows & gaps.evidence & np.isfinite(gaps.gap))
        if not traps and len(numeric):
            cases.append(Case(quantity, rows=numeric, over=numeric))
    if cases and not pair.subject.by_path:
        leads = (cause.lead for cause in Diagnosis(comparison, cases).causes)
        yield from (lead.summary for lead in leads if lead.kind in ("fault", "convention"))


def _traps(pair: Pair, quantity: str, failed: Mask) -> Iterator[str]:
    """Each trap is given the column that may have suffered, the intact one, and the rows."""
    fresh, recorded = pair.cells(quantity)
    rows = counted(int(failed.sum()), "row")
    for trap in (_text, _zero_for_missing, _factor_codes, _lost_digits, _shifted):
        for whose, columns in (("fresh", (fresh, recorded)), ("recorded", (recorded, fresh))):
            words = trap(*columns, failed)
            if words:
                yield f"{quantity} differs in {rows}, and the {whose} values look {words}"
                break


def _text(suspect: Column, intact: Column, failed: Mask) -> str | None:
    texts = [row for row, cell in suspect.literals.items() if isinstance(cell, str)]
    if (failed & np.isfinite(intact.values))[texts].any():
        return "like numbers turned into text: check the column's type and decimal mark"
    return None


def _zero_for_missing(suspect: Column, intact: Column, failed: Mask) -> str | None:
    absent = np.isnan(intact.values)
    absent[list(intact.literals)] = False
    if (failed & absent & (suspect.values == 0)).any():
        return "like missing values turned into 0: check how NA, NaN and Stata's dot are passed on"
    return None


def _factor_codes(suspect: Column, intact: Column, failed: Mask) -> str | None:
    """R's as.numeric(factor(x)) gives each value's rank, among the values or among their texts."""
    rows = np.isfinite(suspect.values) & np.isfinite(intact.values)
    codes, values = suspect.values[rows], intact.values[rows]
    if np.count_nonzero(failed & rows) < 2 or (codes % 1).any():
        return None
    for levels in (values, np.array([f"{value:.15g}" for value in values.tolist()])):
        _, ranks = np.unique(levels, return_inverse=True)
        if ranks.any() and any((codes == ranks + first).all() for first in (0, 1)):
            return "like factor codes: in R, convert with as.numeric(as.character(x))"
    return None


def _lost_digits(suspect: Column, intact: Column, failed: Mask) -> str | None:
    rows = failed & np.isfinite(suspect.values) & np.isfinite(intact.values)
    if not (intact.values[rows] % 1).any():
        return None  # a count that falls from 189 to 180 has lost no digits
    found = cut_from(suspect.values[rows], intact.values[rows])
    return f"cut short ({found.cause}). {found.fix}" if found else None


def _shifted(suspect: Column, intact: Column, failed: Mask) -> str | None:
    """Each row holds the value of the one before, except for one that fills the hole."""
    moved = failed[1:] & np.isclose(suspect.values[1:], intact.values[:-1], rtol=1e-9, atol=0)
    if int(moved.sum()) >= max(2, int(failed.sum()) - 1):
        return "shifted by one place against the others: check for 0-based against 1-based indices"
    return None
