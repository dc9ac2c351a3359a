"""Recognise the shapes in which JSON and YAML hold a table; read anything else by path."""

from collections.abc import Callable
from typing import Any, NamedTuple

from parity_audit._core.table import Table, Value
from parity_audit._read.assemble import table_of_rows
from parity_audit._read.cells import is_number, is_text, is_unreported, is_whole
from parity_audit._read.layouts.choice import rows_of_grid
from parity_audit._read.layouts.long import holds_quantities
from parity_audit._read.limits import MAX_CELLS
from parity_audit._read.quantities import ROLES
from parity_audit._read.source import Grid, Row, Source
from parity_audit._read.trees.paths import (
    check_depth,
    child_path,
    flat_record,
    rows_by_path,
    unboxed,
)
from parity_audit._read.vocabulary import (
    CONTAINERS,
    DESCRIPTIONS,
    INTERVALS,
    NAMES,
    SAMPLE_SIZES,
    is_among,
    quantity_of,
    word,
)

_NAME = "term"
_INTERCEPTS = "intercept const cons constant"


class _Found(NamedTuple):
    shape: str
    rows: list[list[Value]]
    """The header, then the body."""
    leftovers: dict[str, Any]


def read_tree(tree: Any, source: Source) -> Table:
    if not isinstance(tree, dict | list) or not tree:
        raise source.no_rows()
    check_depth(tree, source)
    if rows := _table_rows(tree, source):
        return table_of_rows(rows, source)
    for header in source.options.columns.values():
        raise source.lacks("column", header, [])
    source.form = "nested YAML" if source.form == "YAML" else "nested JSON"
    source.note("Each value is a row, named by its path; an array's length is its row `.length`.")
    return table_of_rows(list(rows_by_path(tree)), source)


def _table_rows(tree: Any, source: Source) -> list[Row]:
    found = _find(tree, source)
    tables = {"": found} if found else _member_tables(tree, source)
    if not tables:
        return []
    source.form += f", {next(iter(tables.values())).shape}"
    rows = []
    for key, table in tables.items():
        own = rows_of_grid(Grid(table.rows, headed=True), source)
        own += _leftover_rows(table.leftovers, source)
        if len(tables) > 1:
            for row in own:
                row.model = f"{key}/{row.model}" if row.model else key
        rows += own
    others = {} if found else {key: tree[key] for key in tree if key not in tables}
    return rows + _leftover_rows(others, source)


def _member_tables(tree: Any, source: Source) -> dict[str, _Found]:
    """One table under a key such as `coefficients`, or one under every key, as models."""
    if not isinstance(tree, dict):
        return {}
    branches = {key: node for key, node in tree.items() if not _is_scalar(node)}
    tables = {key: found for key, node in branches.items() if (found := _find(node, source))}
    if len(tables) == len(branches) > 1:
        return tables
    return tables if len(tables) == 1 and is_among(next(iter(tables)), CONTAINERS) else {}


def _leftover_rows(members: dict[str, Any], source: Source) -> list[Row]:
    rows, skipped = [], []
    for key, member in members.items():
        value = unboxed(member) if member else member
        if key in ("extra", "provenance") or (
            isinstance(value, str | None) and is_among(key, DESCRIPTIONS)
        ):
            skipped.append(key)
        elif _is_scalar(value) and is_among(key, SAMPLE_SIZES) and is_whole(unboxed(value)):
            rows.append(Row(key, {"n": value}))
        elif _is_scalar(value) and is_number(unboxed(value)):
            rows.append(Row(key, {"estimate": value}))
        else:
            rows += rows_by_path(value, child_path("", key))
    source.note_skipped("Keys that describe the file are", skipped)
    return rows


def _find(node: Any, source: Source) -> _Found | None:
    if isinstance(node, list):
        return _records(node, source) or _arrays(node, source)
    shapes: tuple[Callable[[dict[str, Any], Source], _Found | None], ...]
    shapes = (_split, _schema, _parallel_arrays, _by_quantity, _by_name, _series)
    return next(filter(None, (shape(node, source) for shape in shapes)), None)


