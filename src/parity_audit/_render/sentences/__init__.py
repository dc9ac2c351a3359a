"""Every sentence about an outcome. The engine gives data, and the words are chosen here."""

from parity_audit._budgets.budget import JudgedBudget
from parity_audit._budgets.module import OneSidedRows, UnboundedEstimates
from parity_audit._core.findings import Finding
from parity_audit._engine.absences import Absence
from parity_audit._engine.evaluate import HiddenBreach
from parity_audit._engine.outcome import Outcome
from parity_audit._render.sentences import absences, breaches, budgets


def sentence(finding: Finding) -> str:
    match finding.detail:
        case JudgedBudget() as judged:
            return budgets.about_budget(finding.code, judged)
        case UnboundedEstimates() as estimates:
            return budgets.about_unbounded(estimates)
        case Outcome() as outcome:
            return breaches.about_breach(outcome)
        case HiddenBreach() as breach:
            return breaches.about_hidden_breach(breach)
        case Absence() as absence:
            return absences.about_absence(absence)
        case OneSidedRows(rows):
            return absences.about_one_sided_rows(rows)
    return str(finding.detail)


def budget_of(finding: Finding) -> JudgedBudget | None:
    return finding.detail if isinstance(finding.detail, JudgedBudget) else None
