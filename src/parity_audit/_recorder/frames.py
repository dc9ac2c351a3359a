"""Measuring pandas' `assert_frame_equal` and `assert_series_equal`, column by column."""

import sys
from collections.abc import Iterator
from typing import Any

from .formulas import PANDAS_DEFAULTS, given
from .meter import Arguments, Meter
from .tally import Tally


def measure_frames(arguments: Arguments) -> Iterator[Tally]:
    pandas = sys.modules["pandas"]
    unset = pandas.api.extensions.no_default
    stated = {name: value for name, value in arguments.items() if value is not unset}
    if stated.get("check_exact"):
        return
    left, right = stated["left"], stated["right"]
    if stated.get("check_like"):
        left = left.reindex_like(right)
    tolerances = given(stated, PANDAS_DEFAULTS)
    integers_are_exact = not stated.keys() & {"check_exact", "rtol", "atol"}
    meter = Meter("pandas", tolerances)
    for label, ours, theirs in _parts(left, right, stated.get("check_index", True)):
        if integers_are_exact and (ours.dtype.kind in "biuc" or theirs.dtype.kind in "biuc"):
            yield Tally("pandas", dict.fromkeys(tolerances, 0.0), exact=len(ours))
        else:
            _add_column(meter, ours, theirs, label)
    yield meter.tally


def _parts(left: Any, right: Any, with_index: bool) -> Iterator[tuple[str, Any, Any]]:
    """Each column, and each level of labels that are floats: the tolerance holds for those too."""
    axes = zip(("index", "columns"), left.axes, right.axes, strict=False) if with_index else ()
    for name, ours, theirs in axes:
        for level in range(ours.nlevels):
            labels = ours.get_level_values(level), theirs.get_level_values(level)
            if any(each.dtype.kind == "f" for each in labels):
                yield f".{name}", *labels
    if left.ndim == 1:
        yield "", left, right
        return
    for (label, ours), (_, theirs) in zip(left.items(), right.items(), strict=True):
        yield f"[{label!r}]", ours, theirs


def _add_column(meter: Meter, ours: Any, theirs: Any, label: str) -> None:
    kinds = {ours.dtype.kind, theirs.dtype.kind}
    if kinds <= set("biufc"):
        meter.add_arrays(_column_values(ours), _column_values(theirs), label)
    elif kinds & set("mM") or str(ours.dtype).startswith(("str", "period", "interval")):
        meter.tally.exact += len(ours)
    else:
        for at, pair in enumerate(zip(ours, theirs, strict=True)):
            if _is_label(pair[1]):
                meter.tally.exact += 1
            else:
                meter.add(*pair, f"{label}[{at}]")


def _column_values(column: Any) -> Any:
    if not hasattr(column.dtype, "numpy_dtype"):
        return column.to_numpy()
    # A nullable column; its NA is no number.
    floats = column.dtype.numpy_dtype if column.dtype.kind == "f" else float
    return column.to_numpy(dtype=floats, na_value=float("nan"))


def _is_label(value: Any) -> bool:
    types = sys.modules["pandas"].api.types
    return bool(types.is_scalar(value) and not types.is_number(value))
