"""One module's claims against its joined results."""

from collections.abc import Iterator, Mapping, Sequence

from parity_audit._core.findings import Finding
from parity_audit._core.words import listed
from parity_audit._engine import rows
from parity_audit._engine.budgets import budget_findings, headline_rows, judge_budgets
from parity_audit._engine.outcome import JudgedBudget, JudgedModule
from parity_audit._engine.stale import registry_mistakes
from parity_audit._join.pair import Pair
from parity_audit._registry.model import Module, Policy
from parity_audit._rules.scope import Scope


def judge_module(
    module: Module,
    pairs: Sequence[Pair],
    policy: Policy,
    lost: Sequence[Finding] = (),
    absent_sides: Sequence[str] = (),
) -> JudgedModule:
    """`lost` reports the files that were missing or unreadable."""
    scopes = {pair: Scope.of(module, pair) for pair in pairs}
    obstacles = [*lost, *rows.missing_evidence(module, scopes)]
    if not lost and not pairs:
        message = "no reference side has results for this module, so nothing is compared"
        obstacles.append(Finding("nothing_joined", "error", module.name, message, module.place))
    obstacles = obstacles or list(registry_mistakes(module, scopes))
    findings, complete = list(obstacles), not obstacles
    budgets = judge_budgets(module, scopes, policy, may_tighten=complete)
    exact = rows.exercised_exactly(module, scopes, policy)
    if complete:
        findings += _checks_that_cannot_fail(module, scopes, budgets, policy)
    for budget in budgets:
        findings += budget_findings(budget, complete)
    findings += rows.inexact(module, scopes, policy)
    findings += rows.crossed_bands(module, scopes)
    findings += rows.one_sided(module, scopes)
    findings += rows.unbounded(module, scopes, budgets)
    remarks = [respelling_remark(pair) for pair in pairs if pair.respelled]
    remarks += [
        f"exact {quantity} is not checked: no row has it on both sides"
        for quantity in module.exact
        if complete and quantity not in exact
    ]
    return JudgedModule(module, list(pairs), budgets, findings, remarks, [*absent_sides], obstacles)


def respelling_remark(pair: Pair) -> str:
    matches = (f"{ours} = {theirs}" for ours, theirs in pair.respelled)
    return f"names matched by convention with {pair.side}: {listed(matches, len(pair.respelled))}"


def _checks_that_cannot_fail(
    module: Module, scopes: Mapping[Pair, Scope], budgets: list[JudgedBudget], policy: Policy
) -> Iterator[Finding]:
    if not (budgets or module.exact or module.bands):
        message = "has no budget, so nothing is checked. Give it one, such as rel_est = 1e-6."
        yield Finding("no_budget", "error", module.name, message, module.place)
    elif not any(_compares_something(pair, scope) for pair, scope in scopes.items()):
        message = "every joined row is ignored or reports nothing, so nothing is compared"
        yield Finding("nothing_joined", "error", module.name, message, module.place)
    elif policy.gate == "headline" and module.headline:
        gated = (
            covered & gaps.evidence & headline_rows(module, gaps)
            for each in budgets
            for gaps, covered in each.coverage
        )
        if not any(cells.any() for cells in gated):
            message = "no budget bounds a cell of the headline, so the gate could never close"
            yield Finding("no_budget", "error", module.name, message, module.headline.place)


def _compares_something(pair: Pair, scope: Scope) -> bool:
    return any((pair.shared(quantity) & scope.checked).any() for quantity in pair.quantities)
