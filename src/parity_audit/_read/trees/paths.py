"""Name every leaf of a tree by its path."""

import json
import re
from collections.abc import Iterator
from typing import Any

from parity_audit._core.errors import ParityAuditError
from parity_audit._core.table import Value
from parity_audit._read.limits import MAX_DEPTH
from parity_audit._read.source import Label, Row, Source
from parity_audit._read.vocabulary import INTERVALS, word

_PLAIN_KEY = re.compile(r'(?!\s)[^.\[\]"]+(?<!\s)')
# How writers spell in a string what JSON has no number for.
_NUMBER_WORDS = frozenset({"NA", "NaN", "Inf", "-Inf", "Infinity", "-Infinity"})


def too_deep(source: Source) -> ParityAuditError:
    return source.refusal(f"is nested deeper than the limit of {MAX_DEPTH} levels")


def check_depth(tree: Any, source: Source) -> None:
    level = [tree]
    for _ in range(MAX_DEPTH + 1):
        branches = [node for node in level if isinstance(node, dict | list)]
        if not branches:
            return
        level = [c for node in branches for c in (node.values() if type(node) is dict else node)]
    raise too_deep(source)


def child_path(path: str, key: str) -> str:
    if not _PLAIN_KEY.fullmatch(key):
        return f"{path}[{json.dumps(key, ensure_ascii=False)}]"
    return f"{path}.{key}" if path else key


def rows_by_path(node: Any, path: str = "") -> Iterator[Row]:
    if isinstance(node, list):
        # No key can have this path, because the same node is not also an object.
        yield Row(child_path(path, "length"), {"n": len(node)})
        for position, item in enumerate(node):
            yield from rows_by_path(item, f"{path}[{position}]")
    elif isinstance(node, dict) and node:
        for key, member in node.items():
            yield from rows_by_path(member, child_path(path, key))
    elif isinstance(node, dict):
        yield Row(path, {"estimate": Label("{}")})
    else:
        is_label = isinstance(node, str) and node not in _NUMBER_WORDS
        yield Row(path, {"estimate": Label(node) if is_label else node})


def unboxed(node: Any) -> Any:
    """jsonlite writes the scalar 1.5 as `[1.5]`, and NULL as `{}`."""
    if isinstance(node, list) and len(node) == 1 and not isinstance(node[0], dict | list):
        return node[0]
    return None if isinstance(node, dict | list) and not node else node


def flat_record(record: dict[str, Any]) -> dict[str, Value]:
    """One row's members, with an interval as its two ends and other structure by path."""
    flat: dict[str, Value] = {}
    for key, boxed in record.items():
        member = unboxed(boxed)
        if not isinstance(member, dict | list):
            flat[key] = member
        elif (
            word(key) in INTERVALS
            and _is_pair(member)
            and not {"ci_lo", "ci_hi"} & {*record, *flat}
        ):
            flat["ci_lo"], flat["ci_hi"] = member
        else:
            for row in rows_by_path(member, key):
                name = row.name if row.name not in record else f"{row.name} (nested)"
                flat[name] = next(iter(row.cells.values()))
    return flat


def _is_pair(node: Any) -> bool:
    return isinstance(node, list) and len(node) == 2 and not {dict, list} & set(map(type, node))
