"""What must be the same rather than close: signs, bands, stars and significance."""

from typing import NamedTuple

import numpy as np

from parity_audit._core.table import Column, Floats, Mask, Positions, Table
from parity_audit._join.pair import Pair
from parity_audit._registry.model import Bands

STAR_CONVENTIONS = ((0.1, 0.05, 0.01), (0.05, 0.01, 0.001))
NO_BAND = -1

_SIGNIFICANT_P = 0.05
_SIGNIFICANT_Z = 1.959963984540054
# Slightly inside, so that 0.04 printed to two decimals stays clear of 0.045 and beyond.
_INSIDE = 1 - 1e-9


class Sameness(NamedTuple):
    """Over the joined rows: which could be compared, and which differ."""

    compared: Mask
    differs: Mask
    classes: tuple[Positions, Positions] | None = None
    """For the subject and the reference, each row's band, stars, or 1 if it is significant."""


class _Range(NamedTuple):
    """For each row, the least and the greatest of what a side may stand for."""

    low: Floats
    high: Floats

    def misses(self, other: "_Range") -> Mask:
        return (self.high < other.low) | (other.high < self.low)


def same_signs(pair: Pair) -> Sameness:
    ours, theirs = pair.cells("estimate")
    compared = pair.shared("estimate")
    opposite = ((ours.values < 0) & (theirs.values > 0)) | ((ours.values > 0) & (theirs.values < 0))
    return Sameness(compared, compared & opposite)


def same_bands(pair: Pair, bands: Bands) -> Sameness:
    """A printed value that straddles a cut counts as being in either band."""
    ours, theirs = (_bands_of(column, bands) for column in pair.cells(bands.quantity))
    neither_has_one = (ours.low == NO_BAND) & (theirs.low == NO_BAND)
    compared = pair.shared(bands.quantity) & ~neither_has_one
    classes = ours.low.astype(np.intp), theirs.low.astype(np.intp)
    return Sameness(compared, compared & ours.misses(theirs), classes)


def _bands_of(column: Column, bands: Bands) -> _Range:
    low, high = (np.searchsorted(bands.cuts, end, side="right") for end in _true_values(column))
    no_number = np.isnan(column.values)
    return _Range(np.where(no_number, NO_BAND, low), np.where(no_number, NO_BAND, high))


def _true_values(column: Column) -> _Range:
    if column.rounding is None and not column.bounds:
        return _Range(column.values, column.values)
    half_unit = 0.0 if column.rounding is None else column.rounding * _INSIDE
    low, high = column.values - half_unit, column.values + half_unit
    for row, bound in column.bounds.items():
        value = column.values[row]
        if bound == "<":
            low[row], high[row] = -np.inf, np.nextafter(value, -np.inf)
        else:
            low[row], high[row] = value, np.inf
    return _Range(low, high)


def same_significance(pair: Pair, moved: Mask) -> Sameness:
    """`moved` are the rows that differ by more than their printed digits."""
    ours, theirs = _significant(pair)
    flipped = same_signs(pair).differs & theirs
    compared = pair.shared("estimate")
    classes = ours.astype(np.intp), theirs.astype(np.intp)
    return Sameness(compared, compared & moved & (flipped | (ours != theirs)), classes)


def _significant(pair: Pair) -> tuple[Mask, Mask]:
    """For each side, at 5%: by p where both sides have one, else by t, else by estimate ÷ se."""
    has_p, has_t, has_se = (pair.shared(quantity) for quantity in ("p", "t", "se"))
    sides = zip(*(pair.cells(quantity) for quantity in ("estimate", "se", "t", "p")), strict=True)
    found = []
    for estimate, se, t, p in sides:
        by_ratio = has_se & (se.values > 0) & (np.abs(estimate.values) > _SIGNIFICANT_Z * se.values)
        by_t = np.where(has_t, np.abs(t.values) > _SIGNIFICANT_Z, by_ratio)
        found.append(np.where(has_p, p.values < _SIGNIFICANT_P, by_t))
    ours, theirs = found
    return ours, theirs


