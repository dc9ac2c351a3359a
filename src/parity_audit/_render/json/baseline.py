"""What `baseline` recorded, as JSON."""

from parity_audit._commands.baseline import BaselinePlan
from parity_audit._core.files import shown
from parity_audit._core.jsonable import Json, envelope


def baseline_json(plan: BaselinePlan) -> Json:
    outputs = [
        {"path": each.path, "module": each.module, "side": each.side, "rows": len(each.table)}
        for each in plan.baseline.files
    ]
    return envelope(
        "baseline",
        status="written",
        files=[shown(rewrite.path) for rewrite in plan.rewrites],
        date=plan.baseline.date,
        environment=plan.baseline.environment,
        outputs=outputs,
        remarks=plan.remarks,
    )
