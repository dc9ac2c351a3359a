"""The branch of a nested file that holds a table's rows, as `coefficients` does in a saved fit."""

import math
from collections import Counter
from typing import NamedTuple

from parity_audit._core.table import Table
from parity_audit._join.pair import Pair

_MOST_PATHS = 5000
_MOST_NAMES = 200
_ALIKE = 5e-3


class Branch(NamedTuple):
    table: Table
    path: str


def branch_with_the_rows(pair: Pair) -> Branch | None:
    """For a pair in which no row joined. A row must have both its name and its value there."""
    if len(pair) or pair.subject.by_path == pair.reference.by_path:
        return None
    nested, flat = pair.reference, pair.subject
    if pair.subject.by_path:
        nested, flat = flat, nested
    if "estimate" not in nested.columns or "estimate" not in flat.columns:
        return None
    estimates = dict(zip(flat.names[:_MOST_NAMES], flat.columns["estimate"].values, strict=False))
    alike: Counter[str] = Counter()
    leaves = zip(nested.names[:_MOST_PATHS], nested.columns["estimate"].values, strict=False)
    for name, value in leaves:
        path, _, last = name.rpartition(".")
        if path and last in estimates and math.isclose(value, estimates[last], rel_tol=_ALIKE):
            alike[path] += 1
    return Branch(nested, max(alike, key=alike.__getitem__)) if alike else None
