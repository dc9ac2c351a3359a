"""Wording that the terminal and the documents share."""

from collections.abc import Iterable, Mapping

from parity_audit._budgets.budget import JudgedBudget
from parity_audit._commands.audit_result import Audit
from parity_audit._core.findings import Finding
from parity_audit._core.table import LARGEST_EXACT_INTEGER, Value
from parity_audit._core.words import budget_text, counted, gap_text, shortened, value_text
from parity_audit._registry.model import Headline
from parity_audit._render.sentences import budget_of
from parity_audit._tolerances.rule import NEEDS_GRADE, NEEDS_REASON

_LONGEST_CELL = 32

VERDICTS = ("PASS", "FAIL", "NOT FULLY CHECKED")
OUTCOMES = ("passes", "fails", "could not be completed")
"""Both are in the order of the exit codes."""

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
    "assertion_vacuous": "Assertions that cannot catch a wrong answer",
    "assertion_loose": "Assertions that can be tightened",
    "no_assertions": "Test paths without assertions",
    "loose": "Budgets that can be tightened",
    "vacuous": "Budgets that bound nothing",
    "rounded": "Budgets finer than the digits printed",
    "unbudgeted": "Estimates under no budget",
    "unmatched_rows": "Rows that only one side has",
    "reference_missing": "Estimates that a reference lacks",
    "value_missing": "Values that one side lacks",
    "n_differs": "Different sample sizes",
}


def by_title(findings: Iterable[Finding]) -> dict[str, list[Finding]]:
    """Findings of one code together, in the order of `TITLES`."""
    groups: dict[str, list[Finding]] = {code: [] for code in TITLES}
    for finding in findings:
        groups.setdefault(finding.code, []).append(finding)
    return {TITLES.get(code, code): group for code, group in groups.items() if group}


def is_tightening(finding: Finding) -> bool:
    """Whether it is about a budget that `tighten` would change."""
    judged = budget_of(finding)
    has_proposal = judged is not None and judged.proposed is not None
    return has_proposal and finding.code in ("loose", "vacuous")


def observed_text(judged: JudgedBudget) -> str:
    return "no cell" if judged.observed is None else gap_text(judged.observed)


def brief(value: Value, digits: int = 10) -> str:
    """A cell for a table. A count keeps every digit."""
    if isinstance(value, float) and not (value.is_integer() and abs(value) < LARGEST_EXACT_INTEGER):
        value = float(f"{value:.{digits}g}")
    elif isinstance(value, str):
        value = shortened(value, _LONGEST_CELL)
    return value_text(value)


def headline_text(headline: Headline) -> str:
    return f"{headline.metric or 'every metric'} of {' '.join(headline.rows) or 'all rows'}"


def counts_text(counts: Mapping[str, int]) -> str:
    """`3 ok, 1 loose`, without the kinds that there are none of."""
    return ", ".join(f"{count:,} {kind}" for kind, count in counts.items() if count) or "none"


def _tally(counts: Mapping[str, int], noun: str) -> str:
    return f"{counted(sum(counts.values()), noun)} ({counts_text(counts)})"


def audit_tally(audit: Audit) -> str:
    summary = audit.summary
    errors, warnings = summary["findings"].values()
    parts = []
    if audit.modules:
        parts.append(_tally(summary["verdicts"], "module"))
        parts.append(_tally(summary["budgets"], "budget"))
    if not isinstance(audit.tests, str):
        parts.append(_tally(summary["assertions"], "assertion"))
    strictly = " (failing under --strict)" if audit.strict and warnings else ""
    parts += [counted(errors, "error"), counted(warnings, "warning") + strictly]
    if not isinstance(audit.lock, str) and audit.lock.holds:
        parts.append(f"{counted(audit.lock.files, 'locked file')} unchanged")
    if not isinstance(audit.against, str) and not audit.against.loosenings:
        parts.append(f"nothing loosened since {audit.against.ref}")
    return ", ".join(parts) + "."
