"""Validation of a registry's policy, sides and pipeline."""

import re
from dataclasses import replace
from typing import Any

from parity_audit._core.table import ReadOptions
from parity_audit._registry.claims import finish_claims, parse_claims, quantity_named
from parity_audit._registry.fields import Fields
from parity_audit._registry.model import BASELINE_CLAIMS, MODULE_SLOT, Pipeline, Policy, Side, Step


def parse_policy(fields: Fields) -> Policy:
    stated: dict[str, Any] = {
        "trigger": fields.number("trigger", least=1),
        "target": fields.number("target", least=1),
        "floor": fields.number("floor"),
        "zero": fields.number("zero"),
        "repro": fields.number("repro"),
        "gate": fields.choice("gate", ("all", "headline")),
        "stars": _star_levels(fields, "stars"),
    }
    fields.finish()
    return Policy(**{key: value for key, value in stated.items() if value is not None})


def parse_sides(fields: Fields, module_count: int) -> dict[str, Side]:
    tables = fields.named_tables()
    sides = {name: _side(name, table) for name, table in tables.items()}
    subjects = [side.name for side in sides.values() if side.subject]
    if len(subjects) != 1 and (sides or module_count):
        found = f"has {' and '.join(subjects)}" if subjects else "has none"
        advice = "Mark your own implementation with subject = true."
        fields.complain(None, f"needs exactly one subject, and {found}", advice)
    for position, side in enumerate(sides.values()):
        if side.results and MODULE_SLOT not in side.results and module_count > 1:
            cause = f"lacks {MODULE_SLOT}, so every module would read the same file"
            tables[side.name].complain("results", cause, f"Put {MODULE_SLOT} in the path.")
        for other in list(sides.values())[:position]:
            if side.results and _evidence(side) == _evidence(other):
                cause = f"are the same as those of {other.name}, so they could never disagree"
                tables[side.name].complain("results", cause, "Point each side at its own files.")
    return sides


def _evidence(side: Side) -> tuple[object, ...]:
    parts = [part for part in side.results.split("/") if part not in ("", ".")]
    return (parts, side.read.sheet, side.read.model, side.read.columns)


def _side(name: str, fields: Fields) -> Side:
    fields.require("results", f'"results/{MODULE_SLOT}_{name}.json"')
    side = Side(
        name,
        (fields.text("results") or "").replace("\\", "/"),
        fields.place,
        subject=bool(fields.flag("subject")),
        optional=bool(fields.flag("optional")),
        run=fields.command("run"),
        results_env=_variable(fields),
        rename=fields.table("rename").named_texts(),
        read=_read_options(fields),
    )
    if side.subject and side.optional:
        fields.complain("optional", "cannot be set on the subject", "Remove it.")
    fields.finish()
    return side


def parse_pipeline(fields: Fields) -> Pipeline:
    fields.require("run", '["python", "estimate.py"]')
    fields.require("outputs", '["output/*.csv"]')
    if fields.raw("outputs") == []:
        fields.complain("outputs", "is empty", "Name the files that the command writes.")
    stated = parse_claims(BASELINE_CLAIMS.name, fields, references=())
    budgeted = {budget.metric.quantity for budget in stated.budgets}
    defaults = [each for each in BASELINE_CLAIMS.budgets if each.metric.quantity not in budgeted]
    exact = tuple(quantity for quantity in BASELINE_CLAIMS.exact if quantity not in budgeted)
    pipeline = Pipeline(
        run=fields.command("run"),
        outputs=fields.texts("outputs"),
        results_env=_variable(fields),
        read=_read_options(fields),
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


def _variable(fields: Fields) -> str | None:
    name = fields.text("results_env")
    if name and not re.fullmatch(r"[A-Za-z_]\w*", name):
        advice = 'Write it like "PARITY_RESULTS_DIR".'
        fields.complain("results_env", "must be the name of an environment variable", advice)
    return name


def _read_options(fields: Fields) -> ReadOptions:
    columns = fields.table("columns").named_texts()
    return ReadOptions(
        columns={quantity_named(quantity): header for quantity, header in columns.items()},
        sheet=fields.text("sheet"),
        model=fields.text("model"),
        decimal=fields.choice("decimal", ".,"),
        encoding=fields.text("encoding"),
        parentheses=fields.choice("parentheses", ("se", "t", "p")),
        star_levels=_star_levels(fields, "star_levels"),
        rounded=fields.flag("rounded"),
    )


def _star_levels(fields: Fields, key: str) -> tuple[float, ...] | None:
    levels = fields.numbers(key)
    if len(set(levels)) < len(levels) or not all(0 < level < 1 for level in levels):
        advice = "Write them like [0.1, 0.05, 0.01]."
        fields.complain(key, "must be different p-values between 0 and 1", advice)
    return tuple(sorted(levels, reverse=True)) or None
