"""The override that would register a gap. A fault gets none, since it should be mended."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from parity_audit._core.table import Positions
from parity_audit._core.words import gap_text
from parity_audit._engine.gaps import measure
from parity_audit._engine.rounding import supported_gaps
from parity_audit._explain.case import Case
from parity_audit._explain.diagnose import Diagnosis
from parity_audit._registry.model import Metric, Module, Override, Policy
from parity_audit._rules.scope import Scope
from parity_audit._tolerances.rule import fitted

_GRADES = {"convention": "A", "near_zero": "B", "pattern": "C"}
_MOST_ROWS_NAMED = 60


class Remedy(NamedTuple):
    entry: dict[str, Any]
    """As it is written in a registry."""
    replaces: Override | None
    """The override that holds these cells now, and must give them up."""
    loosens: bool


def remedies(diagnosis: Diagnosis, module: Module, policy: Policy) -> Iterator[Remedy]:
    case = diagnosis.case
    justified = case.budgets and all(each.budget.grade in ("A", "B") for each in case.budgets)
    if justified and not case.over.any():
        return
    metrics = [each.budget.metric for each in case.budgets] or [case.relative.metric]
    for cause in diagnosis.causes:
        if grade := _GRADES.get(cause.kind):
            own = [Metric("abs", case.quantity)] if cause.kind == "near_zero" else metrics
            reason = "unexplained: " * (grade == "C") + (cause.reason or "")
            yield from _remedy(case, cause.rows, own, (grade, reason), module, policy)
    if len(rows := diagnosis.unexplained[case.over[diagnosis.unexplained]]):
        gap = gap_text(float(case.relative.gap[rows].max()))
        reason = f"unexplained: a relative gap of {gap} against {case.side}"
        yield from _remedy(case, rows, metrics, ("C", reason), module, policy)


def _remedy(
    case: Case,
    rows: Positions,
    metrics: list[Metric],
    grounds: tuple[str, str],
    module: Module,
    policy: Policy,
) -> Iterator[Remedy]:
    entry: dict[str, Any] = {"side": case.side}
    rivals = (each for each, _ in Scope.of(module, case.pair).claims(case.quantity))
    whole_side = len(rows) == np.count_nonzero(case.pair.shared(case.quantity))
    if not whole_side or any(each is not case.override for each in rivals):
        if len(rows) > _MOST_ROWS_NAMED:
            return
        entry["rows"] = sorted(case.pair.name(row).replace("*", "?") for row in rows.tolist())
    before = {each.budget.metric: each.budget.value for each in case.budgets}
    loosens = bool(before.keys() - metrics)
    for metric in metrics:
        gap = supported_gaps(measure(case.pair, metric, policy.zero_for(module)))[rows].max()
        if not np.isfinite(gap):
            return
        value = fitted(float(gap), policy)
        # A budget that holds is never raised just to reach the usual margin.
        value = min(value, before[metric]) if gap <= before.get(metric, -1) else value
        entry[str(metric)] = {"value": value, "grade": grounds[0], "reason": grounds[1]}
        loosens |= value > before.get(metric, value)
    yield Remedy(entry, case.override, loosens)
