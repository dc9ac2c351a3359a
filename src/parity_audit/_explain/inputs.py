"""Gaps that come from the files or the data rather than from the method."""

from collections.abc import Iterator

import numpy as np

from parity_audit._core.table import Column, Floats, Mask, Positions
from parity_audit._core.words import gap_text, value_text
from parity_audit._engine.rounding import rounding_behind
from parity_audit._explain.comparison import VISIBLE, Quantity
from parity_audit._explain.hypothesis import Hypothesis

_NEGLIGIBLE = 1e-6


def lost_precision(quantity: Quantity, rows: Positions) -> Iterator[Hypothesis]:
    """Rounding that accounts for every one of the rows."""
    if not _may_be_rounded(quantity, rows):
        return
    chosen = np.zeros(len(quantity.pair), dtype=bool)
    chosen[rows] = True
    found = rounding_behind(quantity.relative, chosen)
    if found is None:
        return
    whose = "our" if found.table is quantity.pair.subject else f"{quantity.side}'s"
    yield Hypothesis(
        code="single_precision" if found.suspicion.rule.single else "rounded",
        kind="fault",
        cells={quantity.name: rows},
        summary=f"{whose} file seems to have lost digits ({found.suspicion.cause})",
        evidence=f"The rounding of {found.table.source} accounts for the gap in "
        f"{quantity.share(rows)}: {quantity.example(rows)}.",
        advice=f"{found.suspicion.fix}, or accept the digits saved with rounded = true on that "
        "side.",
    )


def _may_be_rounded(quantity: Quantity, rows: Positions) -> bool:
    """A quick look at one row, since the search for a rule is slow."""
    first = quantity.numbers.take(rows[:1])
    if first.shift.blur.any():
        return bool(first.shift.size <= 2 * first.shift.blur)
    values = np.concatenate([side.values for side in first])
    is_single = np.isclose(values, values.astype(np.float32), rtol=1e-14, atol=0).any()
    return bool(is_single) or any(float(f"{value:.12g}") == value for value in values)


def lost_precision_in_some(quantity: Quantity, rows: Positions) -> Iterator[Hypothesis]:
    """For the rows that are left when a larger cause has taken its own."""
    shift = quantity.numbers.take(rows).shift
    within_blur = rows[shift.size <= shift.blur]
    if len(within_blur):
        yield from lost_precision(quantity, within_blur)


def near_zero(quantity: Quantity, rows: Positions) -> Iterator[Hypothesis]:
    rows = rows[_negligible(quantity, rows)]
    if not len(rows):
        return
    side = quantity.side
    ours, theirs = quantity.values(rows)
    distance, size = float(np.abs(ours - theirs).max()), float(np.abs(theirs).max())
    relative = gap_text(float(quantity.relative.gap[rows].max()))
    yield Hypothesis(
        code="near_zero",
        kind="near_zero",
        cells={quantity.name: rows},
        summary=f"a near-zero reference seems to inflate the relative gap: {side} differs from us "
        f"by only {gap_text(distance)}",
        evidence=f"{side} is within {gap_text(size)} of zero in {quantity.share(rows)}, where "
        f"dividing by it gives a gap of up to {relative}: {quantity.example(rows)}.",
        advice="Bound these rows by their absolute gap.",
        grade="B",
        reason="both sides are near zero here, where a relative gap means nothing",
        details={"absolute_gap": distance, "largest_reference": size},
    )


def _negligible(quantity: Quantity, rows: Positions) -> Mask:
    """Tiny beside the row's standard error or, without one, beside the other rows."""
    ours, theirs = quantity.values(rows)
    distance, size = np.abs(ours - theirs), np.abs(theirs)
    everything = quantity.numbers.theirs
    yardstick = min(float(everything.size[everything.known].max(initial=0)), 1.0)
    exact_zero = (ours == 0) & (size <= _NEGLIGIBLE / 100)
    tiny: Mask = exact_zero | ((distance <= _NEGLIGIBLE * yardstick) & (size <= 1e-4 * yardstick))
    if quantity.name == "se":
        tiny &= ours == 0
    elif quantity.name == "p":
        tiny = exact_zero  # a small p-value is no noise, though one may underflow
    elif quantity.name == "estimate":
        error = np.fmin(*quantity.comparison["se"].values(rows))
        tiny = np.where(error > 0, (distance <= 1e-4 * error) & (size <= 1e-3 * error), tiny)
    return tiny & (size > quantity.comparison.zero)


def different_samples(quantity: Quantity, rows: Positions) -> Iterator[Hypothesis]:
    """Where the estimates agree, the sample is the same and only the counting differs."""
    our_sizes, their_sizes = (_sizes(column, rows) for column in quantity.pair.cells("n"))
    estimates = quantity.comparison["estimate"].numbers.take(rows)
    same_estimates = estimates.ours.matches(estimates.theirs, VISIBLE)
    differs = (np.abs(our_sizes - their_sizes) > 0) & ~same_estimates
    if quantity.name == "n" or not differs.any():
        return
    our_n, their_n = (value_text(float(sizes[differs][0])) for sizes in (our_sizes, their_sizes))
    yield Hypothesis(
        code="different_n",
        kind="fault",
        cells={quantity.name: rows[differs]},
        summary=f"the samples may differ: n is {our_n} for us and {their_n} for {quantity.side}",
        evidence=f"Both n and the {quantity.noun} differ in {quantity.share(rows[differs])}.",
        advice="Check how each side drops missing values, lags and singletons, and fit the same "
        "rows.",
    )


def _sizes(column: Column, rows: Positions) -> Floats:
    """One side's n in these rows, or the one n of its file."""
    stated = column.values[column.reported]
    only = stated[0] if len(stated) and stated.min() == stated.max() else np.nan
    return np.where(column.reported[rows], column.values[rows], only)
