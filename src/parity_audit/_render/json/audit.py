"""`audit`."""

from parity_audit._budgets.budget import JudgedBudget
from parity_audit._budgets.module import JudgedModule
from parity_audit._commands.audit_result import Audit
from parity_audit._core.findings import place_json
from parity_audit._core.jsonable import Json, envelope, finite, skipped
from parity_audit._render.assessment import Assessment, reach
from parity_audit._render.json.assertions import assertion_json, tests_json
from parity_audit._render.json.findings import compared_cell_json, findings_json, uncompared_json
from parity_audit._render.json.guards import against_json, lock_check_json
from parity_audit._render.sentences.remarks import module_remarks


def audit_json(audit: Audit, *, everything: bool = False) -> Json:
    lock, against = audit.lock, audit.against
    document = envelope(
        "audit",
        status=audit.status,
        exit_code=audit.exit_code,
        strict=audit.strict,
        registry=audit.registry.label,
        summary={name: dict(counts) for name, counts in audit.summary.items()},
        coverage=audit.coverage._asdict(),
        modules=[module_json(module) for module in audit.modules],
        findings=findings_json(audit.findings),
        budgets=[budget_json(budget) for budget in audit.budgets],
        assertions=[assertion_json(each) for each in audit.assertions],
        tests=tests_json(audit.tests),
        assessment=_assessment_json(Assessment(audit.modules)),
        lock=skipped(lock) if isinstance(lock, str) else lock_check_json(lock),
        against=skipped(against) if isinstance(against, str) else against_json(against),
    )
    return document | uncompared_json(audit.accounts) if everything else document


def module_json(judged: JudgedModule) -> Json:
    return {
        "name": judged.name,
        "verdict": judged.verdict,
        "tier": judged.tier,
        "about": judged.module.about,
        "rows_joined": {pair.side: len(pair) for pair in judged.pairs},
        "coverage": judged.coverage._asdict(),
        "absent_sides": judged.absent_sides,
        "remarks": module_remarks(judged),
    }


def budget_json(judged: JudgedBudget) -> Json:
    budget, override = judged.budget, judged.override
    return {
        "module": judged.module,
        "metric": str(budget.metric),
        "value": budget.value,
        "observed": finite(judged.observed),
        "margin": finite(judged.margin),
        "status": judged.status,
        "proposed": judged.proposed,
        "tier": judged.tier,
        "grade": budget.grade,
        "reason": budget.reason,
        "frozen": budget.frozen,
        "side": override.side if override else None,
        "rows": list(override.rows) if override else [],
        "cells": judged.cells,
        "cells_over": judged.breaches,
        "cells_rounded": judged.rounded,
        "cells_absolute": judged.absolute,
        "observed_by_side": {side: finite(gap) for side, gap in judged.by_side.items()},
        "worst": compared_cell_json(judged.worst) if judged.worst else None,
        "hint": judged.hint,
        **place_json(budget.place),
    }


def budget_record(judged: JudgedBudget) -> Json:
    """For a frame or a spreadsheet, which unlike JSON can hold an infinite gap or margin."""
    return budget_json(judged) | {"observed": judged.observed, "margin": judged.margin}


def _assessment_json(assessment: Assessment) -> Json:
    widest = [
        {"module": each.module, "metric": str(each.budget.metric), "gap": reach(each)}
        for each in assessment.widest
    ]
    weak_spots = [
        {
            "module": judged.module,
            "budget": judged.label,
            "codes": list(why),
            "message": "; ".join(why.values()),
        }
        for judged, why in assessment.weak_spots
    ]
    return {
        "values_bounded": assessment.values_bounded,
        "estimates_agree": assessment.agreement,
        "could_slip_through": widest,
        "weak_spots": weak_spots,
        "not_checked": [omission._asdict() for omission in assessment.omissions],
    }
