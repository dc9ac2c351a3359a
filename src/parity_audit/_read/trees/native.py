"""The native form: `{"rows": [{"statistic": ..., "estimate": ...}]}`."""

from dataclasses import replace
from itertools import chain, repeat
from typing import Any, TypeGuard

import numpy as np

from parity_audit._core.table import RowKind, Table
from parity_audit._read.assemble import table_of_cells
from parity_audit._read.precision import accept_rounding
from parity_audit._read.quantities import assign_quantities, header_text, stated_columns
from parity_audit._read.source import Label, Row, Source
from parity_audit._read.trees.beside import NEVER_COMPARED, rows_beside
from parity_audit._read.trees.paths import flat_record, has_branches, set_aside
from parity_audit._read.vocabulary import DESCRIPTION, QUANTITIES

Cells = dict[str, list[Any]]

# The keys of a file or of a row that are not compared, and why.
_CONVENTIONS = {"module": DESCRIPTION, "side": DESCRIPTION} | {key: key for key in NEVER_COMPARED}
_USUAL_KEYS = frozenset({"statistic", *QUANTITIES})
_SAMPLED_ROWS = 20


def is_native(tree: object) -> TypeGuard[dict[str, Any]]:
    """Whether a tree is in the native form, or is a broken attempt at it."""
    if not isinstance(tree, dict):
        return False
    match tree.get("rows"):
        case [{"statistic": str()}, *_]:
            return True
    members = _by_plain_key(tree)
    rows = members.get("rows")
    declared = "module" in members and "side" in members
    if not isinstance(rows, list) or not rows:
        is_hollow = not rows and members.keys() <= {"rows", *_CONVENTIONS}
        return is_hollow or (declared and "rows" in members)
    records = [row for row in rows[:_SAMPLED_ROWS] if isinstance(row, dict)]
    keys = set(map(_plain, set(chain.from_iterable(records))))
    # Beside `term`, broom's `statistic` is the t value.
    if "term" in keys and not isinstance(records[0].get("statistic"), str):
        return False
    return declared or "statistic" in keys


def has_key_columns(tree: dict[str, Any], source: Source) -> bool:
    """Whether `key` names the rows by more than `statistic`, as in any other list of records."""
    wanted = set(map(_plain, source.options.key)) - {"statistic"}
    rows = tree.get("rows") if wanted else None
    if not rows or not isinstance(rows, list) or not isinstance(rows[0], dict):
        return False
    return wanted <= set(map(_plain, rows[0]))


def read_native(tree: dict[str, Any], source: Source) -> Table:
    source.form = f"native {source.form}"
    members = _by_plain_key(tree)
    rows = members.get("rows")
    if not rows:
        raise source.no_rows()
    if not isinstance(rows, list) or set(map(type, rows)) != {dict}:
        raise source.refusal('"rows" must be a list of objects, each with a "statistic"')
    names, cells = _names_and_cells(_columns(rows, source), source)
    others = _other_members(tree, rows, source)
    beside = rows_beside(others, set(names), source, with_text=False) if others else []
    table = _table(names, cells, beside, source)
    provenance = members.get("provenance")
    return replace(table, provenance=provenance) if isinstance(provenance, dict) else table


def _plain(key: str) -> str:
    return key.strip().lower()


def _by_plain_key(tree: dict[str, Any]) -> dict[str, Any]:
    return dict(zip(map(str.lower, map(str.strip, tree)), tree.values(), strict=True))


def _other_members(tree: dict[str, Any], rows: list[Any], source: Source) -> dict[str, Any]:
    others = {}
    for key, member in tree.items():
        if member is rows:
            continue
        if _plain(key) in _CONVENTIONS:
            set_aside(member, _CONVENTIONS[_plain(key)], key, source)
        else:
            others[key] = member
    return others


def _columns(rows: list[dict[str, Any]], source: Source) -> Cells:
    columns = _by_key(rows)
    for key in [key for key in columns if key not in _USUAL_KEYS]:
        if _plain(key) in _CONVENTIONS:
            set_aside(columns.pop(key), _CONVENTIONS[_plain(key)], f"rows[*].{key}", source)
    if not has_branches(chain.from_iterable(columns.values())):
        return columns
    return _by_key([flat_record({key: row.get(key) for key in columns}, source) for row in rows])


def _by_key(rows: list[dict[str, Any]]) -> Cells:
    keys = dict.fromkeys(chain.from_iterable(rows))
    return {key: list(map(dict.get, rows, repeat(key))) for key in keys}


def _names_and_cells(columns: Cells, source: Source) -> tuple[list[str], Cells]:
    if not source.options.columns and "statistic" in columns and columns.keys() <= _USUAL_KEYS:
        return _names(columns.pop("statistic"), source), columns
    headers, cells = [key.strip() for key in columns], list(columns.values())
    stated = stated_columns(headers, source)
    named = (at for at, header in enumerate(headers) if header.lower() == "statistic")
    name_at = stated.get("name", next(named, None))
    names = _names([None] if name_at is None else cells[name_at], source)
    others = {at: header for at, header in enumerate(headers) if at != name_at}
    by_quantity = {}
    for at, quantity in assign_quantities(others, stated, source, native=True).items():
        is_usual = quantity in QUANTITIES
        by_quantity[quantity] = cells[at] if is_usual else list(map(_labelled, cells[at]))
    return names, by_quantity


def _table(names: list[str], cells: Cells, beside: list[Row], source: Source) -> Table:
    if not beside:
        return table_of_cells(names, cells, source)
    for quantity in dict.fromkeys(chain(cells, *(row.cells for row in beside))):
        column = cells.setdefault(quantity, [None] * len(names))
        column += [row.cells.get(quantity) for row in beside]
    kinds = np.array([RowKind.TABLE] * len(names) + [row.kind for row in beside], np.uint8)
    table = table_of_cells(names + [row.name for row in beside], cells, source)
    table = replace(table, kinds=kinds)
    # Only now can the rows' own digits be told from those of the keys beside them.
    return accept_rounding(table) if source.options.rounded else table


def _labelled(cell: Any) -> Any:
    """Outside the usual quantities, a quoted `1.10` may be a version and stays text."""
    return Label(cell) if isinstance(cell, str) and any(map(str.isdigit, cell)) else cell


def _names(cells: list[Any], source: Source) -> list[str]:
    if set(map(type, cells)) == {str}:
        names = list(map(str.strip, cells))
    else:
        from parity_audit._read.loose.conventions import NAME

        names = list(map(header_text, cells))
        set_aside(cells, NAME, "rows[*].statistic", source)
    if not all(names):
        cause = f'row {names.index("") + 1} has no "statistic"'
        raise source.refusal(cause, advice="Give every row a name.")
    return names
