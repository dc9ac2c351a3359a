"""Cells whose reference is within `zero` of zero, where a relative gap is not taken.

That is meant for noise. A p-value of 2e-67 is no noise, and must not hide behind it.
"""

import re
from typing import NamedTuple

import numpy as np

from parity_audit._core.table import Mask
from parity_audit._engine.gaps import Gaps

_NAME_OF_A_P = re.compile(
    r"(?<![a-z])p[-_. ]?val(ue)?s?(?![a-z])"  # LLR p-value, fit.f_pvalue or pvalues[0]
    r"|(?<![a-z])pr(ob)? ?[(>]"  # Prob (F-statistic) or Prob > F
    r"|(^|[./ ])p$",  # test.p, but not p[3], which may be a pressure
    re.IGNORECASE,
)


class NearZero(NamedTuple):
    absolute: Mask
    """The cells that were compared absolutely."""
    doubtful: Mask
    """They are over the relative limit, and nothing shows them to be noise."""
    escaped: Mask
    """The same, and the subject's value is above `zero`."""


def near_zero(gaps: Gaps, agreeing: Mask, limit: float, zero: float) -> NearZero | None:
    """Looks again at the cells that agree under a relative limit. None if none is near zero."""
    ours, theirs = gaps.pair.cells(gaps.metric.quantity)
    absolute = agreeing & (theirs.values <= zero) & (theirs.values >= -zero)
    if not np.count_nonzero(absolute):
        return None
    size = np.where(absolute, np.abs(theirs.values), 0)
    breach = absolute & ~gaps.rounded & (gaps.gap > limit * size)
    above_zero = np.abs(ours.values) > zero
    # A p of exactly 0 has underflowed, and any other that is as small agrees with it.
    if_a_p = (size > 0) | above_zero
    # Against an exact 0, such as a residual or a weight, there is no relative gap.
    otherwise = (size > 0) & ~_is_noise(gaps, zero)
    breach &= otherwise | _p_values_among(gaps, breach & if_a_p & ~otherwise)
    return NearZero(absolute, breach & ~above_zero, breach & above_zero)


def _p_values_among(gaps: Gaps, rows: Mask) -> Mask:
    """Outside a table of coefficients, only its name shows that a number is a p-value."""
    if gaps.metric.quantity == "p":
        return rows
    is_p = np.zeros(len(rows), dtype=bool)
    if gaps.metric.quantity == "estimate":
        ours, theirs = gaps.pair.cells("estimate")
        for row in np.flatnonzero(rows & (ours.values >= 0) & (theirs.values >= 0)).tolist():
            is_p[row] = bool(_NAME_OF_A_P.search(gaps.pair.name(row)))
    return is_p


def _is_noise(gaps: Gaps, zero: float) -> Mask:
    """By the row's standard error, or without one by the size of the quantity's other values."""
    _, theirs = gaps.pair.cells(gaps.metric.quantity)
    _, errors = gaps.pair.cells("se")
    others_are_larger = bool((np.abs(theirs.values) > zero).any())
    return np.where(errors.values > 0, errors.values > zero, others_are_larger)
