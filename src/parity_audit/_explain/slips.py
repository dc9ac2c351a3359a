"""Gaps that come from reporting the wrong thing. They are mended, never budgeted."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from parity_audit._core.table import Floats, Mask, Positions
from parity_audit._explain.comparison import Quantity
from parity_audit._explain.hypothesis import Hypothesis

_NEAR = 1e-4
"""These guesses have no free integer, so they can allow for a solver's noise."""
_CLOSES = 1e-3
"""A guess must leave no more than this part of the gap."""
_MOST_SEARCHED = 1_000
_SAME_SCALE = "Report both sides on one scale."


class _Slip(NamedTuple):
    code: str
    guess: Callable[[Floats], Floats]
    """Their value, from ours."""
    words: str
    advice: str = _SAME_SCALE


_SQUARES = "Report the same one on both sides."
_SLIPS = (
    _Slip(
        "sign_flip",
        np.negative,
        "ours with the sign flipped",
        "Check the order of a difference, the base level and the coding of the outcome.",
    ),
    _Slip("variance", np.square, "ours squared: a variance against a standard error", _SQUARES),
    _Slip("variance", np.sqrt, "the roots of ours: a standard error against a variance", _SQUARES),
    _Slip("percent_scale", lambda ours: ours * 100, "ours × 100: percent against a fraction"),
    _Slip("percent_scale", lambda ours: ours / 100, "ours ÷ 100: a fraction against percent"),
    _Slip("log_scale", np.exp, "exp(ours): we report the log scale"),
    _Slip("log_scale", np.log, "log(ours): they report the log scale"),
    _Slip("log_scale", np.log10, "log10(ours): they report the log scale"),
    _Slip("log_scale", lambda ours: 10.0**ours, "10 to the power of ours: we report the log scale"),
    _Slip("reciprocal", np.reciprocal, "1 ÷ ours: a rate against a scale, or the like"),
)


def not_numbers(quantity: Quantity, rows: Positions) -> Iterator[Hypothesis]:
    ours, theirs = quantity.values(rows)
    odd = rows[~np.isfinite(ours) | ~np.isfinite(theirs)]
    if len(odd):
        yield Hypothesis(
            code="not_a_number",
            kind="fault",
            cells={quantity.name: odd},
            summary="a fit may have failed, or the sides report different things: not both are "
            "numbers",
            evidence=f"NaN, infinity or text differs in {quantity.share(odd)}: "
            f"{quantity.example(odd)}.",
            advice="No budget can hold such a gap. Mend the side that is wrong.",
        )


def wrong_scales(quantity: Quantity, rows: Positions) -> Iterator[Hypothesis]:
    ours, theirs = quantity.values(rows)
    blur, free = quantity.blur[rows], np.ones(len(rows), dtype=bool)
    for slip in (*_SLIPS, *_slips_across_columns(quantity, rows), *_units(ours, theirs)):
        hit = _matches(slip.guess(ours), ours, theirs, blur) & free
        if not hit.any():
            continue
        yield Hypothesis(
            code=slip.code,
            kind="fault",
            cells={quantity.name: rows[hit]},
            summary=f"{quantity.side}'s {quantity.noun} look like {slip.words}",
            evidence=f"That holds in {quantity.share(rows[hit])}: {quantity.example(rows[hit])}.",
            advice=slip.advice,
            mechanism=slip.words,
        )
        free &= ~hit
        if not free.any():
            return


def _slips_across_columns(quantity: Quantity, rows: Positions) -> Iterator[_Slip]:
    other = {"estimate": "se", "se": "estimate"}.get(quantity.name)
    if other is None:
        return
    ours, _ = quantity.values(rows)
    our_other, their_other = quantity.comparison[other].values(rows)
    exchanged = _is_near(ours, their_other)
    yield _Slip(
        "swapped_columns",
        lambda _: np.where(exchanged, our_other, np.nan),
        "ours with estimate and standard error swapped",
        "Check the order in which each side writes its columns.",
    )
    if quantity.name == "se":
        slope = np.where(_is_near(np.exp(their_other), our_other), 1 / our_other, np.nan)
        slope = np.where(_is_near(np.exp(our_other), their_other), their_other, slope)
        words = "ours moved to or from the log scale by the delta method"
        yield _Slip("log_scale", lambda errors: errors * slope, words)


def _is_near(values: Floats, targets: Floats) -> Mask:
    return np.abs(values - targets) <= _NEAR * np.abs(targets)


def _units(ours: Floats, theirs: Floats) -> Iterator[_Slip]:
    powers = np.round(np.log10(theirs / ours))
    powers = powers[(powers != 0) & (np.abs(powers) <= 12)]
    if len(powers):
        power = int(np.median(powers))
        words = f"ours {'×' if power > 0 else '÷'} {10 ** abs(power):,}: another unit"
        yield _Slip("unit_scale", lambda values: values * 10.0**power, words)


def _matches(guess: Floats, ours: Floats, theirs: Floats, blur: Floats) -> Mask:
    size, gap = np.abs(theirs), np.abs(ours - theirs)
    miss = np.abs(guess - theirs) - 3 * blur * size
    # 0 against 1 is exp(0), and means nothing.
    hit: Mask = (miss <= np.minimum(_NEAR * size, _CLOSES * gap)) & (ours * theirs != 0)
    if not hit.any():
        return hit
    hit &= 30 * blur * size < gap
    if 2 * np.count_nonzero(hit) <= len(hit):
        # Among many rows a few come near by luck, so a minority must come nearer.
        hit &= (miss <= _NEAR * size / len(hit)) & (blur * len(hit) <= 10 * _NEAR)
    return hit


def swapped_rows(quantity: Quantity, rows: Positions) -> Iterator[Hypothesis]:
    """Rows that hold each other's values."""
    if len(rows) < 2:
        return
    ours, theirs = quantity.values(rows)
    # Sorting a long table is worth it only if all its values may be there, in another order.
    if len(rows) > _MOST_SEARCHED and abs((ours - theirs).sum()) > _NEAR * np.abs(ours).mean():
        return
    closeness = max(_NEAR / len(rows) ** 2, 1e-13) + min(float(quantity.blur[rows].max()), 1e-3)
    distinct = np.abs(ours - theirs) > 100 * closeness * np.abs(theirs)
    moved = distinct & _found_in(ours, theirs, closeness)
    if not moved.any():
        return
    moved &= _found_in(theirs, ours, closeness)
    rows, ours, theirs = rows[moved], ours[moved], theirs[moved]
    if len(rows) < 2 or not np.allclose(np.sort(ours), np.sort(theirs), closeness, 0):
        return
    first = quantity.pair.name(int(rows[0]))
    partner = quantity.pair.name(int(rows[np.abs(theirs - ours[0]).argmin()]))
    yield Hypothesis(
        code="swapped_rows",
        kind="fault",
        cells={quantity.name: rows},
        summary=f"rows look swapped: our {first} is {quantity.side}'s {partner}",
        evidence=f"Both sides have the same {quantity.noun} under other names in "
        f"{quantity.share(rows)}: {quantity.comparison.names(rows)}.",
        advice="Check the order in which each side pairs its names with its values.",
    )


def _found_in(values: Floats, pool: Floats, closeness: float) -> Mask:
    order, pool = np.argsort(values), np.sort(pool)
    sought = values[order]  # a search in order is several times quicker
    reach = closeness * np.abs(sought)
    next_up = pool[np.searchsorted(pool, sought - reach).clip(max=len(pool) - 1)]
    found = np.empty(len(values), dtype=bool)
    found[order] = np.abs(next_up - sought) <= reach
    return found
