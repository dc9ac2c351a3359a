"""Planned rewrites as a patch that `git apply` takes."""

import io
import itertools
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from parity_audit._core.files import Rewrite
from parity_audit._core.system import path_from

_CONTEXT = 3
# A byte that git writes in octal in a file's name, such as each half of the é in café.toml
_ESCAPED_BYTE = re.compile(rb'[^ -~]|["\\]')


def patch(rewrites: Sequence[Rewrite]) -> bytes:
    """In the files' own bytes, with paths from the top of the repository, as git writes them."""
    if not rewrites:
        return b""
    base = _base(rewrites)
    # Under git's own header, `git apply` skips a file outside its folder and still succeeds.
    # Under a plain one it fails there.
    git_header = where_to_apply(rewrites) is None
    lines = (line for each in rewrites for line in _file_patch(each, base, git_header))
    return b"".join(lines)


def where_to_apply(rewrites: Sequence[Rewrite]) -> Path | None:
    """The folder in which to run `git apply`, or None if the working folder will do."""
    if not rewrites:
        return None
    here, base = Path.cwd().resolve(), _base(rewrites)
    within_reach = all(each.path.resolve().is_relative_to(here) for each in rewrites)
    return None if within_reach and here.is_relative_to(base) else base


def _base(rewrites: Sequence[Rewrite]) -> Path:
    folders = [each.path.resolve().parent for each in rewrites]
    # Files on two drives of Windows have no folder in common.
    shared = Path(os.path.commonpath([each for each in folders if each.drive == folders[0].drive]))
    for folder in (shared, *shared.parents):
        if (folder / ".git").exists():
            return folder
    here = Path.cwd().resolve()
    if shared.is_relative_to(here):
        return here
    return shared.parent if shared.name == "registry" else shared


def _file_patch(rewrite: Rewrite, base: Path, git_header: bool) -> Iterator[bytes]:
    name = os.fsencode(path_from(base, rewrite.path.resolve()))
    old_name, new_name = _quoted(b"a/" + name), _quoted(b"b/" + name)
    if git_header:
        yield b"diff --git %s %s\n" % (old_name, new_name)
    yield b"--- %s\n+++ %s\n" % (old_name, new_name)
    old = io.BytesIO(rewrite.before or b"").readlines()
    new = io.BytesIO(rewrite.after).readlines()
    for hunk in _hunks(old, new):
        span = b"%d,%d" % (hunk.start + 1, len(hunk))
        yield b"@@ -%s +%s @@\n" % (span, span)
        for line in _marked(old[hunk.start : hunk.stop], new[hunk.start : hunk.stop]):
            yield line if line.endswith(b"\n") else line + b"\n\\ No newline at end of file\n"


def _marked(old: list[bytes], new: list[bytes]) -> Iterator[bytes]:
    pairs = zip(old, new, strict=True)
    for same, run in itertools.groupby(pairs, key=lambda pair: pair[0] == pair[1]):
        before, after = zip(*run, strict=True)
        if same:
            yield from (b" " + line for line in before)
        else:
            yield from (b"-" + line for line in before)
            yield from (b"+" + line for line in after)


def _hunks(old: list[bytes], new: list[bytes]) -> list[range]:
    """A splice keeps every line in its place; difflib would search, and take quadratic time."""
    hunks: list[range] = []
    for line, (before, after) in enumerate(zip(old, new, strict=True)):
        if before != after:
            start = max(line - _CONTEXT, 0)
            if hunks and start <= hunks[-1].stop:
                start = hunks.pop().start
            hunks.append(range(start, min(line + _CONTEXT + 1, len(old))))
    return hunks


def _quoted(name: bytes) -> bytes:
    escaped = _ESCAPED_BYTE.sub(lambda byte: b"\\%03o" % ord(byte[0]), name)
    if escaped == name and b" " not in name:
        return name
    return b'"%s"' % escaped
