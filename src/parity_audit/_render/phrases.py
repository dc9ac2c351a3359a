"""Wording that the terminal and the documents share."""

from parity_audit._check.audit_result import Audit
from parity_audit._core.table import Value
from parity_audit._core.words import counted, gap_text, value_text
from parity_audit._judge.outcome import JudgedBudget
from parity_audit._registry.model import Headline


def observed_text(judged: JudgedBudget) -> str:
    return "no cell" if judged.observed is None else gap_text(judged.observed)


def brief(value: Value, digits: int = 10) -> str:
    """A cell for a table."""
    if isinstance(value, float):
        return value_text(float(f"{value:.{digits}g}"))
    return value_text(value[:29] + "..." if isinstance(value, str) and len(value) > 32 else value)


def headline_text(headline: Headline) -> str:
    return f"{headline.metric or 'every metric'} of {' '.join(headline.rows) or 'all rows'}"


def audit_tally(audit: Audit) -> str:
    def tally(section: str) -> str:
        return ", ".join(f"{n:,} {key}" for key, n in audit.summary[section].items() if n) or "none"

    errors, warnings = audit.summary["findings"].values()
    parts = [
        f"{counted(len(audit.modules), 'module')} ({tally('verdicts')})",
        f"{counted(len(audit.budgets), 'budget')} ({tally('budgets')})",
        counted(errors, "error"),
        counted(warnings, "warning")
        + (" (failing under --strict)" * bool(audit.strict and warnings)),
    ]
    if not isinstance(audit.lock, str) and audit.lock.holds:
        parts.append(f"{counted(audit.lock.files, 'locked file')} unchanged")
    if not isinstance(audit.against, str) and not audit.against.loosenings:
        parts.append(f"nothing loosened since {audit.against.ref}")
    return ", ".join(parts) + "."
