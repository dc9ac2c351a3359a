"""Finding the rows that share one ratio."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from parity_audit._core.table import Floats, Positions

STEADY = 1e-4
"""Ratios are one constant if they vary by less than this part of their distance from 1."""

_NEARLY_STEADY = 1e-2
_FEWEST_NEARLY_STEADY = 3
_SHARP = 0.05
_MOST_GROUPS = 5
_SAMPLE = 1_000


class Constant(NamedTuple):
    """In logs, theirs over ours."""

    rows: Positions
    centre: float
    scatter: float
    blur: float
    """How far rounding leaves the centre open."""

    @property
    def text(self) -> str:
        """The ratio, with enough digits to show its distance from 1, and none that are noise."""
        known = -math.floor(math.log10(max(self.scatter, self.blur, 1e-7))) + 1
        digits = max(known, 3 - math.floor(math.log10(abs(self.centre))))
        return f"{np.exp(self.centre):.{digits}g}"


def constants(rows: Positions, logs: Floats, blur: Floats) -> Iterator[Constant]:
    """All the rows if they share a ratio, or else the few large groups that do."""
    if not len(rows):
        return
    steadiness = _NEARLY_STEADY if len(rows) >= _FEWEST_NEARLY_STEADY else STEADY
    whole = _constant(rows, logs, blur, steadiness)
    if whole:
        yield whole
        return
    # A large group shows in a sample too, which spares most long tables the sorting.
    some = slice(None, None, max(len(rows) // _SAMPLE, 1))
    if len(rows) < 2 * _SAMPLE or any(_groups(rows[some], logs[some], blur[some])):
        yield from _groups(rows, logs, blur)


def _groups(rows: Positions, logs: Floats, blur: Floats) -> Iterator[Constant]:
    order = np.argsort(logs)
    rows, logs, blur = rows[order], logs[order], blur[order]
    apart = np.diff(logs) > STEADY * np.abs(logs[1:]) + blur[1:] + blur[:-1]
    edges = np.concatenate(([0], np.flatnonzero(apart) + 1, [len(rows)]))
    for index in np.flatnonzero(np.diff(edges) * _MOST_GROUPS >= len(rows)):
        part = slice(edges[index], edges[index + 1])
        # Among coarse numbers, some few will always seem to share a ratio.
        is_sharp = blur[part].max() <= 10 * STEADY * np.abs(logs[part]).min()
        group = _constant(np.sort(rows[part]), logs[part], blur[part], STEADY)
        if is_sharp and group:
            yield group


def _constant(rows: Positions, logs: Floats, blur: Floats, steadiness: float) -> Constant | None:
    low, high = float((logs - blur).max()), float((logs + blur).min())
    centre, scatter = (low + high) / 2, max(low - high, 0)
    sharp_rows = np.count_nonzero(blur <= _SHARP * abs(centre))
    if sharp_rows < min(2, len(logs)) or scatter > steadiness * abs(centre):
        return None
    return Constant(rows, centre, scatter, blur=max(high - low, 0) / 2)
