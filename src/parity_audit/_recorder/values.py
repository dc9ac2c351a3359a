"""The values that tests compare, as plain numbers and arrays. numpy is used, never imported."""

import sys
from typing import Any

from .tally import HUGE

_PRECISION_BY_BYTES = {2: "half", 4: "single"}


def as_tolerance(value: Any) -> Any:
    """A float, or an array that gives each element its own."""
    if is_array(value) or isinstance(value, list | tuple):
        array = as_array(value)
        return array if array.ndim else float(array)
    return float(value)


def extremes(tolerance: Any) -> tuple[float, float]:
    ends = (tolerance,) * 2 if isinstance(tolerance, float) else (tolerance.min(), tolerance.max())
    lowest, highest = (min(HUGE, float(each)) for each in ends)
    return lowest, highest


def as_number(value: Any) -> complex:
    return value if isinstance(value, complex) else float(value)


def storable(value: complex) -> float | str:
    return str(value) if value.imag else value.real


def is_array(value: Any) -> bool:
    """numpy's scalars count, since they carry a precision."""
    return hasattr(value, "__array__") and not isinstance(value, float)


def is_masked(value: Any) -> bool:
    masked_arrays = sys.modules.get("numpy.ma")
    return masked_arrays is not None and isinstance(value, masked_arrays.MaskedArray)


def as_array(value: Any) -> Any:
    kind = type(value)
    if hasattr(kind, "unit") or hasattr(kind, "units"):
        raise TypeError("as a bare array, it would lose its unit")
    if hasattr(kind, "detach"):
        value = _tensor_values(value)
    array = sys.modules["numpy"].asarray(value)
    if array.dtype.kind not in "biufcO":
        raise TypeError(array.dtype)
    return array


def _tensor_values(tensor: Any) -> Any:
    if tensor.is_quantized:
        tensor = tensor.dequantize()
    tensor = tensor.detach().to_dense().cpu().resolve_conj().resolve_neg()
    return tensor.float() if _is_half_tensor(tensor) else tensor


def _is_half_tensor(value: Any) -> bool:
    """numpy has no bfloat16, so these are widened and their precision is noted apart."""
    if not hasattr(type(value), "detach"):
        return False
    return bool(value.is_floating_point() and value.element_size() <= 2)


def holds_complex(array: Any) -> bool:
    if array.dtype.kind == "O":
        return any(isinstance(each, complex) for each in array.flat)
    return bool(array.dtype.kind == "c")


def precision_of(value: Any, array: Any) -> str:
    if _is_half_tensor(value):
        return "half"
    dtype = array.dtype
    if dtype.kind not in "fc":
        return "double"
    part_bytes = dtype.itemsize // 2 if dtype.kind == "c" else dtype.itemsize
    return _PRECISION_BY_BYTES.get(part_bytes, "double")


def index_text(flat: int, shape: tuple[int, ...]) -> str:
    places: list[str] = []
    for length in reversed(shape):
        flat, place = divmod(flat, length)
        places.insert(0, str(place))
    return f"[{', '.join(places)}]" if places else ""