def _is_scalar(node: Any) -> bool:
    return not isinstance(unboxed(node), dict | list)


def _is_vector(node: Any) -> bool:
    members = node.values() if isinstance(node, dict) else node
    return isinstance(node, dict | list) and bool(node) and all(map(_is_scalar, members))


def _quantity(key: str, source: Source, *, weak: bool = False) -> str | None:
    stated = {word(header): quantity for quantity, header in source.options.columns.items()}
    # In a tree, `b` is as likely to be any key at all.
    known = quantity_of(key, weak=weak) if weak or key != "b" else None
    return stated.get(word(key)) or known


def _is_table(header: list[Value], body: list[list[Value]], source: Source) -> bool:
    """Whether there is a column of names and a known quantity."""
    named = measured = False
    for position, key in enumerate(map(str, header)):
        cells = [row[position] for row in body[:50]]
        quantity = _quantity(key, source, weak=True)
        if quantity == "name" or (
            (is_among(key, NAMES) or word(key) in ("", "index")) and any(map(is_text, cells))
        ):
            named = True
        elif quantity and quantity not in (*ROLES, "n"):
            measured = True
        measured |= holds_quantities(cells)
    return named and measured


def _tabulate(records: list[dict[str, Any]], source: Source) -> list[list[Value]]:
    flat = [flat_record({k: v for k, v in r.items() if k != "extra"}) for r in records]
    header = list(dict.fromkeys(key for record in flat for key in record))
    if len(header) * len(flat) > MAX_CELLS:
        raise source.refusal(f"its records make a table past the limit of {MAX_CELLS:,} cells")
    if any(record.get("extra") for record in records):
        source.note_skipped("Keys that describe a row are", ["extra"])
    return [list(header), *([record.get(key) for key in header] for record in flat)]


def _is_flat(record: Any) -> bool:
    return isinstance(record, dict) and all(
        _is_scalar(member) or key == "extra" or word(key) in INTERVALS
        for key, member in record.items()
    )


def _records(node: list[Any], source: Source) -> _Found | None:
    if not node or not all(map(_is_flat, node)):
        return None
    rows = _tabulate(node, source)
    return _Found("a record per row", rows, {}) if _is_table(rows[0], rows[1:], source) else None


def _arrays(node: list[Any], source: Source) -> _Found | None:
    if len(node) < 2 or not all(type(row) is list and _is_vector(row) for row in node):
        return None
    rows = [list(map(unboxed, row)) for row in node]
    if len(set(map(len, rows))) > 1 or not _is_table(rows[0], rows[1:], source):
        return None
    return _Found("an array per row", rows, {})


def _split(node: dict[str, Any], source: Source) -> _Found | None:
    """pandas' orient="split", of a frame or a series."""
    data = node.get("data")
    if not isinstance(data, list) or not node.keys() <= {"columns", "index", "data", "name"}:
        return None
    if "columns" not in node:
        data = [[value] for value in data]
    columns, index = node.get("columns", ["estimate"]), node.get("index", [*range(len(data))])
    if not all(type(each) is list and _is_vector(each) for each in (columns, index, *data)):
        return None
    if len(index) != len(data) or set(map(len, data)) != {len(columns)}:
        raise source.refusal('the lengths of "columns", "index" and "data" do not fit together')
    named = ([name, *row] for name, row in zip(index, data, strict=True))
    rows = [list(map(unboxed, row)) for row in (["", *columns], *named)]
    is_table = _is_table(rows[0], rows[1:], source)
    return _Found("columns, index and data", rows, {}) if is_table else None


def _schema(node: dict[str, Any], source: Source) -> _Found | None:
    """pandas' orient="table"."""
    if node.keys() == {"schema", "data"} and isinstance(node["data"], list):
        if not node["data"]:
            raise source.no_rows()
        return _records(node["data"], source)
    return None


