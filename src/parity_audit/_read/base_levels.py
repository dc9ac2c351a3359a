"""Stata writes a zero for a factor's base level and for a term that it omitted."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from parity_audit._core.table import Column
from parity_audit._read.source import Source

# The `0b` of 0b.male, the `2o` of 2o.region, the `co` of co.age, or esttab's plain `0` of 0.male.
_LEVEL = re.compile(r"(?:^|[#:/])(\d+[bo]?|c?o|o[LFD]\d*)\.[^\W\d]")


def base_level_rows(
    names: Sequence[str], columns: Mapping[str, Column], source: Source
) -> list[int]:
    """The rows named as Stata's factor levels that hold a zero with no uncertainty."""
    estimate, se = columns.get("estimate"), columns.get("se")
    if estimate is None or source.form.startswith("nested "):
        return []
    if np.count_nonzero(estimate.values) == np.count_nonzero(estimate.reported) == len(names):
        return []
    empty = (estimate.values == 0) | ~estimate.reported
    if se is not None:
        empty &= (se.values == 0) | ~se.reported
    return [row for row in np.flatnonzero(empty).tolist() if _is_base(names[row], estimate, row)]


def _is_base(name: str, estimate: Column, row: int) -> bool:
    levels = _LEVEL.findall(name)
    if not all(map(str.isdigit, levels)):
        return True
    # A level with no `b` or `o` may be a real estimate that was lost, or printed as 0.000.
    is_exact = estimate.rounding is None or not estimate.rounding[row]
    return bool(levels and estimate.reported[row] and is_exact)
