"""`explain`."""

from parity_audit._budgets.listing import Listing
from parity_audit._commands.explain import Explanation
from parity_audit._core.findings import place_json
from parity_audit._core.jsonable import Json, envelope
from parity_audit._core.table import Positions
from parity_audit._explain.case import Case
from parity_audit._explain.hypothesis import Hypothesis
from parity_audit._render.json.audit import budget_json, module_json
from parity_audit._render.json.findings import compared_cell_json, findings_json

_MOST_NAMES = 200


def explain_json(result: Explanation) -> Json:
    judged = result.judged
    hypotheses = [
        _hypothesis_json(diagnosis.case, each)
        for diagnosis in result.diagnoses
        for each in (*diagnosis.causes, *diagnosis.context)
    ]
    unexplained = [
        _where(each.case, each.unexplained) for each in result.diagnoses if len(each.unexplained)
    ]
    return envelope(
        "explain",
        status="fail" if result.exit_code else "pass",
        exit_code=result.exit_code,
        module=module_json(judged),
        coverage=judged.coverage._asdict(),
        findings=findings_json(judged.findings),
        budgets=[budget_json(budget) for budget in judged.budgets],
        cells=[_listing_json(listing) for listing in result.listings],
        hypotheses=hypotheses,
        unexplained=unexplained,
        overrides=[remedy.entry for remedy in result.remedies],
    )


def _hypothesis_json(case: Case, hypothesis: Hypothesis) -> Json:
    return {
        "code": hypothesis.code,
        "kind": hypothesis.kind,
        **_where(case, hypothesis.rows),
        "summary": hypothesis.summary,
        "evidence": hypothesis.evidence,
        "advice": hypothesis.advice,
        "details": hypothesis.details,
    }


def _where(case: Case, rows: Positions) -> Json:
    names = sorted(map(case.pair.name, rows[:_MOST_NAMES].tolist()))
    return {"side": case.side, "quantity": case.quantity, "rows": names, "row_count": len(rows)}


def _listing_json(listing: Listing) -> Json:
    budget = listing.budget.budget if listing.budget else None
    return {
        "side": listing.side,
        "metric": str(listing.metric),
        "budget": budget.value if budget else None,
        **place_json(budget.place if budget else None),
        "rows": [compared_cell_json(cell) | {"status": status} for cell, status in listing.cells],
        "rows_omitted": listing.omitted,
    }
