"""Gaps that come from reporting the wrong thing. They are mended, never budgeted."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from parity_audit._core.table import Floats, Mask, Positions
from parity_audit._explain.case import Case
from parity_audit._explain.hypothesis import Hypothesis

_NEAR = 1e-4
"""These guesses have no free integer, so they can allow for a solver's noise."""
_CLOSES = 1e-3
"""A guess must leave no more than this part of the gap."""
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


def not_numbers(case: Case, rows: Positions) -> Iterator[Hypothesis]:
    ours, theirs = case.values(rows)
    if len(odd := rows[~np.isfinite(ours) | ~np.isfinite(theirs)]):
        yield Hypothesis(
            "not_a_number",
            "fault",
            odd,
            "a fit may have failed, or the sides report different things: not both are numbers",
            f"NaN, infinity or text differs in {case.share(odd)}: {case.example(odd)}.",
            "No budget can hold such a gap. Mend the side that is wrong.",
        )


def wrong_scales(case: Case, rows: Positions) -> Iterator[Hypothesis]:
    ours, theirs = case.values(rows)
    blur, free = case.blur[rows], np.ones(len(rows), dtype=bool)
    for slip in (*_SLIPS, *_slips_across_columns(case, rows), *_units(ours, theirs)):
        if (hit := _matches(slip.guess(ours), ours, theirs, blur) & free).any():
            free &= ~hit
            yield Hypothesis(
                slip.code,
                "fault",
                rows[hit],
                f"{case.side}'s {case.noun} look like {slip.words}",
                f"That holds in {case.share(rows[hit])}: {case.example(rows[hit])}.",
                slip.advice,
            )
            if not free.any():
                return


def _slips_across_columns(case: Case, rows: Positions) -> Iterator[_Slip]:
    if not (other := {"estimate": "se", "se": "estimate"}.get(case.quantity)):
        return
    a, b = case.values(rows, other)
    exchanged = np.abs(case.values(rows)[0] - b) <= _NEAR * np.abs(b)
    yield _Slip(
        "swapped_columns",
        lambda _: np.where(exchanged, a, np.nan),
        "ours with estimate and standard error swapped",
        "Check the order in which each side writes its columns.",
    )
    if case.quantity == "se":
        words = "ours moved to or from the log scale by the delta method"
        up, down = (np.abs(np.exp(x) / y - 1) <= _NEAR for x, y in ((a, b), (b, a)))
        slope = np.where(up, b, np.where(down, 1 / a, np.nan))
        yield _Slip("log_scale", lambda ours: ours * slope, words)


def _units(ours: Floats, theirs: Floats) -> Iterator[_Slip]:
    powers = np.round(np.log10(theirs / ours))
    if len(powers := powers[(powers != 0) & (np.abs(powers) <= 12)]):
        power = int(np.median(powers))
        words = f"ours {'×' if power > 0 else '÷'} {10 ** abs(power):,}: another unit"
        yield _Slip("unit_scale", lambda ours: ours * 10.0**power, words)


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


def swapped_rows(case: Case, rows: Positions) -> Iterator[Hypothesis]:
    """Rows that hold each other's values."""
    if len(rows) < 2:
        return
    ours, theirs = case.values(rows)
    closeness = max(_NEAR / len(rows) ** 2, 1e-13) + min(float(case.blur[rows].max()), 1e-3)
    distinct = np.abs(ours - theirs) > 100 * closeness * np.abs(theirs)
    if not (moved := distinct & _found_in(ours, theirs, closeness)).any():
        return
    moved &= _found_in(theirs, ours, closeness)
    rows, ours, theirs = rows[moved], ours[moved], theirs[moved]
    if len(rows) < 2 or not np.allclose(np.sort(ours), np.sort(theirs), closeness, 0):
        return
    first, partner = (case.pair.name(int(rows[i])) for i in (0, np.abs(theirs - ours[0]).argmin()))
    yield Hypothesis(
        "swapped_rows",
        "fault",
        rows,
        f"rows look swapped: our {first} is {case.side}'s {partner}",
        f"Both sides have the same {case.noun} under other names in {case.share(rows)}: "
        f"{case.names(rows)}.",
        "Check the order in which each side pairs its names with its values.",
    )


def _found_in(values: Floats, pool: Floats, closeness: float) -> Mask:
    order, pool = np.argsort(values), np.sort(pool)
    sought = values[order]  # a search in order is several times quicker
    reach = closeness * np.abs(sought)
    next_up = pool[np.searchsorted(pool, sought - reach).clip(max=len(pool) - 1)]
    found = np.empty(len(values), dtype=bool)
    found[order] = np.abs(next_up - sought) <= reach
    return found
