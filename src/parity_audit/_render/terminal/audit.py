"""The audit: failures, what can be tightened, warnings, a summary and the next command."""

from collections.abc import Callable, Sequence

from parity_audit._budgets.budget import JudgedBudget
from parity_audit._commands.audit_result import Audit
from parity_audit._core.findings import Finding
from parity_audit._core.words import budget_text, listed
from parity_audit._render.phrases import audit_tally, observed_text
from parity_audit._render.sentences import budget_of
from parity_audit._render.terminal.coverage import show_coverage, show_uncompared
from parity_audit._render.terminal.findings import show_findings, show_verdict
from parity_audit._render.terminal.screen import Screen

Command = Callable[..., str]
"""Spells a command line for the user to type, given its words."""

_MOST_LISTED = 12
_STATUS_STYLES = {"over": "red", "loose": "yellow", "vacuous": "yellow", "sentinel": "dim"}


def audit_screen(
    audit: Audit, command: Command | None, *, everything: bool, width: int | None = None
) -> Screen:
    screen = Screen(width)
    show_findings(
        screen, (f for f in audit.findings if f.severity == "error"), everything=everything
    )
    _tightenings(screen, [b for b in audit.budgets if b.proposed is not None], everything)
    warnings = [f for f in audit.findings if f.severity == "warning" and not _is_tightened(f)]
    show_findings(screen, warnings, everything=everything)
    _weak_spots(screen, audit)
    if everything:
        _every_budget(screen, audit)
        show_uncompared(screen, audit.accounts)
    if audit.modules:
        show_coverage(screen, audit.coverage)
    show_verdict(screen, audit.exit_code, audit_tally(audit))
    if command and (step := _next_step(audit, command)):
        screen.next_step(step)
    return screen


def _is_tightened(finding: Finding) -> bool:
    judged = budget_of(finding)
    has_proposal = judged is not None and judged.proposed is not None
    return has_proposal and finding.code in ("loose", "vacuous")


def _tightenings(screen: Screen, budgets: Sequence[JudgedBudget], everything: bool) -> None:
    if not budgets:
        return
    screen.heading(f"Can be tightened ({len(budgets):,})", "bold yellow")
    slackest = sorted(budgets, key=lambda each: (each.proposed or 0) / each.budget.value)
    shown = budgets if everything or len(budgets) <= _MOST_LISTED else slackest[:_MOST_LISTED]
    rows = [
        (
            each.module,
            each.label,
            budget_text(each.budget.value),
            observed_text(each),
            budget_text(each.proposed or 0),
        )
        for each in shown
    ]
    screen.table(("module", "metric", "budget", "observed", "proposed"), rows)
    if rest := len(budgets) - len(shown):
        screen.text(f"and {rest:,} more with less slack (--all lists them)", "dim", indent=2)


def _weak_spots(screen: Screen, audit: Audit) -> None:
    if unjustified := [each for each in audit.budgets if each.budget.grade == "C"]:
        screen.heading(f"Weak spots: grade C, not yet justified ({len(unjustified):,})")
        rows = [
            (e.module, e.label, budget_text(e.budget.value), observed_text(e)) for e in unjustified
        ]
        screen.table(("module", "metric", "budget", "observed"), rows)
    if wide := [module.name for module in audit.modules if module.verdict == "gap"]:
        screen.heading(f"Gap: the estimates agree only within a wide budget ({len(wide):,})")
        screen.text(listed(wide, len(wide), most=_MOST_LISTED), indent=2)
    if not isinstance(audit.against, str) and (accepted := audit.against.accepted):
        screen.heading(f"Loosened since {audit.against.ref}, with a note ({len(accepted):,})")
        for each in accepted:
            screen.text(f"{each.change} ({each.reason})", indent=2, hang=2)


def _every_budget(screen: Screen, audit: Audit) -> None:
    screen.heading(f"All budgets ({len(audit.budgets):,})")
    rows = [
        (
            each.module,
            each.label,
            budget_text(each.budget.value),
            observed_text(each),
            each.status,
            " ".join(filter(None, (each.tier, each.budget.grade, "frozen" * each.budget.frozen))),
        )
        for each in audit.budgets
    ]
    styles = [_STATUS_STYLES.get(each.status, "") for each in audit.budgets]
    screen.table(("module", "metric", "budget", "observed", "status", "tier"), rows, styles)


def relock_step(command: Command) -> str:
    return f"restore those files, or accept them with: {command('lock')}"


def _next_step(audit: Audit, command: Command) -> str | None:
    errors = [finding for finding in audit.findings if finding.severity == "error"]
    codes = {finding.code for finding in errors}
    breaches = [each for each in audit.budgets if each.status == "over" and each.gated]
    if breaches and audit.exit_code == 1:
        return command("explain", min(breaches, key=lambda each: each.margin or 0).module)
    if "unregistered" in codes:
        return command("init", "--update")
    if codes and all(code.startswith("lock_") for code in codes):
        return relock_step(command)
    can_tighten = any(each.proposed is not None for each in audit.budgets)
    if can_tighten and codes <= {"ungraded"}:
        return command("tighten", "--dry-run")
    if codes:
        return f"mend the errors above, then run: {command('audit')}"
    return command("lock") if isinstance(audit.lock, str) else None
