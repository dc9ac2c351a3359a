"""`select`: the branch of a tree that a path such as `runs.wet.fit` or `fits[2]` leads to."""

import json
import re
from collections.abc import Iterator
from typing import Any

from parity_audit._core.errors import ParityAuditError, Problem, did_you_mean
from parity_audit._core.path_names import child_path
from parity_audit._read.source import NoSuchPart, Source, listing

_INDEX = re.compile(r"\[(\d{1,9})\]|\.?(\d{1,9})(?=[.\[]|$)")  # [2], or .2
_QUOTED_KEY = re.compile(r'\[("(?:[^"\\\x00-\x1f]|\\["\\/bfnrt])*")\]')  # ["std.error"]
_END_OF_KEY = re.compile(r"[.\[]|$")


def selected(tree: Any, path: str, source: Source) -> Any:
    dead_ends: list[tuple[str, Any]] = []
    for branch in _branches(tree, path, dead_ends):
        source.note(f'Only "{path}" is read.')
        return branch
    rest, node = min(dead_ends, key=lambda end: len(end[0]))
    raise _lacks(path, path.removesuffix(rest), rest, node, source)


def _branches(node: Any, rest: str, dead_ends: list[tuple[str, Any]]) -> Iterator[Any]:
    """A key may hold dots, as a module's name does, so there may be several ways to try."""
    if not rest:
        yield node
        return
    for member, after in _steps(node, rest):
        yield from _branches(member, after, dead_ends)
    dead_ends.append((rest, node))


def _steps(node: Any, rest: str) -> Iterator[tuple[Any, str]]:
    """Each member that the start of the path can mean, with what is left of the path."""
    if isinstance(node, list):
        index = _INDEX.match(rest)
        if index and int(index[1] or index[2]) < len(node):
            yield node[int(index[1] or index[2])], rest[index.end() :]
    elif isinstance(node, dict):
        quoted = _QUOTED_KEY.match(rest)
        if quoted and json.loads(quoted[1]) in node:
            yield node[json.loads(quoted[1])], rest[quoted.end() :]
        rest = rest.removeprefix(".")
        for end in _END_OF_KEY.finditer(rest, 1):
            if rest[: end.start()] in node:
                yield node[rest[: end.start()]], rest[end.start() :]


def _lacks(path: str, reached: str, rest: str, node: Any, source: Source) -> ParityAuditError:
    where = f'"{reached}"' if reached else "The file"
    if isinstance(node, dict):
        wanted, *_ = _END_OF_KEY.split(rest.removeprefix("."))
        offer = f"{where} holds {listing(child_path('', key) for key in node) or 'nothing'}."
        advice = " ".join(filter(None, [offer, did_you_mean(wanted, node)]))
    elif isinstance(node, list):
        advice = f"{where} is a list of {len(node):,}, whose first item is {reached}[0]."
    else:
        advice = f"{where} has no parts."
    error = NoSuchPart(Problem(f'has nothing at "{path}" to select', source.label, advice=advice))
    error.wanted = path
    return error
