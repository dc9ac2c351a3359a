"""Validation of the sides, and of what a module says about its own files."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import PurePosixPath

from parity_audit._core.errors import did_you_mean
from parity_audit._registry.fields import Fields
from parity_audit._registry.model import MODULE_SLOT, Side
from parity_audit._registry.reading import overlaid, parse_settings

_VARIABLE_NAME = re.compile(r"[A-Za-z_]\w*")  # PARITY_RESULTS_DIR


def parse_sides(fields: Fields, modules: Mapping[str, Fields]) -> dict[str, Side]:
    tables = fields.named_tables()
    sides = {name: _side(name, table) for name, table in tables.items()}
    subjects = [side.name for side in sides.values() if side.subject]
    if len(subjects) != 1 and (sides or modules):
        found = f"has {' and '.join(subjects)}" if subjects else "has none"
        advice = "Mark your own implementation with subject = true."
        fields.complain(None, f"needs exactly one subject, and {found}", advice)
    own = {name: _sides_of_module(table, sides) for name, table in modules.items()}
    for name, side in sides.items():
        by_module = {module: stated[name] for module, stated in own.items() if name in stated}
        sides[name] = replace(side, by_module=by_module)
    _check_evidence([side for side in sides.values() if side.results], list(modules), tables)
    return sides


def results_variable(fields: Fields) -> str | None:
    name = fields.text("results_env")
    if name and not _VARIABLE_NAME.fullmatch(name):
        advice = 'Write it like "PARITY_RESULTS_DIR".'
        fields.complain("results_env", "must be the name of an environment variable", advice)
    return name


def _side(name: str, fields: Fields) -> Side:
    fields.require("results", f'"results/{MODULE_SLOT}_{name}.json"')
    side = Side(
        name,
        results="",
        place=fields.place,
        subject=bool(fields.flag("subject")),
        optional=bool(fields.flag("optional")),
        run=fields.command("run"),
        results_env=results_variable(fields),
    )
    if side.subject and side.optional:
        fields.complain("optional", "cannot be set on the subject", "Remove it.")
    return _with_files_of(fields, side)


def _with_files_of(fields: Fields, side: Side) -> Side:
    """The side, with what this table says about which file it is and how to read it."""
    side = replace(
        side,
        results=fields.path_text("results") or side.results,
        rename={**side.rename, **fields.table("rename").named_texts()},
        read=overlaid(side.read, parse_settings(fields)),
    )
    fields.finish()
    return side


def _sides_of_module(module: Fields, sides: Mapping[str, Side]) -> dict[str, Side]:
    """The sides about which a module has something of its own to say."""
    own = {}
    settings = parse_settings(module)
    if settings:
        own = {
            name: replace(side, read=overlaid(side.read, settings)) for name, side in sides.items()
        }
    if not module.has("sides"):
        return own
    for name, table in module.table("sides").named_tables().items():
        if name in sides:
            own[name] = _with_files_of(table, own.get(name, sides[name]))
        else:
            advice = did_you_mean(name, sides) or f"The sides are: {', '.join(sides)}."
            table.complain(None, "is no side of the registry", advice)
    return own


def _check_evidence(sides: list[Side], modules: list[str], tables: Mapping[str, Fields]) -> None:
    """Refuse two sides, or two modules of one side, that would read the very same numbers."""
    for position, side in enumerate(sides):
        fields = tables[side.name]
        if _is_read_twice(side, modules):
            cause = f"lacks {MODULE_SLOT}, so several modules would read the same file"
            advice = f"Put {MODULE_SLOT} in the path, or give each module its part with `select`."
            fields.complain("results", cause, advice)
        for other in sides[:position]:
            if _are_alike(side, other, modules):
                cause = f"are the same as those of {other.name}, so they could never disagree"
                fields.complain("results", cause, "Point each side at its own files.")


def _is_read_twice(side: Side, modules: list[str]) -> bool:
    if MODULE_SLOT in side.results:
        return False
    return len({_evidence(side.for_module(module)) for module in modules}) < len(modules)


def _are_alike(side: Side, other: Side, modules: list[str]) -> bool:
    special = side.by_module.keys() | other.by_module.keys()
    ordinary = [module for module in modules or [MODULE_SLOT] if module not in special]
    return any(
        _evidence(side.for_module(module)) == _evidence(other.for_module(module))
        for module in (*special, *ordinary[:1])
    )


def _evidence(side: Side) -> tuple[object, ...]:
    read = side.read
    columns = frozenset(read.columns.items())
    return (PurePosixPath(side.results), read.select, read.sheet, read.model, columns)
