"""First budgets from today's gaps, set so that one bad row or side excuses no other."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from parity_audit._commands.init.draft import Entry
from parity_audit._core.table import Floats, Positions
from parity_audit._core.words import gap_text
from parity_audit._engine.evaluate import evaluate
from parity_audit._engine.gaps import measure
from parity_audit._engine.rounding import supported_gaps
from parity_audit._join.pair import Pair
from parity_audit._registry.model import Metric, Module, Policy
from parity_audit._rules.absence import Occasion
from parity_audit._rules.choose import DERIVED_QUANTITIES, baseline_rules
from parity_audit._tolerances.rule import NEEDS_GRADE, NEEDS_REASON, fitted

FAR = 10
"""A gap this many times the next one lies far outside the rest."""
_FEW_ROWS = 3
_MOST_ROWS_LISTED = 200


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
    for metric in _metrics(pairs, policy):
        own, apart = _fit_metric([_groups(pair, metric, policy) for pair in pairs], policy)
        entry[str(metric)] = _budget(own, policy)
        for group in apart:
            side, rows = group.pair.side, _patterns(group)
            scope = {"side": side, "rows": list(rows)} if rows else {"side": side}
            overrides.setdefault((side, rows), scope)[str(metric)] = _budget(group.gap, policy)
    exact = [q for q in _quantities(pairs) if _is_exact(pairs, q) and _agrees(pairs, q)]
    if exact:
        entry["exact"] = exact
    if overrides:
        entry["override"] = list(overrides.values())
    return entry


def _patterns(group: _Group) -> tuple[str, ...]:
    if group.alone:
        return ()
    names = map(group.pair.name, group.rows.tolist())
    return tuple(sorted(name.replace("*", "?") for name in names))


def _quantities(pairs: Sequence[Pair]) -> list[str]:
    """Those that some reference shares with the subject."""
    shared = (q for pair in pairs for q in pair.quantities if pair.shared(q).any())
    return [quantity for quantity in dict.fromkeys(shared) if quantity != "stars"]


def _is_exact(pairs: Sequence[Pair], quantity: str) -> bool:
    """A count is, and so is a column that holds only text."""
    columns = [column for pair in pairs for column in pair.cells(quantity)]
    only_text = all(len(column.literals) == column.reported.sum() for column in columns)
    return quantity == "n" or (only_text and quantity != "estimate")


def _agrees(pairs: Sequence[Pair], quantity: str) -> bool:
    return all(measure(pair, Metric("abs", quantity), zero=0).within(0).all() for pair in pairs)


def _metrics(pairs: Sequence[Pair], policy: Policy) -> list[Metric]:
    budgeted = _budgeted(pairs)
    metrics = [Metric("rel", quantity) for quantity in budgeted]
    for quantity in DERIVED_QUANTITIES:
        if quantity not in budgeted and any(_strays(pair, quantity, policy) for pair in pairs):
            # Two tiny p-values can be any number of times apart.
            metrics.append(Metric("abs" if quantity == "p" else "rel", quantity))
    return metrics


def _strays(pair: Pair, quantity: str, policy: Policy) -> bool:
    """Whether it differs by more than the estimates and errors explain, as a one-sided p does."""
    if not pair.shared(quantity).any():
        return False
    defaults = baseline_rules(Module(""), policy, pair)
    own = [rule for rule in defaults.rules if rule.quantity == quantity]
    # As in any audit, the side that prints fewer digits decides how many count.
    rules = defaults._replace(occasion=Occasion.AUDIT, rules=own)
    return any(outcome.broken.any() for outcome in evaluate(pair, rules).outcomes)


def _budgeted(pairs: Sequence[Pair]) -> list[str]:
    """Every shared quantity that does not follow from budgeted ones."""
    quantities = [quantity for quantity in _quantities(pairs) if not _is_exact(pairs, quantity)]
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
    return bool(rows.any())


def _budget(gap: float, policy: Policy) -> float | Entry:
    value = fitted(gap, policy)
    if value < NEEDS_REASON:
        return value
    return {"value": value, **unexplained(f"set by init from a gap of {gap_text(gap)}")}


def _groups(pair: Pair, metric: Metric, policy: Policy) -> list[_Group]:
    """One side's cells: the bulk first, then each handful that lies far above it."""
    gaps = measure(pair, metric, policy.zero)
    sizes = supported_gaps(gaps)
    # A budget claims no more than the printed digits show. But agreeing digits meet any budget,
    # so where a print is very coarse, room for its rounding would only let wrong numbers through.
    if fitted(float(sizes[gaps.rounded].max(initial=0)), policy) >= NEEDS_GRADE:
        sizes = np.where(gaps.rounded, 0, sizes)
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
