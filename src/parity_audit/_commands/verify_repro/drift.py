"""A fresh output against the recorded one, value by value."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from parity_audit._core.jsonable import Json, cell_json
from parity_audit._core.table import Floats, Mask, Positions, Value
from parity_audit._core.words import budget_text
from parity_audit._engine.conclusions import Sameness, cuts_text, same_bands, same_stars
from parity_audit._engine.gaps import Gaps, lacking, measure
from parity_audit._join.pair import Pair
from parity_audit._registry.model import Metric, Module, Policy
from parity_audit._rules.scope import Scope

OTHER_QUANTITIES = 1e-6
DERIVED_QUANTITIES = 1e-4
"""Against a baseline, for t, p and intervals, beyond what the estimate and its error explain."""

_DERIVED = ("t", "p", "ci_lo", "ci_hi")
_KINDS = {"abs": "", "rel": "relative ", "z": "z of ", "scaled": "scaled "}


class Parameter(NamedTuple):
    """One value, then and now."""

    file: str
    row: str
    quantity: str
    recorded: Value
    current: Value
    gap: float | None
    """None where the two are labels or conclusions, or one is absent."""
    rule: str
    passed: bool
    in_words: bool = False
    """The two values are descriptions, of stars or of a band."""

    def to_dict(self) -> Json:
        values = {key: cell_json(getattr(self, key)) for key in ("recorded", "current", "gap")}
        return {key: getattr(self, key) for key in self._fields[:-1]} | values


class Check(NamedTuple):
    """One rule over some of the joined rows."""

    quantity: str
    rule: str
    rows: Mask
    failed: Mask
    measured: Gaps | Sameness | None


@dataclass(eq=False)
class FileDrift:
    """The pair's subject is the fresh file, and its reference the recorded one."""

    name: str
    pair: Pair
    checks: list[Check]
    missing: Positions
    """The recorded rows that the fresh file lacks."""
    new: Positions
    hints: list[str] = field(default_factory=list)

    @property
    def checked(self) -> int:
        return sum(int(each.rows.sum()) for each in self.checks) + len(self.missing)

    @property
    def failed(self) -> int:
        return sum(int(each.failed.sum()) for each in self.checks) + len(self.missing)

    @property
    def lacks_values(self) -> bool:
        return bool(len(self.missing)) or any(each.measured is None for each in self.checks)

    @property
    def failed_names(self) -> list[str]:
        rows = np.any([np.zeros(len(self.pair), bool), *(c.failed for c in self.checks)], axis=0)
        absent = [self.pair.reference.names[row] for row in self.missing.tolist()]
        return [*map(self.pair.name, np.flatnonzero(rows).tolist()), *absent]

    def new_names(self, most: int) -> list[str]:
        return [self.pair.prefix + self.pair.subject.names[row] for row in self.new[:most].tolist()]

    def parameters(self, *, passed: bool, most: int) -> list[Parameter]:
        """Up to `most` for each check, the furthest out first, and then in the file's order."""
        found = []
        for order, check in enumerate(self.checks):
            rows = np.flatnonzero(check.rows & ~check.failed if passed else check.failed)
            if len(rows) > most and isinstance(check.measured, Gaps):
                rows = rows[np.argsort(-check.measured.gap[rows], kind="stable")]
            found += [(row, order, self._parameter(check, row)) for row in rows[:most].tolist()]
        absent = [] if passed else self.missing[:most].tolist()
        return [each for *_, each in sorted(found)] + list(map(self._absent, absent))

    def _parameter(self, check: Check, row: int) -> Parameter:
        current, recorded = (column.cell(row) for column in self.pair.cells(check.quantity))
        gap = None
        if isinstance(check.measured, Sameness):
            current, recorded = check.measured.words(row)
        elif check.measured and {type(current), type(recorded)} <= {int, float}:
            gap = float(check.measured.gap[row])
        outcome = check.rule, not check.failed[row], isinstance(check.measured, Sameness)
        name = self.pair.name(row)
        return Parameter(self.name, name, check.quantity, recorded, current, gap, *outcome)

    def _absent(self, row: int) -> Parameter:
        table = self.pair.reference
        cells = ((key, column.cell(row)) for key, column in table.columns.items())
        quantity, value = next((c for c in cells if c[1] is not None), ("estimate", None))
        return Parameter(self.name, table.names[row], quantity, value, None, None, "present", False)


