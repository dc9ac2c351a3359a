"""Refusals of bad input. No row is ever dropped to make a check pass."""

import math
from collections.abc import Hashable

import numpy as np
from numpy.typing import ArrayLike

from .sample import Codes, Floats, Mask, as_floats

_ROUNDING = 1e-12
_MAX_SHARE_AT_MINIMUM = 0.02
_MAX_GAP_OVER_MEDIAN = 0.05


def check_pairs(d: Floats, y: Floats) -> None:
    if d.size != y.size:
        raise ValueError(f"d and y must have the same length; got {d.size} and {y.size}.")
    for name, values in (("d", d), ("y", y)):
        if bad := np.count_nonzero(~np.isfinite(values)):
            raise ValueError(
                f"{name} has {bad} non-finite values (NaN or ±inf); remove those rows."
            )


def checked_weights(weights: ArrayLike | None, length: int) -> Floats:
    if weights is None:
        return np.ones(length)
    values = as_floats(weights)
    if values.size != length:
        raise ValueError(f"weights must have the same length as d ({length}); got {values.size}.")
    if not np.isfinite(values).all():
        raise ValueError("weights has non-finite values (NaN or ±inf).")
    if (values < 0).any():
        raise ValueError("weights must be nonnegative.")
    return values


def check_sample(d: Floats, y: Floats, boundary: float) -> None:
    """Refuse data on which `boundary` is not the lower edge of a continuous regressor."""
    if not math.isfinite(boundary):
        raise ValueError(f"boundary must be finite; got {boundary}.")
    check_pairs(d, y)
    if d.size == 0:
        raise ValueError("d and y are empty.")
    lowest = float(d.min())
    if lowest < 0:
        raise ValueError(f"d must be nonnegative; its minimum is {lowest}.")

    slack = _ROUNDING * max(1.0, lowest, abs(boundary))
    at_zero, at_minimum = abs(boundary) <= slack, abs(boundary - lowest) <= slack
    if not (at_zero or at_minimum):
        raise ValueError(f"boundary must be 0 or the minimum of d ({lowest}); got {boundary}.")
    if lowest > slack:
        _check_no_mass_point(d, lowest)
    if not at_minimum and lowest > _MAX_GAP_OVER_MEDIAN * max(float(np.median(d)), _ROUNDING):
        raise ValueError(
            f"boundary 0 is too far from the data: the minimum of d is over "
            f"{_MAX_GAP_OVER_MEDIAN:.0%} of its median. Pass boundary={lowest}."
        )


def _check_no_mass_point(d: Floats, lowest: float) -> None:
    heaped = np.count_nonzero(d - lowest <= _ROUNDING * max(1.0, lowest))
    if heaped / d.size > _MAX_SHARE_AT_MINIMUM:
        raise NotImplementedError(
            f"d has a mass point at its minimum {lowest}: {heaped} of {d.size} rows, over "
            f"{_MAX_SHARE_AT_MINIMUM:.0%}. This method needs d to be continuous there."
        )


def cluster_codes(cluster: ArrayLike, kept: Mask) -> Codes:
    """Number the labels of the kept rows from 0, in order of appearance."""
    # As objects: numpy would otherwise turn ["a", nan] into the valid labels "a" and "nan".
    labels = np.asarray(cluster, dtype=object).ravel()
    if labels.size != kept.size:
        raise ValueError(
            f"cluster must have the same length as d ({kept.size}); got {labels.size}."
        )
    seen: dict[Hashable, int] = {}
    codes = [seen.setdefault(label, len(seen)) for label in labels[kept]]
    if any(map(_is_missing, seen)):
        raise ValueError("cluster has missing labels (None, NaN or ±inf); label every row.")
    return np.array(codes, dtype=np.intp)


def _is_missing(label: object) -> bool:
    try:
        return label is None or bool(label != label) or label in (math.inf, -math.inf)
    except TypeError:  # pandas.NA has no truth value
        return True
