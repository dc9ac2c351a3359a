"""The shapes in which JSON and YAML hold a table.

Each shape looks at a few rows before it looks at all, as most long trees hold no table.
"""

from collections.abc import Iterable
from itertools import chain
from typing import Any, NamedTuple

from parity_audit._core.table import Value
from parity_audit._read.cells import is_number, is_text, is_unreported
from parity_audit._read.limits import check_size
from parity_audit._read.source import Source
from parity_audit._read.trees.paths import flat_record, has_branches, is_scalar, unboxed
from parity_audit._read.trees.signs import (
    SAMPLED_ROWS,
    are_terms,
    has_columns,
    has_estimate,
    is_flat,
    is_rectangle,
    is_table,
    is_vector,
    quantity_of_key,
    rows_are_stated,
)
from parity_audit._read.vocabulary import NAMES, is_among

Rows = list[list[Value]]
Members = dict[str, Any]

_NAME = "term"


class Found(NamedTuple):
    shape: str
    rows: Rows
    """The header, then the body."""
    leftovers: Members
    """The keys beside the table."""
    unused: Members
    """By place, what belongs to the table and is never compared."""


def find_table(node: Any, source: Source) -> Found | None:
    if isinstance(node, list):
        return _records(node, source) or _arrays(node, source)
    if has_branches(node.values()):
        for shape in (_split, _schema, _parallel_arrays, _by_quantity, _by_name):
            found = shape(node, source)
            if found:
                return found
    return _series(node, source)


def _tabulate(records: list[Members], source: Source) -> Rows:
    flat = [flat_record(_without(record, {"extra": None}), source) for record in records]
    header = list(dict.fromkeys(chain.from_iterable(flat)))
    check_size(source, cells=len(header) * len(flat))
    return [list(header), *([record.get(key) for key in header] for record in flat)]


def _extras(records: Iterable[Members]) -> Members:
    extras = [record["extra"] for record in records if record.get("extra")]
    return {"extra": extras} if extras else {}


def _without(node: Members, used: Members) -> Members:
    return {key: member for key, member in node.items() if key not in used}


def _records(node: list[Any], source: Source) -> Found | None:
    """`[{"term": "x", "estimate": 1.0}]`."""
    sample = node[:SAMPLED_ROWS]
    if not node or not all(map(is_flat, sample)) or set(map(type, node)) != {dict}:
        return None
    # jsonlite leaves out what is missing, so a column may first appear far down.
    late_keys = set(chain.from_iterable(node)) - set(chain.from_iterable(sample))
    header, *body = _tabulate([*sample, dict.fromkeys(late_keys)], source)
    if not rows_are_stated(source) and not is_table(header, body, source):
        return None
    if not all(map(is_flat, node)):
        return None
    return Found("a record per row", _tabulate(node, source), {}, _extras(node))


def _arrays(node: list[Any], source: Source) -> Found | None:
    """`[["term", "estimate"], ["x", 1.0]]`."""
    sample = node[: SAMPLED_ROWS + 1]
    if len(node) < 2 or not is_rectangle(sample):
        return None
    header, *body = sample
    is_headed = rows_are_stated(source) and all(isinstance(cell, str) for cell in header)
    if not (is_headed or is_table(header, body, source)) or not is_rectangle(node):
        return None
    return Found("an array per row", [list(map(unboxed, row)) for row in node], {}, {})


def _split(node: Members, source: Source) -> Found | None:
    """pandas' orient="split", of a frame or a series."""
    data = node.get("data")
    if not isinstance(data, list) or not node.keys() <= {"columns", "index", "data", "name"}:
        return None
    if "columns" not in node and "index" not in node:
        return None
    if "columns" not in node:
        data = [[value] for value in data]
    columns, index = node.get("columns", ["estimate"]), node.get("index", [*range(len(data))])
    if not all(is_vector(each, list) for each in (columns, index, *data)):
        return None
    if len(index) != len(data) or set(map(len, data)) != {len(columns)}:
        raise source.refusal('the lengths of "columns", "index" and "data" do not fit together')
    header = ["", *columns]
    body = [[name, *row] for name, row in zip(index, data, strict=True)]
    if not rows_are_stated(source) and not is_table(header, body, source):
        return None
    rows = [list(map(unboxed, row)) for row in (header, *body)]
    return Found("columns, index and data", rows, {}, {"name": node.get("name")})


