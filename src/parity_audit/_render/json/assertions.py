"""Assertions, in the documents of `audit`, `tighten` and `explain`."""

import dataclasses
from typing import TYPE_CHECKING

from parity_audit._core.findings import place_json
from parity_audit._core.jsonable import Json, envelope, finite, skipped
from parity_audit._render.json.findings import findings_json

if TYPE_CHECKING:
    from parity_audit._assertions.changes import AssertionChange
    from parity_audit._assertions.result import AuditedTests, JudgedAssertion
    from parity_audit._commands.explain_assertion import AssertionExplanation

ASSERTION_KEYS = (
    *("file", "line", "column", "form", "source", "tolerances", "share"),
    *("status", "why", "hint", "proposed", "held", "kept", "calls"),
)


def assertion_json(judged: "JudgedAssertion") -> Json:
    return {
        **place_json(judged.place),
        "column": judged.column,
        "form": judged.form,
        "source": judged.source,
        "tolerances": judged.tolerances,
        "share": judged.share,
        "status": judged.status,
        "why": judged.why,
        "hint": judged.hint,
        "proposed": judged.proposed or None,
        "held": judged.held,
        "kept": judged.kept,
        "calls": judged.evidence.calls,
    }


def tests_json(tests: "AuditedTests | str") -> Json:
    if isinstance(tests, str):
        return skipped(tests)
    recordings = [
        {
            "name": name,
            "runs": each.runs,
            "complete": each.complete,
            **dataclasses.asdict(each.platform),
        }
        for name, each in tests.recordings.items()
    ]
    return {
        "status": "audited",
        "paths": list(tests.suite.paths),
        "recordings": recordings,
        "unmeasured": tests.unmeasured,
    }


def assertion_change_json(change: "AssertionChange") -> Json:
    """With the keys of a budget's change, so that one loop reads both."""
    return {
        "module": change.place.file,
        "metric": change.argument,
        "old": change.old,
        "new": change.new,
        "observed": finite(change.observed),
        "side": None,
        "rows": [],
        "reason_to_reread": None,
        "edit": change.how,
        **place_json(change.place),
    }


def explanation_json(result: "AssertionExplanation") -> Json:
    return envelope(
        "explain",
        status="pass",
        exit_code=0,
        findings=findings_json(result.findings),
        assertions=[assertion_json(each) | _evidence_json(each) for each in result.assertions],
    )


def _evidence_json(judged: "JudgedAssertion") -> Json:
    reading = judged.evidence.worst
    worst = None
    if reading and reading.measured.worst:
        worst = dataclasses.asdict(reading.measured.worst) | {"platform": reading.platform}
    return {
        "worst": worst,
        "tests": judged.evidence.tests,
        "share_by_platform": judged.evidence.share_by_platform,
    }
