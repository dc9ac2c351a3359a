"""`explain`."""

from collections.abc import Iterator

from parity_audit._budgets.listing import Listing
from parity_audit._commands.explain import ExplainedSide, Explanation
from parity_audit._core.findings import place_json
from parity_audit._core.jsonable import Json, envelope
from parity_audit._core.table import Positions
from parity_audit._explain.hypothesis import Cause, Hypothesis
from parity_audit._join.pair import Pair
from parity_audit._render.json.audit import budget_json, module_json
from parity_audit._render.json.findings import compared_cell_json, findings_json

_MOST_NAMES = 200


def explain_json(result: Explanation) -> Json:
    judged = result.judged
    causes: list[Json] = []
    hypotheses: list[Json] = []
    for side in result.sides:
        pair = side.diagnosis.comparison.pair
        for cause in side.diagnosis.causes:
            hypotheses += _hypotheses_json(pair, cause, number=len(causes))
            causes.append(_cause_json(side, cause))
        for remark in side.diagnosis.context:
            hypotheses += _hypotheses_json(pair, remark, number=None)
    return envelope(
        "explain",
        status="fail" if result.exit_code else "pass",
        exit_code=result.exit_code,
        module=module_json(judged),
        coverage=judged.coverage._asdict(),
        findings=findings_json(judged.findings),
        budgets=[budget_json(budget) for budget in judged.budgets],
        cells=[_listing_json(listing) for listing in result.listings],
        causes=causes,
        hypotheses=hypotheses,
        unexplained=[
            _where(diagnosis.comparison.pair, quantity, rows)
            for diagnosis, _ in result.sides
            for quantity, rows in diagnosis.unexplained.items()
        ],
        overrides=[each.entry for _, remedies in result.sides for each in remedies.overrides],
        withheld=[
            {"side": diagnosis.comparison.side, "metric": str(metric)}
            for diagnosis, remedies in result.sides
            for metric in remedies.withheld
        ],
    )


def _cause_json(side: ExplainedSide, cause: Cause) -> Json:
    pair = side.diagnosis.comparison.pair
    return {
        **_words_json(cause.lead),
        "side": pair.side,
        "cells": [_where(pair, quantity, rows) for quantity, rows in cause.cells.items()],
        "overrides": [each.entry for each in side.remedies.overrides if each.cause is cause],
    }


def _hypotheses_json(pair: Pair, cause: Cause, number: int | None) -> Iterator[Json]:
    """One for each quantity. `number` is the cause's place in `causes`."""
    for part in cause.parts:
        for quantity, rows in part.cells.items():
            yield {**_words_json(part), **_where(pair, quantity, rows), "cause": number}


def _words_json(hypothesis: Hypothesis) -> Json:
    return {
        "code": hypothesis.code,
        "kind": hypothesis.kind,
        "summary": hypothesis.summary,
        "evidence": hypothesis.evidence,
        "advice": hypothesis.advice,
        "details": hypothesis.details,
    }


def _where(pair: Pair, quantity: str, rows: Positions) -> Json:
    names = sorted(map(pair.name, rows[:_MOST_NAMES].tolist()))
    return {"side": pair.side, "quantity": quantity, "rows": names, "row_count": len(rows)}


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
