"""One module's claims against its joined results."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import filterfalse
from typing import NamedTuple

import numpy as np

from parity_audit._budgets.budget import (
    JudgedBudget,
    budget_findings,
    headline_rows,
    observe,
    settle,
)
from parity_audit._core.findings import Finding
from parity_audit._core.table import Mask
from parity_audit._engine.absences import Absence, absence_findings
from parity_audit._engine.accounting import Account, Coverage, accounts_of, coverage_of
from parity_audit._engine.evaluate import Evaluation, breach_findings, evaluate
from parity_audit._engine.gaps import in_main_table
from parity_audit._engine.outcome import Outcome
from parity_audit._join.pair import Pair
from parity_audit._registry.model import Module, Policy
from parity_audit._rules.absence import NO_TABLE_JOINS, Lack
from parity_audit._rules.choose import audit_rules
from parity_audit._rules.mistakes import nested_namesakes, registry_mistakes, unknown_quantities
from parity_audit._rules.rule import Equal, Within
from parity_audit._tolerances.rule import tier_of

_UNJOINED = (Lack.ROW, Lack.REFERENCE_ROW)


class OneSidedRows(NamedTuple):
    """The rows that did not join, on all sides of a module."""

    absences: list[Absence]


class UnboundedEstimates(NamedTuple):
    pair: Pair
    rows: Mask
    idle_z: bool
    """A `z_est` is meant for them, and has no standard errors to divide by."""


@dataclass(eq=False)
class JudgedModule:
    module: Module
    evaluations: list[Evaluation]
    budgets: list[JudgedBudget]
    findings: list[Finding]
    absent_sides: list[str]
    """The optional sides that have no file for this module."""
    obstacles: list[Finding]
    """The findings that say its evidence is missing or unusable; with any, nothing is tightened."""

    @property
    def name(self) -> str:
        return self.module.name

    @property
    def pairs(self) -> list[Pair]:
        return [evaluation.pair for evaluation in self.evaluations]

    @property
    def accounts(self) -> list[Account]:
        return accounts_of(self.evaluations)

    @cached_property
    def coverage(self) -> Coverage:
        return coverage_of(self.accounts)

    @cached_property
    def tier(self) -> str | None:
        """That of its loosest own estimate budget, or failing that of what bounds it instead."""
        estimates = [each for each in self.budgets if each.budget.metric.quantity == "estimate"]
        own = [each for each in estimates if not each.override]
        if not any(each.cells for each in own):
            own = [each for each in estimates if each.cells] or own
        deciding = own or self.budgets
        return tier_of(max(each.budget.value for each in deciding)) if deciding else None

    @property
    def verdict(self) -> str:
        if any(finding.severity == "error" for finding in self.findings):
            return "fail"
        return "gap" if self.tier == "methodological" else "pass"


def evaluate_module(module: Module, pairs: Sequence[Pair], policy: Policy) -> list[Evaluation]:
    return [evaluate(pair, audit_rules(module, policy, pair)) for pair in pairs]


def judge_module(
    module: Module,
    evaluations: list[Evaluation],
    policy: Policy,
    lost: Sequence[Finding] = (),
    absent_sides: Sequence[str] = (),
) -> JudgedModule:
    """`lost` reports the files that were missing or unreadable."""
    budgets = [
        observe(module, budget, override, [each.outcomes[position] for each in evaluations])
        for position, (budget, override) in enumerate(module.all_budgets())
    ]
    absences = _weighed_absences(evaluations, budgets)
    about_cells = list(_cell_findings(module, evaluations, absences))
    missing = [*lost, *filter(_withholds_evidence, about_cells)]
    obstacles = missing or list(_unusable(module, evaluations, budgets))
    findings = obstacles.copy() or list(_checks_that_cannot_fail(module, budgets, policy))
    # The values that a budget skips may be those with the largest gaps.
    skipping = {each.rule.budget for each in absences if isinstance(each.rule, Within)}
    for judged in budgets:
        may_tighten = not obstacles and judged.budget not in skipping
        settle(judged, module, policy, may_tighten=may_tighten)
        findings += budget_findings(judged, complete=not obstacles)
    findings += filterfalse(_withholds_evidence, about_cells)
    findings += _one_sided_rows(module, absences)
    return JudgedModule(module, evaluations, budgets, findings, list(absent_sides), obstacles)


def unbounded_rows(evaluation: Evaluation, quantity: str) -> Mask:
    """The rows that have a quantity on both sides, and nothing that limits its gap."""
    rows = evaluation.rules.checked & evaluation.pair.shared(quantity)
    for outcome in evaluation.outcomes:
        rule = outcome.rule
        limits_gap = isinstance(rule, Within | Equal) or quantity == "stars"
        if rule.quantity == quantity and rule.binding and limits_gap:
            rows &= ~outcome.tested
    return rows


def _weighed_absences(evaluations: list[Evaluation], budgets: list[JudgedBudget]) -> list[Absence]:
    """Only all sides together show whether the subject lacks every value under a budget."""
    idle = {each.budget for each in budgets if not each.cells}
    weighed = []
    for evaluation in evaluations:
        for absence in evaluation.absences:
            emptied = isinstance(absence.rule, Within) and absence.rule.budget in idle
            weighed.append(absence._replace(lack=Lack.WHOLE_BUDGET) if emptied else absence)
    return weighed


def _cell_findings(
    module: Module, evaluations: list[Evaluation], absences: list[Absence]
) -> Iterator[Finding]:
    for evaluation in evaluations:
        yield from breach_findings(evaluation, module.name, module.place)
    in_cells = [absence for absence in absences if absence.lack not in _UNJOINED]
    yield from absence_findings(in_cells, module.name, module.place)
    yield from _unbounded_estimates(module, evaluations)


def _withholds_evidence(finding: Finding) -> bool:
    """Of the errors about cells, only a plain difference leaves the gaps fit to tighten by."""
    return finding.severity == "error" and not isinstance(finding.detail, Outcome)


def _one_sided_rows(module: Module, absences: list[Absence]) -> Iterator[Finding]:
    """One warning for the module. A side where nothing joined has its error already."""
    strangers = {absence.pair for absence in absences if absence.lack in NO_TABLE_JOINS}
    rows = [each for each in absences if each.lack in _UNJOINED and each.pair not in strangers]
    for finding in absence_findings(rows[:1], module.name, module.place):
        yield finding._replace(detail=OneSidedRows(rows))


def _unbounded_estimates(module: Module, evaluations: list[Evaluation]) -> Iterator[Finding]:
    for evaluation in evaluations:
        rows = unbounded_rows(evaluation, "estimate")
        if np.count_nonzero(rows):
            rows &= in_main_table(evaluation.pair)  # a fit statistic is counted, and no estimate
        if not np.count_nonzero(rows):
            continue
        idle_z = any(_is_idle_z(each.rule, each.tested, rows) for each in evaluation.outcomes)
        detail = UnboundedEstimates(evaluation.pair, rows, idle_z)
        yield Finding(
            "unbudgeted", "error" if idle_z else "warning", module.name, detail, module.place
        )


def _is_idle_z(rule: object, tested: Mask, unbounded: Mask) -> bool:
    if not isinstance(rule, Within) or rule.metric.kind != "z":
        return False
    return bool((rule.rows & unbounded).any() and not tested.any())


def _unusable(
    module: Module, evaluations: list[Evaluation], budgets: list[JudgedBudget]
) -> Iterator[Finding]:
    """Why claims and results do not meet, although no file or value is missing."""
    if not evaluations:
        message = "no reference side has results for this module, so nothing is compared"
        yield Finding("nothing_joined", "error", module.name, message, module.place)
        return
    pairs = [evaluation.pair for evaluation in evaluations]
    mistakes = list(registry_mistakes(module, pairs))
    yield from mistakes
    yield from unknown_quantities(module, pairs)
    for idle in (each.budget for each in budgets if not each.cells):
        yield from nested_namesakes(module, idle, pairs)
    has_claims = budgets or module.exact or module.bands
    if has_claims and not mistakes and not any(map(_has_evidence, evaluations)):
        message = (
            "no number is compared: every joined row is ignored, is NaN on both sides, or has "
            "none of the quantities that the module bounds"
        )
        yield Finding("nothing_joined", "error", module.name, message, module.place)


def _has_evidence(evaluation: Evaluation) -> bool:
    binding = (outcome for outcome in evaluation.outcomes if outcome.rule.binding)
    return any(np.count_nonzero(outcome.evidence) for outcome in binding)


def _checks_that_cannot_fail(
    module: Module, budgets: list[JudgedBudget], policy: Policy
) -> Iterator[Finding]:
    if not (budgets or module.exact or module.bands):
        message = "has no budget, so nothing is checked. Give it one, such as rel_est = 1e-6."
        yield Finding("no_budget", "error", module.name, message, module.place)
    elif policy.gate == "headline" and module.headline:
        sides = (side for budget in budgets for side in budget.sides)
        if not any((side.evidence & headline_rows(module, side.gaps)).any() for side in sides):
            message = "no budget bounds a cell of the headline, so the gate could never close"
            yield Finding("no_budget", "error", module.name, message, module.headline.place)
