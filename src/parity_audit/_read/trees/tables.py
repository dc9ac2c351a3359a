"""A tree that is not in the native form: its tables if it has any, and else its leaves."""

from typing import Any

from parity_audit._core.table import Table
from parity_audit._read.assemble import table_of_rows
from parity_audit._read.layouts.choice import rows_of_grids
from parity_audit._read.source import Grid, Row, Source
from parity_audit._read.trees.beside import rows_beside
from parity_audit._read.trees.leaves import read_leaves
from parity_audit._read.trees.paths import is_scalar, set_aside
from parity_audit._read.trees.shapes import Found, find_table
from parity_audit._read.vocabulary import CONTAINERS, DESCRIPTION, is_among

_MOST_KEYS_BESIDE = 10_000


def read_tables(tree: Any, source: Source) -> Table:
    if not isinstance(tree, dict | list) or not tree:
        raise source.no_rows()
    rows = [] if source.options.by_path else _table_rows(tree, source)
    if rows:
        return table_of_rows(rows, source)
    for header in (*source.options.columns.values(), *source.options.key):
        raise source.lacks("column", header, [])
    source.form = f"nested {source.form.removesuffix(' Lines')}"
    return read_leaves(tree, source)


def _table_rows(tree: Any, source: Source) -> list[Row]:
    whole = find_table(tree, source)
    tables = {"": whole} if whole else _member_tables(tree, source)
    if not tables:
        return []
    first, *_ = tables.values()
    source.form += f", {first.shape}"
    rows = []
    for key, found in tables.items():
        own = _rows_of(found, source)
        if len(tables) > 1:
            for row in own:
                row.model = f"{key}/{row.model}" if row.model else key
        rows += own
    if whole:
        return rows
    others = {key: member for key, member in tree.items() if key not in tables}
    return rows + _beside(others, rows, source)


def _rows_of(found: Found, source: Source) -> list[Row]:
    rows = rows_of_grids([Grid(found.rows, headed=True)], source)
    for place, unused in found.unused.items():
        set_aside(unused, place if place == "extra" else DESCRIPTION, place, source)
    if "extra" in found.unused:
        source.note_skipped("Keys that describe a row are", ["extra"])
    return rows + _beside(found.leftovers, rows, source)


def _beside(members: dict[str, Any], rows: list[Row], source: Source) -> list[Row]:
    if not members:
        return []
    has_models = len({row.model for row in rows}) > 1
    taken = {row.name for row in rows if not (has_models and row.model)}
    return rows_beside(members, taken, source, with_text=True)


def _member_tables(tree: Any, source: Source) -> dict[str, Found]:
    """One table under a key such as `coefficients`, or one under every key, as models."""
    if not isinstance(tree, dict):
        return {}
    may_stand_alone = len(tree) <= _MOST_KEYS_BESIDE and any(is_among(k, CONTAINERS) for k in tree)
    tables, all_are_tables = {}, True
    for key, member in tree.items():
        if is_scalar(member):
            continue
        found = find_table(member, source)
        if found:
            tables[key] = found
        elif may_stand_alone:
            all_are_tables = False
        else:
            return {}
    if len(tables) > 1:
        return tables if all_are_tables else {}
    return {key: found for key, found in tables.items() if is_among(key, CONTAINERS)}