def judge_drift(
    name: str, pair: Pair, claims: Module, policy: Policy, repro: float | None
) -> FileDrift:
    """`repro` bounds every value. Without it, the budgets of `claims` do, as for a baseline."""
    scope = Scope.of(claims, pair)
    checks: list[Check] = []
    for quantity in pair.quantities:
        if quantity != "stars" and repro is None:
            checks += _under_budgets(pair, quantity, scope, policy)
        elif quantity != "stars":
            metric = Metric("abs" if quantity == "n" else "scaled", quantity)
            limit = 0 if quantity == "n" else repro or 0
            checks.append(_within(measure(pair, metric, 0), limit, scope.checked))
        checks += _holes(pair, quantity, scope.checked)
    if "stars" in claims.exact if repro is None else pair.shared("stars").any():
        checks.append(_same("stars", "exact", same_stars(pair, policy.stars), scope.checked))
    for bands in claims.bands:
        rule = f"same band (cuts at {cuts_text(bands)})"
        checks.append(_same(bands.quantity, rule, same_bands(pair, bands), scope.checked))
    new, missing = pair.unjoined(scope.ignored_patterns)
    return FileDrift(name, pair, [each for each in checks if each.rows.any()], missing, new)


def _within(gaps: Gaps, limit: float, rows: Mask, allowance: Floats | float = 0) -> Check:
    rows = rows & gaps.compared
    rule = f"{_KINDS[gaps.metric.kind]}{budget_text(limit)}" if limit else "exact"
    # Equal NaNs pass, and are not counted as evidence of anything.
    failed = rows & ~gaps.within(limit + allowance)
    return Check(gaps.metric.quantity, rule, rows & gaps.evidence | failed, failed, gaps)


def _same(quantity: str, rule: str, sameness: Sameness, rows: Mask) -> Check:
    return Check(quantity, rule, sameness.compared & rows, sameness.differs & rows, sameness)


def _under_budgets(pair: Pair, quantity: str, scope: Scope, policy: Policy) -> Iterator[Check]:
    claims, free = scope.module, scope.checked
    for budget, override in claims.all_budgets():
        if budget.metric.quantity == quantity:
            gaps = measure(pair, budget.metric, policy.zero_for(claims))
            check = _within(gaps, budget.value, scope.rows_of(budget, override) & scope.checked)
            free = free & ~check.rows
            yield check
    if quantity in claims.exact:
        yield _within(measure(pair, Metric("abs", quantity), 0), 0, free)
    elif quantity != "n":
        gaps = measure(pair, Metric("scaled", quantity), 0)
        if quantity in _DERIVED:
            yield _within(gaps, DERIVED_QUANTITIES, free, _carried(pair, quantity) / gaps.scale)
        else:
            yield _within(gaps, OTHER_QUANTITIES, free)


def _carried(pair: Pair, quantity: str) -> Floats:
    """Twice the change that the moves of each row's estimate and error would cause."""
    (estimate, old_estimate), (se, old_se), (_, old) = (
        (column.values for column in pair.cells(key)) for key in ("estimate", "se", quantity)
    )
    with np.errstate(all="ignore"):
        moved, stretched = np.abs(estimate - old_estimate), np.abs(se / old_se - 1)
        if quantity in ("t", "p"):
            change = (moved + np.abs(old_estimate) * stretched) / old_se
        else:
            change = moved + np.abs(old - old_estimate) * stretched
    carried: Floats = 2 * np.nan_to_num(change, posinf=0, neginf=0)
    return carried


def _holes(pair: Pair, quantity: str, checked: Mask) -> Iterator[Check]:
    lost, filled = (rows & checked for rows in lacking(pair, quantity))
    yield Check(quantity, "present", lost, lost, None)
    # A quantity that the recorded file has in no row is new, and not a change.
    if quantity == "estimate" or pair.cells(quantity)[1].reported.any():
        gaps = measure(pair, Metric("abs", quantity), 0)
        yield Check(quantity, "still missing", filled, filled, gaps)
