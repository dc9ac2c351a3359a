"""Gaps that come from the files or the data rather than from the method."""

from collections.abc import Iterator

import numpy as np

from parity_audit._core.table import Floats, Mask, Positions
from parity_audit._core.words import gap_text, value_text
from parity_audit._engine.rounding import rounding_behind
from parity_audit._explain.case import VISIBLE, Case
from parity_audit._explain.hypothesis import Hypothesis

_NEGLIGIBLE = 1e-6
_FEW_ROWS = 50
_TELLING_DIGITS = range(3, 10)


def lost_precision(case: Case, rows: Positions) -> Iterator[Hypothesis]:
    chosen = np.zeros(len(case.pair), dtype=bool)
    chosen[rows] = True
    tables = case.pair.subject, case.pair.reference
    if found := rounding_behind(case.relative, chosen):
        table, cause, fix = found.table, found.suspicion.cause, found.suspicion.fix
    else:
        ours, theirs = case.values(rows)
        causes = _shortened(ours, theirs), _shortened(theirs, ours)
        suspects = [(t, c) for t, c in zip(tables, causes, strict=True) if c and not t.stated_exact]
        if not suspects:
            return
        (table, cause), fix = suspects[0], "Save the numbers as doubles, with every digit"
    whose = "our" if table is tables[0] else f"{case.side}'s"
    yield Hypothesis(
        "single_precision" if cause == "single precision" else "rounded",
        "fault",
        rows,
        f"{whose} file seems to have lost digits ({cause})",
        f"The rounding of {table.source} accounts for the gap in {case.share(rows)}: "
        f"{case.example(rows)}.",
        f"{fix}, or accept the digits saved with rounded = true on that side.",
    )


def _shortened(short: Floats, full: Floats) -> str | None:
    """How `short` was cut from `full`, in a file too small to betray its rounding by itself."""
    if len(short) > _FEW_ROWS:
        return None
    if np.allclose(short, full.astype(np.float32), rtol=1e-14, atol=0):
        return "single precision"
    values = list(zip(short.tolist(), full.tolist(), strict=True))
    if any(float(f"{b:.10g}") == b or abs(a - b) > 1e-3 * abs(b) for a, b in values):
        return None
    for digits in _TELLING_DIGITS:
        if all(float(f"{a:.2g}") != a == round(b, digits) for a, b in values):
            return f"rounded to {digits} decimals"
        if all(float(f"{a:.2g}") != a == float(f"{b:.{digits}g}") for a, b in values):
            return f"{digits} significant digits"
    return None


def near_zero(case: Case, rows: Positions) -> Iterator[Hypothesis]:
    """Only a relative gap can be inflated."""
    if case.budgets and all(each.budget.metric.kind != "rel" for each in case.budgets):
        return
    if not len(rows := rows[_negligible(case, rows)]):
        return
    ours, theirs = case.values(rows)
    distance, size = float(np.abs(ours - theirs).max()), float(np.abs(theirs).max())
    relative = gap_text(float(case.relative.gap[rows].max()))
    yield Hypothesis(
        "near_zero",
        "near_zero",
        rows,
        f"a near-zero reference seems to inflate the relative gap: {case.side} differs from us by "
        f"only {gap_text(distance)}",
        f"{case.side} is within {gap_text(size)} of zero in {case.share(rows)}, where dividing by "
        f"it gives a gap of up to {relative}: {case.example(rows)}.",
        "Bound these rows by their absolute gap.",
        "both sides are near zero here, where a relative gap means nothing",
        {"absolute_gap": distance, "largest_reference": size},
    )


def _negligible(case: Case, rows: Positions) -> Mask:
    """Tiny beside the row's standard error or, without one, beside the other rows."""
    ours, theirs = case.values(rows)
    distance, size = np.abs(ours - theirs), np.abs(theirs)
    everything = np.abs(case.pair.cells(case.quantity)[1].values)
    largest = float(everything[np.isfinite(everything)].max(initial=0))
    exact_zero = (ours == 0) & (size <= _NEGLIGIBLE / 100)
    yardstick = min(largest, 1.0)
    tiny: Mask = exact_zero | ((distance <= _NEGLIGIBLE * yardstick) & (size <= 1e-4 * yardstick))
    if case.quantity == "se":
        tiny &= ours == 0
    elif case.quantity == "estimate":
        error = np.fmin(*case.values(rows, "se"))
        tiny = np.where(error > 0, (distance <= 1e-4 * error) & (size <= 1e-3 * error), tiny)
    divided: Mask = np.broadcast_to(case.relative.scale, len(case.pair))[rows] == size
    return tiny & (size > 0) & divided


def different_samples(case: Case, rows: Positions) -> Iterator[Hypothesis]:
    """Where the estimates agree, the sample is the same and only the counting differs."""
    ours, theirs = _sizes(case, rows)
    a, b = case.values(rows, "estimate")
    differs = (np.abs(ours - theirs) > 0) & ~(np.abs(a - b) <= VISIBLE * np.abs(b))
    if case.quantity == "n" or not differs.any():
        return
    our_n, their_n = (value_text(float(sizes[differs][0])) for sizes in (ours, theirs))
    yield Hypothesis(
        "different_n",
        "fault",
        rows[differs],
        f"the samples may differ: n is {our_n} for us and {their_n} for {case.side}",
        f"Both n and the {case.noun} differ in {case.share(rows[differs])}.",
        "Check how each side drops missing values, lags and singletons, and fit the same rows.",
    )


def _sizes(case: Case, rows: Positions) -> Iterator[Floats]:
    """Each side's n in these rows, or the one n of its file."""
    for column in case.pair.cells("n"):
        stated = column.values[column.reported]
        only = stated[0] if len(stated) and stated.min() == stated.max() else np.nan
        yield np.where(column.reported[rows], column.values[rows], only)
