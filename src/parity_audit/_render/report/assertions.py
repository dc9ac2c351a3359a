"""The sections about assertions, the tolerances that are written in tests."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from parity_audit._commands.audit_result import Audit
from parity_audit._core.words import budget_text, gap_text
from parity_audit._render.markdown import Grid
from parity_audit._render.phrases import TITLES
from parity_audit._render.report.section import Section, table_section, without_empty_columns

if TYPE_CHECKING:
    from parity_audit._assertions.result import JudgedAssertion

SHARE = "An assertion's share is its worst gap over what it allows: at more than 1, it fails."
_TO_WATCH = ("fragile", "unsteady", "excluded")


def ranked(audit: Audit) -> list["JudgedAssertion"]:
    """What cannot fail, then the loosest, then the rest by status."""
    if isinstance(audit.tests, str):
        return []
    found = list(audit.tests.needing_attention)
    for status in (*_TO_WATCH, "ok", "unrun"):
        found += [each for each in audit.assertions if each.status == status]
    return found


def with_status(audit: Audit, *statuses: str) -> list["JudgedAssertion"]:
    return [each for each in ranked(audit) if each.status in statuses]


def assertion_anchor(position: int) -> str:
    """By its position in `ranked`."""
    return f"assertion-{position}"


def explanation(judged: "JudgedAssertion") -> str:
    held = f"tighten leaves it, since {judged.held}" if judged.held else None
    return "; ".join(filter(None, (judged.why, judged.hint, held)))


def _grid(assertions: Sequence["JudgedAssertion"]) -> Grid:
    header = ("Place", "Assertion", "Tolerance", "Share", "Proposed", "Status", "Why")
    rows = [
        (
            str(each.place),
            each.source,
            each.tolerance_text,
            "" if each.share is None else gap_text(each.share),
            each.proposal_text,
            each.status,
            explanation(each),
        )
        for each in assertions
    ]
    widths = {"Tolerance": [each.width for each in assertions]}
    return without_empty_columns(Grid(header, rows, ["Share"], code=["Assertion"], sizes=widths))


def vacuous(audit: Audit) -> Section:
    lead = "These would pass with a wrong answer too."
    return table_section(TITLES["assertion_vacuous"], lead, _grid(with_status(audit, "vacuous")))


def loose(audit: Audit) -> Section:
    policy = audit.registry.policy
    lead = (
        f"These allow more than {budget_text(policy.trigger)} times their worst gap, the loosest "
        f"first. A proposal allows at least {budget_text(policy.target)} times that gap. {SHARE}"
    )
    return table_section(TITLES["assertion_loose"], lead, _grid(with_status(audit, "loose")))


def to_watch(audit: Audit) -> Section:
    lead = (
        "None of these is tightened. A fragile one only just passes, so another platform may break "
        "it. The gap of an unsteady one changes from run to run. An excluded one failed, is meant "
        "to, or ran in a test that failed."
    )
    grid = _grid(with_status(audit, *_TO_WATCH))
    return table_section("Assertions to watch", lead, grid)


def all_assertions(audit: Audit) -> Section:
    anchors = [assertion_anchor(position) for position in range(len(audit.assertions))]
    return table_section("All assertions", SHARE, replace(_grid(ranked(audit)), anchors=anchors))


def counts_grid(audit: Audit) -> Grid:
    """For each test file, how many assertions have each status."""
    by_file: dict[str, Counter[str]] = {}
    for judged in audit.assertions:
        by_file.setdefault(judged.place.file, Counter())[judged.status] += 1
    statuses = [status for status, count in audit.summary["assertions"].items() if count]
    numeric = ["Assertions", *map(str.capitalize, statuses)]
    rows = [
        [file, f"{counts.total():,}", *(f"{counts[status]:,}" for status in statuses)]
        for file, counts in by_file.items()
    ]
    return Grid(["Test file", *numeric], rows, numeric)


def by_file(audit: Audit) -> Section:
    lead = "An unrun assertion has no gap on record: it did not run, or was edited since."
    return table_section("Assertions by file", lead, counts_grid(audit))
