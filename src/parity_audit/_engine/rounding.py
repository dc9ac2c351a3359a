"""Data files that only look rounded. They earn no pass, and support no tighter budget."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from parity_audit._core.table import Floats, Mask, Table
from parity_audit._engine.gaps import Gaps
from parity_audit._read.precision import COUNTS, Suspicion, suspect_rounding


class LostDigits(NamedTuple):
    table: Table
    suspicion: Suspicion
    hidden: Floats
    """In each joined row, the largest gap that this rounding could make or mask."""

    def advice(self, setting: str) -> str:
        return (
            f"{self.table.source} seems to have lost digits ({self.suspicion.cause}). "
            f"{self.suspicion.fix}, or accept the digits saved with {setting}."
        )


def lost_digits(gaps: Gaps) -> Iterator[LostDigits]:
    if gaps.metric.quantity in COUNTS:
        return
    pair = gaps.pair
    ours, theirs = pair.cells(gaps.metric.quantity)
    for table, column in ((pair.reference, theirs), (pair.subject, ours)):
        if (
            column.rounding is None
            and not table.stated_exact
            and (found := suspect_rounding(table))
        ):
            with np.errstate(all="ignore"):
                hidden = np.nan_to_num(found.half_units(column.values) / gaps.scale, posinf=0)
            yield LostDigits(table, found, hidden)


def rounding_behind(gaps: Gaps, rows: Mask) -> LostDigits | None:
    """The suspected rounding that would account for the gap in every one of these rows."""
    return next(
        (each for each in lost_digits(gaps) if (gaps.gap[rows] <= each.hidden[rows] * 1.01).all()),
        None,
    )


def supported_gaps(gaps: Gaps) -> Floats:
    """Each row's gap, but never less than either file's digits can show."""
    supported = gaps.visible
    for each in lost_digits(gaps):
        # Long numbers that match far inside the rounding show that the short ones are exact.
        near = gaps.gap[gaps.evidence] < each.hidden[gaps.evidence] / 100
        if not (near.all() and gaps.gap.any()):
            supported = np.maximum(supported, each.hidden)
    return supported
