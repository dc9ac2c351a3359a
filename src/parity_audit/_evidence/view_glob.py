"""The standard library's `glob`, for a view whose files are not on disk."""

import fnmatch
import os
from collections.abc import Iterator
from pathlib import Path

from parity_audit._core.view import View

_ANY_DEPTH = "**"


def glob_in(view: View, root: Path, pattern: str) -> list[str]:
    anchor = Path(pattern).anchor.replace(os.sep, "/")
    parts = pattern[len(anchor) :].replace(os.sep, "/").split("/")
    return sorted(name for name in _matches(view, root, anchor, parts) if name)


def _matches(view: View, root: Path, start: str, parts: list[str]) -> Iterator[str]:
    """`start` is the way from `root` that has matched so far, and `parts` are still to match."""
    if not view.is_dir(root / start):
        return
    part, *rest = parts
    if part == _ANY_DEPTH:  # which includes no depth at all
        yield from _matches(view, root, start, rest) if rest else [start]
    below = parts if part == _ANY_DEPTH else rest
    for name in _names_like(view, root / start, part):
        if below:
            yield from _matches(view, root, f"{start}{name}/", below)
        if not rest:
            yield start + name


def _names_like(view: View, folder: Path, part: str) -> list[str]:
    """A wildcard matches no leading dot."""
    if not any(wildcard in part for wildcard in "*?["):
        return [part] if view.exists(folder / part) else []
    names = fnmatch.filter(view.names_in(folder), part)
    return [name for name in names if part.startswith(".") or not name.startswith(".")]
