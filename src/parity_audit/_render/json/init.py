"""`init`."""

from parity_audit._commands.init.plan import Adoption
from parity_audit._core.files import shown
from parity_audit._core.jsonable import Json, envelope
from parity_audit._registry.model import Side
from parity_audit._render.json.audit import budget_json
from parity_audit._render.json.findings import findings_json


def init_json(plan: Adoption) -> Json:
    sides = plan.audit.registry.sides.values() if plan.audit else ()
    return envelope(
        "init",
        status="written" if plan.rewrites else "unchanged",
        files=[shown(rewrite.path) for rewrite in plan.rewrites],
        sides=[_side_json(side) for side in sides],
        modules=plan.added,
        failing=plan.failing,
        unexplained=[budget_json(budget) for budget in plan.unexplained],
        findings=findings_json(plan.findings),
        remarks=plan.remarks,
    )


def _side_json(side: Side) -> Json:
    return {
        "name": side.name,
        "results": side.results,
        "subject": side.subject,
        "optional": side.optional,
    }
