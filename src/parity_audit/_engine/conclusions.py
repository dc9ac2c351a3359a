"""What must be the same rather than close: exact quantities, stars, signs and bands."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from parity_audit._core.table import Column, Floats, Mask, Positions, Table
from parity_audit._core.words import budget_text, value_text
from parity_audit._engine.gaps import measure
from parity_audit._join.pair import Pair
from parity_audit._registry.model import Bands, Metric

STAR_CONVENTIONS = ((0.1, 0.05, 0.01), (0.05, 0.01, 0.001))


class Sameness(NamedTuple):
    """Over the joined rows: which could be compared, which differ, and each side's words."""

    compared: Mask
    differs: Mask
    words: Callable[[int], tuple[str, str]]


def same_values(pair: Pair, quantity: str, star_levels: tuple[float, ...]) -> Sameness:
    if quantity == "stars":
        return same_stars(pair, star_levels)
    gaps = measure(pair, Metric("abs", quantity), zero=0)
    ours, theirs = pair.cells(quantity)
    return Sameness(
        gaps.compared,
        ~gaps.within(0),
        lambda row: (cell_text(ours, row), cell_text(theirs, row)),
    )


def cell_text(column: Column, row: int) -> str:
    return column.bounds.get(row, "") + value_text(column.cell(row))


def same_signs(pair: Pair) -> Sameness:
    ours, theirs = pair.cells("estimate")
    compared = pair.shared("estimate")
    differs = compared & (np.sign(ours.values) * np.sign(theirs.values) < 0)
    return Sameness(compared, differs, lambda row: (cell_text(ours, row), cell_text(theirs, row)))


def same_bands(pair: Pair, bands: Bands) -> Sameness:
    """A printed value that straddles a cut counts as being in either band."""
    columns = pair.cells(bands.quantity)
    compared = pair.shared(bands.quantity)
    if bands.rows:
        compared &= pair.matching(bands.rows)
    (a_low, a_high), (b_low, b_high) = (
        [np.searchsorted(bands.cuts, end, side="right") for end in _ends(column)]
        for column in columns
    )
    a_none, b_none = (np.isnan(column.values) for column in columns)
    differs = (a_high < b_low) | (b_high < a_low) | (a_none != b_none)

    def words(row: int) -> tuple[str, str]:
        a, b = (
            f"{_near(column, row, bands)} ({'no band' if none[row] else bands.labels[band[row]]})"
            for column, none, band in zip(columns, (a_none, b_none), (a_low, b_low), strict=True)
        )
        return a, b

    compared &= ~(a_none & b_none)
    return Sameness(compared, compared & differs, words)


def _near(column: Column, row: int, bands: Bands) -> str:
    """Four digits, unless it takes more to show which side of a cut the value is on."""
    short = float(f"{column.values[row]:.4g}")
    clear = np.isfinite(short) and not np.isclose(bands.cuts, short, rtol=1e-3, atol=0).any()
    return value_text(short) if clear and row not in column.bounds else cell_text(column, row)


def _ends(column: Column) -> tuple[Floats, Floats]:
    """The least and the greatest true value that each cell may stand for."""
    if column.rounding is None and not column.bounds:
        return column.values, column.values
    # Slightly inside, so that 0.04 printed to two decimals stays clear of 0.045 and beyond.
    half_unit = 0.0 if column.rounding is None else column.rounding * (1 - 1e-9)
    low, high = column.values - half_unit, column.values + half_unit
    for row, bound in column.bounds.items():
        value = column.values[row]
        below, above = (-np.inf, np.nextafter(value, -np.inf)), (value, np.inf)
        low[row], high[row] = below if bound == "<" else above
    return low, high


class _Significance(NamedTuple):
    """The p-values that a side's stars or p column allow."""

    known: Mask
    low: Floats
    high: Floats


def same_stars(pair: Pair, default: tuple[float, ...]) -> Sameness:
    """Each side's stars, printed or taken from p, are read as a range of p-values.

    They differ when no one number of stars, at the same thresholds, fits both.
    """
    stars, p = pair.cells("stars"), pair.cells("p")
    tables = pair.subject, pair.reference
    stated = pair.reference.star_levels or pair.subject.star_levels
    unstated = [_prints_stars(table) and not table.star_levels for table in tables]
    if any(unstated) and not all(unstated):
        # A table that does not state its thresholds is tried at each usual set.
        guesses = list(dict.fromkeys([stated or default, *STAR_CONVENTIONS]))
    else:
        guesses = [stated or default]

    if not all(a.reported.any() or b.reported.any() for a, b in zip(stars, p, strict=True)):
        nothing = np.zeros(len(pair), dtype=bool)
        return Sameness(nothing, nothing, lambda _: ("", ""))

    def at(guess: tuple[float, ...]) -> Sameness:
        levels = stated or guess
        a, b = (_significance(stars[i], p[i], tables[i].star_levels or guess) for i in range(2))
        compared = a.known & b.known
        fewest_a, most_a, fewest_b, most_b = (
            _count(ends, levels) for ends in (a.high, a.low, b.high, b.low)
        )
        apart = (most_a < fewest_b) | (most_b < fewest_a)
        if all(map(_prints_stars, tables)):
            apart |= stars[0].reported & stars[1].reported & ((a.high < b.low) | (b.high < a.low))

        def words(row: int) -> tuple[str, str]:
            return (
                _stars_text(stars[0], p[0], row, int(fewest_a[row])),
                _stars_text(stars[1], p[1], row, int(fewest_b[row])),
            )

        return Sameness(compared, compared & apart, words)

    return min(map(at, guesses), key=lambda found: int(found.differs.sum()))


def _prints_stars(table: Table) -> bool:
    return "stars" in table.columns and bool(table.columns["stars"].reported.any())


def _count(p: Floats, levels: tuple[float, ...]) -> Positions:
    return np.searchsorted(-np.array(levels), -p)


def _significance(stars: Column, p: Column, levels: tuple[float, ...]) -> _Significance:
    low, high = _ends(p)
    printed = stars.reported & ~np.isnan(stars.values)
    if printed.any():
        edges = np.array([np.inf, *levels, -np.inf])
        count = np.clip(np.nan_to_num(stars.values), 0, len(levels)).astype(np.intp)
        low = np.where(printed, edges[count + 1], low)
        high = np.where(printed, np.nextafter(edges[count], -np.inf), high)
    return _Significance(printed | (p.reported & ~np.isnan(p.values)), low, high)


def _stars_text(stars: Column, p: Column, row: int, from_p: int) -> str:
    if stars.reported[row] and np.isfinite(stars.values[row]):
        return "*" * min(int(stars.values[row]), 9) or "no stars"
    return f"{'*' * from_p or 'no stars'} (p = {cell_text(p, row)})"


def cuts_text(bands: Bands) -> str:
    return ", ".join(map(budget_text, bands.cuts))
