"""The settings that say how a results file is read, and how narrower ones overlay wider ones."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from parity_audit._core.table import ReadOptions
from parity_audit._registry.claims import quantity_named
from parity_audit._registry.fields import Fields

Settings = Mapping[str, Any]
"""The fields of `ReadOptions` that somebody stated."""

_KEYS = (
    *("key", "by_position", "select", "columns", "sheet", "model", "decimal", "encoding"),
    *("parentheses", "star_levels", "rounded"),
)


def parse_settings(fields: Fields) -> Settings:
    if not fields.has(*_KEYS):
        return {}
    columns = fields.table("columns").named_texts()
    settings = {
        "key": _key(fields),
        "by_position": fields.flag("by_position"),
        "select": fields.text("select"),
        "columns": {quantity_named(word): header for word, header in columns.items()} or None,
        "sheet": fields.text("sheet"),
        "model": fields.text("model"),
        "decimal": fields.choice("decimal", ".,"),
        "encoding": fields.text("encoding"),
        "parentheses": fields.choice("parentheses", ("se", "t", "p")),
        "star_levels": star_levels(fields, "star_levels"),
        "rounded": fields.flag("rounded"),
    }
    if settings["key"] and settings["by_position"]:
        fields.complain("by_position", 'contradicts "key"', "Keep one of them.")
    return {name: value for name, value in settings.items() if value is not None}


def overlaid(options: ReadOptions, settings: Settings) -> ReadOptions:
    """`key` and `by_position` answer one question, so stating either drops the other."""
    if settings.get("key") or settings.get("by_position"):
        options = replace(options, key=(), by_position=False)
    return replace(options, **settings)


def star_levels(fields: Fields, key: str) -> tuple[float, ...] | None:
    levels = fields.numbers(key)
    if len(set(levels)) < len(levels) or not all(0 < level < 1 for level in levels):
        advice = "Write them like [0.1, 0.05, 0.01]."
        fields.complain(key, "must be different p-values between 0 and 1", advice)
    return tuple(sorted(levels, reverse=True)) or None


def _key(fields: Fields) -> tuple[str, ...] | None:
    headers = fields.texts("key")
    if fields.raw("key") == [] or len(set(headers)) < len(headers):
        fields.complain("key", "must name each column once", 'Write it like ["n", "method"].')
    return headers or None
