"""Wording that the terminal and the documents share."""

from parity_audit._budgets.budget import JudgedBudget
from parity_audit._commands.audit_result import Audit
from parity_audit._core.table import Value
from parity_audit._core.words import budget_text, counted, gap_text, value_text
from parity_audit._registry.model import Headline
from parity_audit._tolerances.rule import NEEDS_GRADE, NEEDS_REASON

# In the order shown. A code that is not here is shown last, under its own name.
TITLES = {
    "unreadable": "Could not be read",
    "no_match": "Patterns that match nothing",
    "overlap": "Overrides that claim the same cell",
    "unknown_quantity": "Claims on a quantity that no file has",
    "over": "Over budget",
    "band_crossed": "Conclusions that differ",
    "stars_changed": "Stars that differ",
    "near_zero": "Small values that differ",
    "sign_changed": "Signs that differ",
    "not_exact": "Values that must be equal",
    "file_missing": "Missing files",
    "row_missing": "Missing rows",
    "nothing_joined": "Nothing compared",
    "estimate_missing": "Estimates that the subject lacks",
    "no_budget": "Nothing checked",
    "unregistered": "Results that no module claims",
    "loosened": "Loosened without a note",
    "lock_changed": "Changed since the lock",
    "lock_missing": "Locked and missing",
    "lock_new": "Not in the lock",
    "lock_edited": "Lock edited by hand",
    "ungraded": f"Budgets of {NEEDS_GRADE} or more without a grade and a reason",
    "no_reason": f"Budgets of {budget_text(NEEDS_REASON)} or more without a reason",
    "loose": "Budgets that can be tightened",
    "vacuous": "Budgets that bound nothing",
    "rounded": "Budgets finer than the digits printed",
    "unbudgeted": "Estimates under no budget",
    "unmatched_rows": "Rows that only one side has",
    "reference_missing": "Estimates that a reference lacks",
    "value_missing": "Values that one side lacks",
    "n_differs": "Different sample sizes",
}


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