def _parallel_arrays(node: dict[str, Any], source: Source) -> _Found | None:
    arrays = {key: each for key, each in node.items() if type(each) is list and _is_vector(each)}
    known = {key for key in arrays if _quantity(key, source, weak=True) not in (None, "n")}
    length = max((len(arrays[key]) for key in known), default=0)
    columns = {key: each for key, each in arrays.items() if len(each) == length}
    body = [list(map(unboxed, row)) for row in zip(*columns.values(), strict=True)]
    named = any(is_among(key, NAMES) and is_text(unboxed(arrays[key][0])) for key in arrays)
    uneven = any(len(arrays[k]) not in (1, length) for k in arrays if k in known or k == _NAME)
    if named and known and uneven:
        lengths = ", ".join(f'"{key}" has {len(each)}' for key, each in arrays.items())
        raise source.refusal(f"its parallel arrays differ in length: {lengths}")
    if not _is_table(list(columns), body, source):
        return None
    return _Found("an array per column", [list(columns), *body], _without(node, columns))


def _by_quantity(node: dict[str, Any], source: Source) -> _Found | None:
    """`{"params": {"x": 1.0}, "bse": {"x": 0.1}}`, and pandas' default orient."""
    vectors = {key: each for key, each in node.items() if type(each) is dict and _is_vector(each)}
    known = {key: quantity for key in vectors if (quantity := _quantity(key, source))}
    if "b" in vectors and "se" in known.values():
        known["b"] = "estimate"
    alone = len(known) == sum(not _is_scalar(member) for member in node.values())
    if "estimate" not in known.values() or not (alone or len(set(known.values())) > 1):
        return None
    names = dict.fromkeys(name for key in known for name in vectors[key])
    if {"estimate", "se"} <= {_quantity(name, source) for name in names}:
        return None
    columns = {k: each for k, each in vectors.items() if k in known or each.keys() == names.keys()}
    body = [[name, *(unboxed(each.get(name)) for each in columns.values())] for name in names]
    return _Found("by quantity, then name", [["", *columns], *body], _without(node, columns))


def _by_name(node: dict[str, Any], source: Source) -> _Found | None:
    """`{"x": {"estimate": 1.0, "se": 0.1}}`."""
    records = {key: each for key, each in node.items() if not _is_scalar(each)}
    if not records or not all(map(_is_flat, records.values())):
        return None
    for record in records.values():
        quantities = {_quantity(key, source) for key in record}
        guessed = {_quantity(key, source, weak=True) for key in record}
        if "estimate" not in (guessed if "se" in quantities else quantities):
            return None
    header, *body = _tabulate(list(records.values()), source)
    rows = [[name, *row] for name, row in zip(records, body, strict=True)]
    # Numbered records, as pandas writes a frame with no index, carry their own names.
    numbered = all(map(str.isdigit, records)) and _is_table(header, body, source)
    header = ["" if numbered else _NAME, *header]
    return _Found("by name, then quantity", [header, *rows], _without(node, records))


def _series(node: dict[str, Any], source: Source) -> _Found | None:
    """`{"Intercept": 1.0, "sex[T.male]": 2.0}`, whose names are terms and not paths."""
    values = {key: unboxed(member) for key, member in node.items()}
    if not _is_vector(node) or not any(is_among(key, _INTERCEPTS) or "[" in key for key in node):
        return None
    if source.options.columns or not all(is_number(v) or is_unreported(v) for v in values.values()):
        return None
    rows: list[list[Value]] = [[name, value] for name, value in values.items()]
    return _Found("a number per name", [[_NAME, "estimate"], *rows], {})


def _without(node: dict[str, Any], used: dict[str, Any]) -> dict[str, Any]:
    return {key: member for key, member in node.items() if key not in used}
