"""The lock and the check for loosening: `lock`, and their sections of `audit`."""

from typing import TYPE_CHECKING

from parity_audit._core.findings import place_json
from parity_audit._core.jsonable import Json, envelope
from parity_audit._evidence.lock import LockCheck
from parity_audit._loosening.record import Loosening, LooseningCheck
from parity_audit._render.json.findings import findings_json

if TYPE_CHECKING:
    from parity_audit._commands.lock import LockPlan


def lock_plan_json(plan: "LockPlan") -> Json:
    return envelope(
        "lock",
        status="written" if plan.rewrites else "unchanged",
        file=plan.file,
        files=plan.files,
        changed=plan.changed,
        missing=plan.removed,
        new=plan.new,
        line_ends_only=[],
        findings=[],
    )


def checked_lock_json(check: LockCheck) -> Json:
    """The document of `lock --check`."""
    return envelope("lock", **lock_check_json(check), findings=findings_json(check.findings()))


def lock_check_json(check: LockCheck) -> Json:
    return {
        "status": "pass" if check.holds else "fail",
        "file": check.file,
        "files": check.files,
        "changed": check.changed,
        "missing": check.missing,
        "new": check.new,
        "line_ends_only": check.line_ends_only,
    }


def against_json(check: LooseningCheck) -> Json:
    return {
        "status": "fail" if check.findings() else "pass",
        "ref": check.ref,
        "loosenings": [_loosening_json(each) for each in check.loosenings],
    }


def _loosening_json(loosening: Loosening) -> Json:
    return {
        "module": loosening.module,
        "change": loosening.change,
        "accepted": loosening.reason is not None,
        "reason": loosening.reason,
        "note": loosening.note,
        **place_json(loosening.place),
    }
