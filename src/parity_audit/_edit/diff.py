"""Planned rewrites as a patch that `git apply` takes."""

import io
import itertools
import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from parity_audit._core.files import Rewrite

_CONTEXT = 3


def patch(rewrites: Sequence[Rewrite]) -> bytes:
    """In the files' own bytes, with paths from the top of the repository, as git writes them."""
    if not rewrites:
        return b""
    base = _base([each.path.resolve() for each in rewrites])
    return b"".join(line for each in rewrites for line in _file_patch(each, base))


def _base(paths: list[Path]) -> Path:
    shared, here = Path(os.path.commonpath([path.parent for path in paths])), Path.cwd().resolve()
    tops = (folder for folder in (shared, *shared.parents) if (folder / ".git").exists())
    outside_git = shared.parent if shared.name == "registry" else shared
    return next(tops, here if shared.is_relative_to(here) else outside_git)


def _file_patch(rewrite: Rewrite, base: Path) -> Iterator[bytes]:
    name = os.fsencode(rewrite.path.resolve().relative_to(base).as_posix())
    old_name, new_name = _quoted(b"a/" + name), _quoted(b"b/" + name)
    yield b"diff --git %s %s\n--- %s\n+++ %s\n" % (old_name, new_name, old_name, new_name)
    old, new = (io.BytesIO(data or b"").readlines() for data in (rewrite.before, rewrite.after))
    for first, last in _hunks(old, new):
        yield b"@@ -%d,%d +%d,%d @@\n" % (first + 1, last - first, first + 1, last - first)
        for line in _marked(old[first:last], new[first:last]):
            yield line if line.endswith(b"\n") else line + b"\n\\ No newline at end of file\n"


def _marked(old: list[bytes], new: list[bytes]) -> Iterator[bytes]:
    pairs = zip(old, new, strict=True)
    for same, run in itertools.groupby(pairs, key=lambda pair: pair[0] == pair[1]):
        before, after = zip(*run, strict=True)
        yield from ((b" " if same else b"-") + line for line in before)
        yield from (b"+" + line for line in after if not same)


def _hunks(old: list[bytes], new: list[bytes]) -> list[tuple[int, int]]:
    """A splice keeps every line in its place; difflib would search, and take quadratic time."""
    hunks: list[tuple[int, int]] = []
    for line, (before, after) in enumerate(zip(old, new, strict=True)):
        if before != after:
            first, last = max(line - _CONTEXT, 0), min(line + _CONTEXT + 1, len(old))
            if hunks and first <= hunks[-1][1]:
                first = hunks.pop()[0]
            hunks.append((first, last))
    return hunks


def _quoted(name: bytes) -> bytes:
    plain = [32 < byte < 127 and byte not in b'"\\' for byte in name]
    if all(plain):
        return name
    kept = (
        bytes([b]) if ok or b == 32 else b"\\%03o" % b for b, ok in zip(name, plain, strict=True)
    )
    return b'"%s"' % b"".join(kept)
