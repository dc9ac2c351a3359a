"""The native form: `{"rows": [{"statistic": ..., "estimate": ...}]}`."""

from dataclasses import replace
from itertools import chain, repeat
from typing import Any, TypeGuard

from parity_audit._core.table import Table
from parity_audit._read.assemble import table_of_cells
from parity_audit._read.quantities import assign_quantities, header_text, stated_columns
from parity_audit._read.source import Label, Source
from parity_audit._read.trees.paths import check_depth, flat_record
from parity_audit._read.vocabulary import QUANTITIES

_NOT_COMPARED = frozenset({"module", "side", "extra", "provenance"})
_SCALARS = frozenset({float, int, str, bool, type(None)})


def is_native(tree: object) -> TypeGuard[dict[str, Any]]:
    """Whether a tree is in the native form, or is a broken attempt at it."""
    if not isinstance(tree, dict):
        return False
    keys = {_plain(key): key for key in tree}
    rows = tree.get(keys.get("rows"))
    if not isinstance(rows, list) or not rows:
        declared = "module" in keys and "side" in keys and "rows" in keys
        return declared or (not rows and keys.keys() <= _NOT_COMPARED | {"rows"})
    members = {_plain(key) for row in rows[:20] if isinstance(row, dict) for key in row}
    # Beside `term`, broom's `statistic` is the t value.
    named_otherwise = "term" in members and not any(
        isinstance(row, dict) and isinstance(row.get("statistic"), str) for row in rows[:1]
    )
    return not named_otherwise and ("statistic" in members or {"module", "side"} <= keys.keys())


def read_native(tree: dict[str, Any], source: Source) -> Table:
    source.form = f"native {source.form}"
    members = {_plain(key): member for key, member in tree.items()}
    rows = members.pop("rows", None)
    check_depth(members, source)
    if not rows:
        raise source.no_rows()
    if not isinstance(rows, list) or set(map(type, rows)) != {dict}:
        raise source.refusal('"rows" must be a list of objects, each with a "statistic"')
    source.note_skipped('Keys outside "rows" are', sorted(members.keys() - _NOT_COMPARED))
    columns = _columns(rows)
    if not all(set(map(type, cells)) <= _SCALARS for cells in columns.values()):
        check_depth(rows, source)
        columns = _columns([flat_record({key: row.get(key) for key in columns}) for row in rows])
    table = _table(columns, source)
    provenance = members.get("provenance")
    return replace(table, provenance=provenance) if isinstance(provenance, dict) else table


def _plain(key: str) -> str:
    return key.strip().lower()


def _columns(rows: list[dict[str, Any]]) -> dict[str, list[Any]]:
    keys = [
        key for key in dict.fromkeys(chain.from_iterable(rows)) if _plain(key) not in _NOT_COMPARED
    ]
    return {key: list(map(dict.get, rows, repeat(key))) for key in keys}


def _table(columns: dict[str, list[Any]], source: Source) -> Table:
    headers, cells = [key.strip() for key in columns], list(columns.values())
    stated = stated_columns(headers, source)
    named = (at for at, header in enumerate(headers) if header.lower() == "statistic")
    name_at = stated.get("name", next(named, None))
    names = _names([None] if name_at is None else cells[name_at], source)
    others = {at: header for at, header in enumerate(headers) if at != name_at}
    quantities = assign_quantities(others, stated, source, native=True)
    by_quantity = {
        key: cells[at] if key in QUANTITIES else list(map(_labelled, cells[at]))
        for at, key in quantities.items()
    }
    return table_of_cells(names, by_quantity, source)


def _labelled(cell: Any) -> Any:
    """Outside the usual quantities, a quoted `1.10` may be a version and stays text."""
    return Label(cell) if isinstance(cell, str) and any(map(str.isdigit, cell)) else cell


def _names(cells: list[Any], source: Source) -> list[str]:
    names = list(map(str.strip if set(map(type, cells)) == {str} else header_text, cells))
    if not all(names):
        cause = f'row {names.index("") + 1} has no "statistic"'
        raise source.refusal(cause, advice="Give every row a name.")
    return names
