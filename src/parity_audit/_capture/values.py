"""Python, numpy and pandas values as strict JSON holds them."""

import sys
from collections.abc import Mapping
from decimal import Decimal
from numbers import Integral, Real

import numpy as np

from parity_audit._core.errors import refusal
from parity_audit._core.jsonable import cell_json
from parity_audit._core.table import Value


def to_cell(value: object, place: str) -> Value:
    """A single value, with NaN and the infinities spelled out."""
    if _is_unreported(value):
        return None
    if isinstance(value, np.generic | np.ndarray) and value.ndim == 0:
        value = value.item() if value.dtype.kind in "biuf" else value
    if isinstance(value, str | bool):
        return value
    if isinstance(value, Integral) and not isinstance(value, np.timedelta64):
        return int(value)
    if isinstance(value, float | np.floating | Decimal | Real) and not isinstance(value, Integral):
        return cell_json(float(value))
    raise refusal(
        f"{place} is of type {type(value).__name__}",
        advice="Give a single real number, a boolean, text or None.",
    )


def to_json(value: object, place: str) -> object:
    """Notes, which may nest."""
    if isinstance(value, Mapping):
        return {str(key): to_json(item, place) for key, item in value.items()}
    if isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim):
        return [to_json(item, place) for item in value]
    return to_cell(value, f"a value in {place}")


def sample_size(value: object) -> int | float:
    """A count as an integer. Weighted samples may have a fractional size."""
    size = to_cell(value, "`n`")
    if isinstance(size, bool) or not isinstance(size, int | float) or size < 0:
        raise refusal(f"`n` is {value!r}", advice="Give the number of observations.")
    return int(size) if size == int(size) else size


def _is_unreported(value: object) -> bool:
    # Neither marker can exist unless its module is loaded, so neither is imported here.
    return (
        value is None
        or value is getattr(sys.modules.get("pandas"), "NA", None)
        or value is getattr(sys.modules.get("numpy.ma"), "masked", None)
    )
