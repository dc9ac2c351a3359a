"""Each budget against the cells it covers: observed gap, status and proposed value."""

from collections.abc import Callable, Iterator, Mapping

import numpy as np

from parity_audit._core.findings import Finding, Severity
from parity_audit._core.table import Mask
from parity_audit._core.words import budget_text, counted, gap_text, value_text
from parity_audit._engine.gaps import Gaps, measure
from parity_audit._engine.outcome import Cell, Coverage, JudgedBudget, largest_cells
from parity_audit._engine.rounding import supported_gaps
from parity_audit._join.pair import Pair
from parity_audit._registry.model import Metric, Module, Policy
from parity_audit._rules.scope import Scope
from parity_audit._tolerances.rule import NEEDS_GRADE, NEEDS_REASON, tightened


def judge_budgets(
    module: Module, scopes: Mapping[Pair, Scope], policy: Policy, *, may_tighten: bool
) -> list[JudgedBudget]:
    measured: dict[tuple[Pair, Metric], Gaps] = {}
    judged = []
    for budget, override in module.all_budgets():
        coverage = []
        for pair, scope in scopes.items():
            if (key := (pair, budget.metric)) not in measured:
                measured[key] = measure(pair, budget.metric, policy.zero_for(module))
            gaps = measured[key]
            coverage.append(Coverage(gaps, scope.rows_of(budget, override) & gaps.compared))
        each = JudgedBudget(module.name, budget, override, coverage)
        _observe(each, lambda gaps, rows: _gates(module, policy, gaps, rows))
        _set_status(each, policy, may_tighten and not budget.frozen)
        judged.append(each)
    return judged


def _observe(judged: JudgedBudget, gates: Callable[[Gaps, Mask], bool]) -> None:
    candidates = []
    for gaps, covered in judged.coverage:
        rows = covered & gaps.evidence
        if not (count := int(np.count_nonzero(rows))):
            continue
        breaches = rows & ~gaps.within(judged.budget.value)
        broken = int(np.count_nonzero(breaches))
        worst = largest_cells(gaps, breaches if broken else rows, 1)[0]
        candidates.append((bool(broken), worst.gap, worst))
        judged.cells += count
        judged.breaches += broken
        judged.rounded += int(np.count_nonzero(rows & gaps.rounded))
        judged.by_side[worst.side] = worst.gap
        judged.gated |= bool(broken) and gates(gaps, breaches)
    if candidates:
        judged.worst = max(candidates, key=lambda candidate: candidate[:2])[2]


def _gates(module: Module, policy: Policy, gaps: Gaps, breaches: Mask) -> bool:
    """A module without a headline is gated whole, since otherwise nothing could fail it."""
    if policy.gate == "all" or not module.headline:
        return True
    return bool((breaches & headline_rows(module, gaps)).any())


def headline_rows(module: Module, gaps: Gaps) -> Mask:
    headline = module.headline
    if not headline or headline.metric not in (None, gaps.metric):
        return np.zeros(len(gaps.pair), dtype=bool)
    return gaps.pair.matching(headline.rows or ("*",))


def _set_status(judged: JudgedBudget, policy: Policy, may_tighten: bool) -> None:
    value = judged.budget.value
    if judged.breaches:
        judged.status = "over"
        return
    if may_tighten and tightened(value, judged.observed, policy) is not None:
        judged.proposed = tightened(value, supported_gap(judged.coverage), policy)
    if judged.observed is None:
        judged.status = "vacuous" if value > policy.floor else "sentinel"
    else:
        judged.status = "ok" if judged.proposed is None else "loose"


def supported_gap(coverage: list[Coverage]) -> float | None:
    """The worst gap that the evidence can vouch for, given files that only look rounded too."""
    worst = [
        float(supported_gaps(gaps)[rows].max())
        for gaps, covered in coverage
        if (rows := covered & gaps.evidence).any()
    ]
    return max(worst, default=None)


def budget_findings(judged: JudgedBudget, complete: bool) -> Iterator[Finding]:
    budget, value = judged.budget, budget_text(judged.budget.value)

    def finding(code: str, severity: Severity, message: str) -> Finding:
        text = f"{judged.label} {message}"
        return Finding(code, severity, judged.module, text, budget.place, budget=judged)

    if judged.status == "over" and judged.worst:
        message = (
            f"exceeds its budget of {value} in {judged.breaches:,} of "
            f"{counted(judged.cells, 'cell')}; the worst is {cell_words(judged.worst)}"
        )
        yield finding("over", "error" if judged.gated else "warning", message)
    elif judged.status == "loose" and judged.proposed is not None:
        message = f"is {value} over a gap of {gap_text(judged.observed)}"
        yield finding(
            "loose", "warning", f"{message}; the rule gives {budget_text(judged.proposed)}"
        )
    elif judged.status == "vacuous" and complete:
        yield finding("vacuous", "warning", f"is {value} and bounds nothing: no cell exercises it")
    elif judged.rounded and (judged.observed or 0) > budget.value:
        message = (
            f"agrees to the digits printed, which cannot confirm a budget of {value}: they "
            f"show no gap below {gap_text(judged.observed)}"
        )
        yield finding("rounded", "warning", message)
    if budget.value >= NEEDS_GRADE and not (budget.grade and budget.reason):
        message = f"is {value}, and a budget of {NEEDS_GRADE} or more needs a grade and a reason"
        yield finding("ungraded", "error", message)
    elif budget.value >= NEEDS_REASON and not budget.reason:
        yield finding("no_reason", "warning", f"is {value} and gives no reason")


def cell_words(cell: Cell) -> str:
    values = f"{value_text(cell.subject)} against {value_text(cell.reference)}"
    return f"{cell.row} on side {cell.side}, with a gap of {gap_text(cell.gap)} ({values})"
