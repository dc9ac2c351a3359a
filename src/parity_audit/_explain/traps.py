"""What happens to numbers on their way between languages."""

from collections.abc import Callable, Iterator

import numpy as np

from parity_audit._core.table import Column, Floats, Mask
from parity_audit._core.words import counted
from parity_audit._engine.gaps import measure
from parity_audit._explain.case import Case
from parity_audit._explain.diagnose import diagnose
from parity_audit._join.pair import Pair
from parity_audit._registry.model import Metric

_Trap = Callable[[Column, Column, Mask], str | None]
"""Given the column that may have suffered, the intact one, and the rows that differ."""


def causes_of_drift(pair: Pair, quantity: str, failed: Mask) -> Iterator[str]:
    """The pair's subject is the fresh file."""
    fresh, recorded = pair.cells(quantity)
    rows, named = counted(int(failed.sum()), "row"), False
    with np.errstate(all="ignore"):
        for trap in (_text, _zero_for_missing, _factor_codes, _single, _decimals, _shifted):
            for whose, columns in (("fresh", (fresh, recorded)), ("recorded", (recorded, fresh))):
                if words := trap(*columns, failed):
                    named = True
                    yield f"{quantity} differs in {rows}, and the {whose} values look {words}"
                    break
    gaps = measure(pair, Metric("rel", quantity), 0)
    numeric = failed & gaps.evidence & np.isfinite(gaps.gap)
    if not named and numeric.any() and not pair.subject.by_path:
        found = diagnose(Case(gaps, (), numeric, numeric, ())).causes
        yield from (each.summary for each in found if each.kind in ("fault", "convention"))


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
        ranks = np.unique(levels, return_inverse=True)[1]
        if ranks.any() and any((codes == ranks + first).all() for first in (0, 1)):
            return "like factor codes: in R, convert with as.numeric(as.character(x))"
    return None


def _numbers(suspect: Column, intact: Column, failed: Mask) -> tuple[Floats, Floats]:
    rows = failed & np.isfinite(suspect.values) & np.isfinite(intact.values)
    return suspect.values[rows], intact.values[rows]


def _single(suspect: Column, intact: Column, failed: Mask) -> str | None:
    short, full = _numbers(suspect, intact, failed)
    single = full.astype(np.float32)
    # A single is saved with all its digits, or with the fewest that identify it.
    exact = np.isclose(short, single, rtol=1e-14, atol=0)
    if len(short) and (exact | (short == single.astype(str).astype(np.float64))).all():
        return "cut to single precision: store them as doubles (in Stata, the `double` option)"
    return None


def _decimals(suspect: Column, intact: Column, failed: Mask) -> str | None:
    short, full = _numbers(suspect, intact, failed)
    for digits in range(2, 9) if short.any() else ():
        cuts = np.round(full, digits), np.trunc(full * 10**digits) / 10**digits
        if any(np.allclose(short, cut, rtol=1e-14, atol=0) for cut in cuts):
            usual = ", as jsonlite does without `digits = NA`" if digits == 4 else ""
            return f"cut to {digits} decimals{usual}"
    return None


def _shifted(suspect: Column, intact: Column, failed: Mask) -> str | None:
    """Each row holds the value of the one before, except for one that fills the hole."""
    moved = failed[1:] & np.isclose(suspect.values[1:], intact.values[:-1], rtol=1e-9, atol=0)
    if int(moved.sum()) >= max(2, int(failed.sum()) - 1):
        return "shifted by one place against the others: check for 0-based against 1-based indices"
    return None