def stars_known(pair: Pair) -> tuple[Mask, Mask]:
    """For each side, the rows whose stars are printed or follow from p."""
    ours, theirs = (
        _is_number(stars) | _is_number(p)
        for stars, p in zip(_stars(pair), pair.cells("p"), strict=True)
    )
    return ours, theirs


def same_stars(pair: Pair, default_levels: tuple[float, ...]) -> Sameness:
    """Each side's stars, printed or taken from p, are read as a range of p-values.

    They differ when no one number of stars, at the same thresholds, fits both.
    """
    ours_known, theirs_known = stars_known(pair)
    compared = ours_known & theirs_known
    if not np.count_nonzero(compared):
        return Sameness(compared, compared)
    stated = pair.reference.star_levels or pair.subject.star_levels
    guesses = [stated or default_levels]
    if _keeps_levels_to_itself(pair.subject) != _keeps_levels_to_itself(pair.reference):
        guesses += STAR_CONVENTIONS
    tried = [_same_stars_at(pair, compared, stated or guess, guess) for guess in guesses]
    return min(tried, key=lambda sameness: np.count_nonzero(sameness.differs))


def _same_stars_at(
    pair: Pair, compared: Mask, levels: tuple[float, ...], guess: tuple[float, ...]
) -> Sameness:
    our_stars, their_stars = _stars(pair)
    our_p, their_p = pair.cells("p")
    ours = _p_values(our_stars, our_p, pair.subject.star_levels or guess)
    theirs = _p_values(their_stars, their_p, pair.reference.star_levels or guess)
    our_counts, their_counts = _star_counts(ours, levels), _star_counts(theirs, levels)
    both_printed = our_stars.reported & their_stars.reported
    apart = our_counts.misses(their_counts) | (both_printed & ours.misses(theirs))
    classes = our_counts.low.astype(np.intp), their_counts.low.astype(np.intp)
    return Sameness(compared, compared & apart, classes)


def _stars(pair: Pair) -> tuple[Column, Column]:
    """A table in which nothing is significant has no column of stars, unlike its twin."""
    ours, theirs = pair.cells("stars")
    if not pair.same_layout or _prints_stars(pair.subject) == _prints_stars(pair.reference):
        return ours, theirs
    our_estimates, their_estimates = pair.cells("estimate")
    if _prints_stars(pair.subject):
        return ours, _no_stars(their_estimates, ours.reported)
    return _no_stars(our_estimates, theirs.reported), theirs


def _no_stars(estimates: Column, rows: Mask) -> Column:
    """Only a printed estimate could have had stars."""
    printed = estimates.rounding is not None and estimates.rounding > 0
    return Column(np.zeros(len(rows)), rows & estimates.reported & printed)


def _prints_stars(table: Table) -> bool:
    return "stars" in table.columns and bool(table.columns["stars"].reported.any())


def _keeps_levels_to_itself(table: Table) -> bool:
    return _prints_stars(table) and not table.star_levels


def _is_number(column: Column) -> Mask:
    return column.reported & ~np.isnan(column.values)


def _p_values(stars: Column, p: Column, levels: tuple[float, ...]) -> _Range:
    """Those that the printed stars allow, or else the p column."""
    printed = _is_number(stars)
    from_p = _true_values(p)
    edges = np.array([np.inf, *levels, -np.inf])
    count = np.clip(np.nan_to_num(stars.values), 0, len(levels)).astype(np.intp)
    low = np.where(printed, edges[count + 1], from_p.low)
    high = np.where(printed, np.nextafter(edges[count], -np.inf), from_p.high)
    return _Range(low, high)


def _star_counts(p: _Range, levels: tuple[float, ...]) -> _Range:
    rising = -np.array(levels)
    fewest, most = np.searchsorted(rising, -p.high), np.searchsorted(rising, -p.low)
    return _Range(fewest.astype(np.float64), most.astype(np.float64))
