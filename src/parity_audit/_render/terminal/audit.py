"""The audit: failures, what can be tightened, warnings, a summary and the next command."""

from collections.abc import Callable, Sequence

from parity_audit._budgets.budget import JudgedBudget
from parity_audit._commands.audit_result import Audit
from parity_audit._core.findings import Finding
from parity_audit._core.words import budget_text, listed
from parity_audit._render.phrases import audit_tally, is_tightening, observed_text
from parity_audit._render.terminal.assertions import show_assertions
from parity_audit._render.terminal.coverage import show_coverage, show_uncompared
from parity_audit._render.terminal.findings import show_findings, show_verdict
from parity_audit._render.terminal.screen import Screen

Command = Callable[..., str]
"""Spells a command line for the user to type, given its words."""

_MOST_LISTED = 12
_BUDGET_HEADER = ("module", "metric", "budget", "observed")
_STATUS_STYLES = {"over": "red", "loose": "yellow", "vacuous": "yellow", "sentinel": "dim"}


def audit_screen(
    audit: Audit, command: Command | None, *, everything: bool, width: int | None = None
) -> Screen:
    screen = Screen(width)
    errors = [finding for finding in audit.findings if finding.severity == "error"]
    show_findings(screen, errors, everything=everything)
    if not isinstance(audit.tests, str):
        show_assertions(screen, audit.tests, everything=everything)
    _tightenings(screen, [each for each in audit.budgets if each.proposed is not None], everything)
    show_findings(screen, filter(_is_other_warning, audit.findings), everything=everything)
    _weak_spots(screen, audit)
    if everything:
        _every_budget(screen, audit)
        show_uncompared(screen, audit.accounts)
    if audit.modules:
        show_coverage(screen, audit.coverage)
    if _is_pipeline_only(audit):
        screen.heading("An audit does not compare the pipeline's outputs with their baseline.", "")
    show_verdict(screen, audit.exit_code, audit_tally(audit))
    step = _next_step(audit, command) if command else None
    if step:
        screen.next_step(step)
    return screen


def _is_pipeline_only(audit: Audit) -> bool:
    return audit.registry.pipeline is not None and not audit.registry.modules


def _is_other_warning(finding: Finding) -> bool:
    """One that has no section of its own."""
    has_section = is_tightening(finding) or finding.code.startswith("assertion_")
    return finding.severity == "warning" and not has_section


def _tightenings(screen: Screen, budgets: Sequence[JudgedBudget], everything: bool) -> None:
    if not budgets:
        return
    screen.heading(f"Can be tightened ({len(budgets):,})", "bold yellow")
    slackest = sorted(budgets, key=lambda each: (each.proposed or 0) / each.budget.value)
    shown = budgets if everything or len(budgets) <= _MOST_LISTED else slackest[:_MOST_LISTED]
    rows = [(*_budget_cells(each), budget_text(each.proposed or 0)) for each in shown]
    screen.table((*_BUDGET_HEADER, "proposed"), rows)
    rest = len(budgets) - len(shown)
    if rest:
        screen.text(f"and {rest:,} more with less slack (--all lists them)", "dim", indent=2)


def _budget_cells(judged: JudgedBudget) -> tuple[str, ...]:
    return judged.module, judged.label, budget_text(judged.budget.value), observed_text(judged)


def _weak_spots(screen: Screen, audit: Audit) -> None:
    unjustified = [each for each in audit.budgets if each.budget.grade == "C"]
    if unjustified:
        screen.heading(f"Weak spots: grade C, not yet justified ({len(unjustified):,})")
        screen.table(_BUDGET_HEADER, [_budget_cells(each) for each in unjustified])
    wide = [module.name for module in audit.modules if module.verdict == "gap"]
    if wide:
        screen.heading(f"Gap: the estimates agree only within a wide budget ({len(wide):,})")
        screen.text(listed(wide, most=_MOST_LISTED), indent=2)
    if not isinstance(audit.against, str) and audit.against.accepted:
        accepted = audit.against.accepted
        screen.heading(f"Loosened since {audit.against.ref}, with a note ({len(accepted):,})")
        for each in accepted:
            screen.text(f"{each.change} ({each.reason})", indent=2, hang=2)


def _every_budget(screen: Screen, audit: Audit) -> None:
    if not audit.budgets:
        return
    screen.heading(f"All budgets ({len(audit.budgets):,})")
    rows = [(*_budget_cells(each), each.status, _tier_text(each)) for each in audit.budgets]
    styles = [_STATUS_STYLES.get(each.status, "") for each in audit.budgets]
    screen.table((*_BUDGET_HEADER, "status", "tier"), rows, styles)


def _tier_text(judged: JudgedBudget) -> str:
    frozen = "frozen" if judged.budget.frozen else None
    return " ".join(filter(None, (judged.tier, judged.budget.grade, frozen)))


def relock_step(command: Command) -> str:
    return f"restore those files, or accept them with: {command('lock')}"


def _tighten_flags(audit: Audit) -> list[str]:
    """None of them if `tighten` would change nothing."""
    if any(each.proposed is not None for each in audit.budgets):
        return ["--dry-run"]
    if isinstance(audit.tests, str):
        return []
    from parity_audit._assertions.changes import plan_changes

    plan = plan_changes(audit.tests, audit.registry.policy, at_call=False)
    if plan.changes:
        return ["--dry-run"]
    return ["--at-call", "--dry-run"] if plan.for_at_call else []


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
    flags = _tighten_flags(audit)
    if flags and codes <= {"ungraded"}:
        return command("tighten", *flags)
    if codes:
        # A plain audit does not look for loosening.
        against = [] if isinstance(audit.against, str) else ["--against", audit.against.ref]
        return f"mend the errors above, then run: {command('audit', *against)}"
    if _is_pipeline_only(audit):
        return command("baseline", "--check")
    if not isinstance(audit.tests, str) and not audit.tests.recordings:
        return f"{command('record')} -- pytest"
    return command("lock") if audit.modules and isinstance(audit.lock, str) else None