def _schema(node: Members, source: Source) -> Found | None:
    """pandas' orient="table"."""
    if node.keys() != {"schema", "data"} or not isinstance(node["data"], list):
        return None
    if not node["data"]:
        raise source.no_rows()
    found = _records(node["data"], source)
    return found and found._replace(unused=found.unused | {"schema": node["schema"]})


def _parallel_arrays(node: Members, source: Source) -> Found | None:
    """`{"term": ["x", "z"], "estimate": [1.0, 2.0]}`."""
    if not has_columns(node, source):
        return None
    arrays = {key: each for key, each in node.items() if is_vector(each, list)}
    known = {key for key in arrays if quantity_of_key(key, source, weak=True) not in (None, "n")}
    _refuse_uneven(arrays, known, source)
    is_stated = rows_are_stated(source) and len(arrays) > 1
    leading = known or (arrays if is_stated else ())
    length = max((len(arrays[key]) for key in leading), default=0)
    columns = {key: each for key, each in arrays.items() if len(each) == length}
    if not is_stated and not is_table(list(columns), zip(*columns.values(), strict=True), source):
        return None
    body = [list(map(unboxed, row)) for row in zip(*columns.values(), strict=True)]
    return Found("an array per column", [list(columns), *body], _without(node, columns), {})


def _refuse_uneven(arrays: Members, known: set[str], source: Source) -> None:
    names = [each for key, each in arrays.items() if is_among(key, NAMES)]
    if not known or not any(is_text(unboxed(each[0])) for each in names):
        return
    longest = max(len(arrays[key]) for key in known)
    if any(len(arrays[key]) not in (1, longest) for key in arrays.keys() & {*known, _NAME}):
        lengths = ", ".join(f'"{key}" has {len(each)}' for key, each in arrays.items())
        raise source.refusal(f"its parallel arrays differ in length: {lengths}")


def _by_quantity(node: Members, source: Source) -> Found | None:
    """`{"params": {"x": 1.0}, "bse": {"x": 0.1}}`, and pandas' default orient."""
    if not has_columns(node, source):
        return None
    vectors = {key: each for key, each in node.items() if is_vector(each, dict)}
    quantities = {key: quantity_of_key(key, source) for key in vectors}
    if "b" in vectors and "se" in quantities.values():
        quantities["b"] = "estimate"
    known = {key: quantity for key, quantity in quantities.items() if quantity}
    alone = len(known) == sum(not is_scalar(member) for member in node.values())
    if "estimate" not in known.values() or not (alone or len(set(known.values())) > 1):
        return None
    names = dict.fromkeys(name for key in known for name in vectors[key])
    if {"estimate", "se"} <= {quantity_of_key(name, source) for name in names}:
        return None
    columns = {
        key: each for key, each in vectors.items() if key in known or each.keys() == names.keys()
    }
    body = [[name, *(unboxed(each.get(name)) for each in columns.values())] for name in names]
    return Found("by quantity, then name", [["", *columns], *body], _without(node, columns), {})


def _by_name(node: Members, source: Source) -> Found | None:
    """`{"x": {"estimate": 1.0, "se": 0.1}}`."""
    records = {}
    for key, member in node.items():
        if not is_scalar(member):
            if not has_estimate(member, source):
                return None
            records[key] = member
    if not records:
        return None
    header, *body = _tabulate(list(records.values()), source)
    # Numbered records, as pandas writes a frame with no index, carry their own names.
    numbered = all(map(str.isdigit, records)) and is_table(header, body, source)
    if not numbered:
        header = [f"own {key}" if key == _NAME else key for key in header]
    rows: Rows = [["" if numbered else _NAME, *header]]
    rows += [[name, *row] for name, row in zip(records, body, strict=True)]
    leftovers = _without(node, records)
    return Found("by name, then quantity", rows, leftovers, _extras(records.values()))


def _series(node: Members, source: Source) -> Found | None:
    """`{"Intercept": 1.0, "sex[T.male]": 2.0}`, whose names are terms and not paths."""
    if source.options.columns or not are_terms(node):
        return None
    if not is_vector(node, dict):
        return None
    values = list(map(unboxed, node.values()))
    if not all(is_number(value) or is_unreported(value) for value in values):
        return None
    body = [[name, value] for name, value in zip(node, values, strict=True)]
    return Found("a number per name", [[_NAME, "estimate"], *body], {}, {})
