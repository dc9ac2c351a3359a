"""`tighten`."""

from parity_audit._commands.tighten import Change, Tightening
from parity_audit._core.findings import place_json
from parity_audit._core.jsonable import Json, envelope, finite
from parity_audit._edit.diff import patch
from parity_audit._render.json.assertions import assertion_change_json
from parity_audit._render.json.findings import findings_json


def tighten_json(plan: Tightening, *, written: bool) -> Json:
    return envelope(
        "tighten",
        status=_status(plan, written=written),
        changes=[*map(_change_json, plan.changes), *map(assertion_change_json, plan.test_changes)],
        findings=findings_json(plan.obstacles),
        patch=patch(plan.rewrites).decode(errors="replace"),
    )


def _status(plan: Tightening, *, written: bool) -> str:
    if plan.refused:
        return "refused"
    if not plan.rewrites:
        return "unchanged"
    return "written" if written else "proposed"


def _change_json(change: Change) -> Json:
    judged, override = change.judged, change.judged.override
    return {
        "module": judged.module,
        "metric": str(judged.budget.metric),
        "old": judged.budget.value,
        "new": change.new,
        "observed": finite(judged.observed),
        "side": override.side if override else None,
        "rows": list(override.rows) if override else [],
        "reason_to_reread": judged.budget.reason,
        **place_json(judged.budget.place),
    }
