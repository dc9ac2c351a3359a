"""First budgets from today's gaps, set so that one bad row or side excuses no other."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from parity_audit._core.table import Floats, Positions
from parity_audit._core.words import gap_text
from parity_audit._engine.gaps import measure
from parity_audit._engine.rounding import supported_gaps
from parity_audit._join.pair import Pair
from parity_audit._registry.model import Metric, Policy
from parity_audit._rules.choose import DERIVED_QUANTITIES
from parity_audit._tolerances.rule import NEEDS_REASON, fitted

FAR = 10
"""A gap this many times the next one lies far outside the rest."""
_FEW_ROWS = 3
_MOST_ROWS_LISTED = 200

Entry = dict[str, Any]


class _Group(NamedTuple):
    pair: Pair
    rows: Positions
    gap: float
    alone: bool
    """Whether it holds every row of its side."""


def unexplained(words: str) -> Entry:
    return {"grade": "C", "reason": f"unexplained: {words}"}


def fit_module(pairs: Sequence[Pair], policy: Policy) -> Entry:
    """A module's table, as it is written in a registry."""
    entry: Entry = {}
    overrides: dict[tuple[str, tuple[str, ...]], Entry] = {}
    for quantity in _budgeted(pairs):
        metric = Metric("rel", quantity)
        own, apart = _fit_metric([_groups(pair, metric, policy) for pair in pairs], policy)
        entry[str(metric)] = _budget(own, policy)
        for group in apart:
            names = () if group.alone else map(group.pair.name, group.rows.tolist())
            rows = tuple(sorted(re.sub(r"\*", "?", name) for name in names))
            scope = {"side": group.pair.side} | ({"rows": list(rows)} if rows else {})
            override = overrides.setdefault((group.pair.side, rows), scope)
            override[str(metric)] = _budget(group.gap, policy)
    sizes = [measure(pair, Metric("abs", "n"), zero=0) for pair in pairs]
    if any(each.compared.any() for each in sizes) and all(each.within(0).all() for each in sizes):
        entry["exact"] = ["n"]
    return entry | ({"override": list(overrides.values())} if overrides else {})


def _budgeted(pairs: Sequence[Pair]) -> list[str]:
    """Every shared quantity that does not follow from budgeted ones."""
    quantities = dict.fromkeys(quantity for pair in pairs for quantity in pair.quantities)
    budgeted = [q for q in quantities if any(_needs_budget(pair, q) for pair in pairs)]
    # A budget that no cell exercises yet is a sentinel, unless the subject is what lacks them.
    subject_has_errors = any(pair.cells("se")[0].reported.any() for pair in pairs)
    if "estimate" in budgeted and "se" not in budgeted and subject_has_errors:
        budgeted.append("se")
    main = [quantity for quantity in ("estimate", "se") if quantity in budgeted]
    return list(dict.fromkeys([*main, *budgeted])) or ["estimate"]


def _needs_budget(pair: Pair, quantity: str) -> bool:
    rows = pair.shared(quantity)
    if quantity in DERIVED_QUANTITIES:
        rows = rows & ~(pair.shared("estimate") & pair.shared("se"))
    return quantity not in ("n", "stars") and bool(rows.any())


def _budget(gap: float, policy: Policy) -> float | Entry:
    value = fitted(gap, policy)
    if value < NEEDS_REASON:
        return value
    return {"value": value, **unexplained(f"set by init from a gap of {gap_text(gap)}")}


def _groups(pair: Pair, metric: Metric, policy: Policy) -> list[_Group]:
    """One side's cells: the bulk first, then each handful that lies far above it."""
    gaps = measure(pair, metric, policy.zero)
    sizes = supported_gaps(gaps)
    # No budget covers an infinite gap, so the audit will go on failing there.
    rows = np.flatnonzero(gaps.evidence & np.isfinite(sizes))
    if not len(rows):
        return []
    rows = rows[np.argsort(sizes[rows], kind="stable")]
    parts = np.split(rows, _far_steps(np.maximum(sizes[rows], policy.floor / policy.target)))
    return [_Group(pair, part, float(sizes[part[-1]]), len(parts) == 1) for part in parts]


def _far_steps(rising: Floats) -> Positions:
    steps = np.flatnonzero(rising[1:] > FAR * rising[:-1]) + 1
    few = min(max(_FEW_ROWS, len(rising) // 2), _MOST_ROWS_LISTED)
    return steps[len(rising) - steps <= few]


def _fit_metric(sides: list[list[_Group]], policy: Policy) -> tuple[float, list[_Group]]:
    """The gap that the module's own budget must cover, and the groups that need an override."""
    bulks = [groups[0] for groups in sides if groups]
    closest = max(min((bulk.gap for bulk in bulks), default=0), policy.floor / policy.target)
    # Overrides may not overlap, so a side that has outliers can only be taken out row by row.
    own = [
        bulk
        for bulk in bulks
        if bulk.gap <= FAR * closest or (not bulk.alone and len(bulk.rows) > _MOST_ROWS_LISTED)
    ]
    gap = max((bulk.gap for bulk in own), default=0)
    value = fitted(gap, policy)
    return gap, [g for groups in sides for g in groups if fitted(g.gap, policy) > value]
