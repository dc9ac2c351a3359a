"""Findings grouped by kind, so that a hundred of one kind take a few lines."""

from collections.abc import Iterable, Sequence

from parity_audit._budgets.budget import JudgedBudget
from parity_audit._core.findings import Finding
from parity_audit._core.words import (
    budget_text,
    counted,
    differing_texts,
    gap_text,
    listed,
)
from parity_audit._render.phrases import VERDICTS, by_title
from parity_audit._render.sentences import budget_of, sentence
from parity_audit._render.terminal.screen import Screen

_MOST_ERRORS = 100
_MOST_WARNINGS = 2
_MOST_REMARKS = 5


def show_findings(screen: Screen, findings: Iterable[Finding], *, everything: bool) -> None:
    """All of one severity."""
    for title, group in by_title(findings).items():
        code, severity = group[0].code, group[0].severity
        style = "bold red" if severity == "error" else "bold yellow"
        screen.heading(f"{severity.title()}: {title} ({len(group):,})", style)
        most = _MOST_ERRORS if severity == "error" or code == "over" else _MOST_WARNINGS
        if code == "over":
            group.sort(key=_margin)
        shown = group if everything or len(group) <= most + 1 else group[:most]
        if code in ("ungraded", "no_reason"):
            _budget_table(screen, list(filter(None, map(budget_of, shown))))
        else:
            for finding in shown:
                _one(screen, finding)
        _the_rest(screen, group[len(shown) :])


def _margin(finding: Finding) -> float:
    judged = budget_of(finding)
    return (judged and judged.margin) or 0


def _one(screen: Screen, finding: Finding) -> None:
    judged = budget_of(finding)
    if finding.code == "over" and judged:
        _breach(screen, judged)
        return
    message, snippet = sentence(finding), ""
    if finding.code == "loosened":
        message, _, snippet = message.rpartition(":\n")
        message += ":"
    elif finding.module:
        message = f"{finding.module}: {message}"
    screen.text(message, indent=2, hang=2)
    if snippet:
        screen.verbatim(snippet, "cyan", indent=6)
    if finding.place and finding.severity == "error":
        screen.text(f"open   {finding.place}", "dim", indent=4)


def _breach(screen: Screen, judged: JudgedBudget) -> None:
    assert judged.worst, "a breach has a worst cell"
    worst, budget = judged.worst, judged.budget
    cells = f"{judged.breaches:,} of {counted(judged.cells, 'cell')}"
    sizes = f"gap {gap_text(worst.gap)} against a budget of {budget_text(budget.value)}"
    screen.text(f"{judged.module} {judged.label}: {sizes}, in {cells}", "bold", indent=2, hang=2)
    screen.text(f"worst  {worst.row}, side {worst.side}", indent=4, hang=7)
    ours, theirs = differing_texts(worst.subject, worst.reference)
    screen.text(f"ours {ours}, theirs {theirs}", indent=11)
    if judged.hint:
        screen.text(f"maybe  {judged.hint}", indent=4, hang=7)
    screen.text(f"open   {budget.place}", "dim", indent=4)


def _budget_table(screen: Screen, budgets: Sequence[JudgedBudget]) -> None:
    rows = [
        (each.module, each.label, budget_text(each.budget.value), str(each.budget.place))
        for each in budgets
    ]
    screen.table(("module", "metric", "budget", "open"), rows)


def _the_rest(screen: Screen, rest: Sequence[Finding]) -> None:
    if rest:
        modules = list(dict.fromkeys(each.module for each in rest if each.module))
        where = f", in {listed(modules, most=6)}" if modules else ""
        screen.text(f"and {len(rest):,} more{where} (--all lists them)", "dim", indent=2, hang=2)


def show_remarks(screen: Screen, remarks: Sequence[str], *, everything: bool = False) -> None:
    most = len(remarks) if everything else _MOST_REMARKS
    for remark in remarks[:most]:
        screen.text(f"note: {remark}", "dim", hang=6)
    if len(remarks) > most:
        screen.text(f"note: and {len(remarks) - most:,} more (--all lists them)", "dim")


def show_verdict(screen: Screen, exit_code: int, summary: str) -> None:
    screen.blank()
    style = "bold red" if exit_code else "bold green"
    screen.text(f"{VERDICTS[exit_code]}: {summary}", style, hang=2)
