"""Walking a tree: counting its numbers, and naming the leaves of a branch by their paths."""

from collections.abc import Iterable, Iterator
from typing import Any

from parity_audit._core.path_names import LENGTH, child_path
from parity_audit._core.syntax import MAX_DEPTH, too_deep
from parity_audit._core.table import RowKind, SetAside, Value
from parity_audit._read.source import Label, Row, Source
from parity_audit._read.vocabulary import INTERVALS, word

BRANCHES = frozenset({dict, list})
EMPTY_OBJECT = "{}"
# How writers spell in a string what JSON has no number for.
NUMBER_WORDS: dict[str, float | None] = {
    "NA": None,
    **{text: float(text) for text in ("NaN", "Inf", "-Inf", "Infinity", "-Infinity")},
}


def has_branches(nodes: Iterable[Any]) -> bool:
    return not BRANCHES.isdisjoint(map(type, nodes))


def count_numbers(tree: Any, source: Source) -> int:
    """Also refuses a tree that is too deep to walk."""
    count, level = 0, [tree]
    for _ in range(MAX_DEPTH + 1):
        kinds = list(map(type, level))
        count += kinds.count(float) + kinds.count(int)
        if BRANCHES.isdisjoint(kinds):
            return count
        below: list[Any] = []
        for node in level:
            if type(node) is dict:
                below += node.values()
            elif type(node) is list:
                below += node
        level = below
    raise too_deep(source.label)


def set_aside(tree: Any, convention: str, place: str, source: Source) -> None:
    numbers = count_numbers(tree, source)
    if numbers:
        source.set_aside.append(SetAside(convention, place, numbers))


def rows_by_path(node: Any, path: str, source: Source) -> list[Row]:
    """The rows of a branch beside a table. `leaves` reads a whole file, under the same names."""
    count_numbers(node, source)
    return list(_rows(node, path))


def _rows(node: Any, path: str) -> Iterator[Row]:
    if isinstance(node, list):
        # No key can have this path, because the same node is not also an object.
        yield Row(child_path(path, LENGTH), {"n": len(node)}, kind=RowKind.DERIVED)
        for position, item in enumerate(node):
            yield from _rows(item, f"{path}[{position}]")
    elif isinstance(node, dict) and node:
        for key, member in node.items():
            yield from _rows(member, child_path(path, key))
    else:
        yield Row(path, {"estimate": _leaf(node)}, kind=RowKind.BESIDE)


def _leaf(node: Any) -> Any:
    if isinstance(node, dict):
        return Label(EMPTY_OBJECT)
    if isinstance(node, str):
        return NUMBER_WORDS.get(node, Label(node))
    return node


def unboxed(node: Any) -> Any:
    """jsonlite writes the scalar 1.5 as `[1.5]`, and NULL as `{}`."""
    if type(node) not in BRANCHES:
        return node
    if type(node) is list and len(node) == 1 and not has_branches(node):
        return node[0]
    return node or None


def is_scalar(node: Any) -> bool:
    return type(unboxed(node)) not in BRANCHES


def flat_record(record: dict[str, Any], source: Source) -> dict[str, Value]:
    """One row's members, with an interval as its two ends and other structure by path."""
    flat: dict[str, Value] = {}
    for key, boxed in record.items():
        member = unboxed(boxed)
        if type(member) not in BRANCHES:
            flat[key] = member
        elif _is_interval(key, member) and {"ci_lo", "ci_hi"}.isdisjoint({*record, *flat}):
            flat["ci_lo"], flat["ci_hi"] = member
        else:
            for row in rows_by_path(member, key, source):
                name = f"{row.name} (nested)" if row.name in record else row.name
                (flat[name],) = row.cells.values()
    return flat


def _is_interval(key: str, node: Any) -> bool:
    is_pair = isinstance(node, list) and len(node) == 2 and not has_branches(node)
    return is_pair and word(key) in INTERVALS
