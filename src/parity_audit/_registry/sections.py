"""Validation of a registry's policy, pipeline, tests and notes of loosening."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from parity_audit._core.table import ReadOptions
from parity_audit._registry.claims import finish_claims, parse_claims
from parity_audit._registry.fields import Fields
from parity_audit._registry.model import (
    BASELINE_CLAIMS,
    EXCLUSION,
    Pipeline,
    Policy,
    Step,
    Tests,
    Waiver,
)
from parity_audit._registry.reading import overlaid, parse_settings, star_levels
from parity_audit._registry.sides import results_variable


def parse_policy(fields: Fields) -> Policy:
    stated: dict[str, Any] = {
        "trigger": fields.number("trigger", least=1),
        "target": fields.number("target", least=1),
        "floor": fields.number("floor"),
        "zero": fields.number("zero"),
        "repro": fields.number("repro"),
        "gate": fields.choice("gate", ("all", "headline")),
        "stars": star_levels(fields, "stars"),
    }
    fields.finish()
    return Policy(**{key: value for key, value in stated.items() if value is not None})


def parse_pipeline(fields: Fields) -> Pipeline:
    fields.require("run", '["python", "estimate.py"]')
    fields.require("outputs", '["output/*.csv"]')
    outputs = fields.paths("outputs")
    advice = "Name the files that the command writes."
    if fields.raw("outputs") == []:
        fields.complain("outputs", "is empty", advice)
    elif outputs and all(pattern.startswith(EXCLUSION) for pattern in outputs):
        fields.complain("outputs", 'only leaves files out, with "!"', advice)
    stated = parse_claims(BASELINE_CLAIMS.name, fields, references=())
    budgeted = {budget.metric.quantity for budget in stated.budgets}
    defaults = [each for each in BASELINE_CLAIMS.budgets if each.metric.quantity not in budgeted]
    exact = tuple(quantity for quantity in BASELINE_CLAIMS.exact if quantity not in budgeted)
    pipeline = Pipeline(
        run=fields.command("run"),
        outputs=outputs,
        results_env=results_variable(fields),
        read=overlaid(ReadOptions(), parse_settings(fields)),
        steps=tuple(map(_step, fields.tables("steps"))),
        claims=replace(
            stated,
            budgets=(*stated.budgets, *defaults),
            exact=stated.exact if "exact" in fields else exact,
        ),
    )
    finish_claims(fields)
    return pipeline


def _step(fields: Fields) -> Step:
    fields.require("name", '"first stage"')
    fields.require("rows", '["first_stage/*"]')
    step = Step(fields.text("name") or "", fields.texts("rows"), fields.place)
    fields.finish()
    return step


def parse_tests(fields: Fields, root: Path) -> Tests:
    fields.require("paths", '["tests"]')
    if fields.raw("paths") == []:
        fields.complain("paths", "is empty", "Name the folders or files that hold the tests.")
    paths, stated = fields.paths("paths"), fields.path_text("recordings")
    fields.finish()
    if stated:
        return Tests(paths, Path(os.path.normpath(root / stated)))
    return Tests(paths, fields.document.source.path.parent / "recordings")


def parse_waiver(fields: Fields) -> Waiver:
    fields.require("change", '"the words that `audit --against` printed"')
    fields.require("reason", '"why this is right"')
    waiver = Waiver(fields.text("change") or "", fields.text("reason") or "")
    fields.finish()
    return waiver
