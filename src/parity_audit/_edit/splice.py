"""Replacing the characters of single values, and proving that nothing else changed."""

import contextlib
import copy
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, NamedTuple

from parity_audit._core.errors import ParityAuditError, refusal
from parity_audit._core.files import Rewrite
from parity_audit._registry.document import Document, KeyPath, Source


class Edit(NamedTuple):
    start: int
    end: int
    text: str


class Replacement(NamedTuple):
    text: str
    value: float | str
    """What the text must read back as."""


def splice(
    document: Document,
    replacements: Mapping[KeyPath, Replacement],
    reparse: Callable[[bytes], Document],
) -> Rewrite:
    edits = [
        Edit(document.spans[path].start, document.spans[path].end, replacement.text)
        for path, replacement in replacements.items()
    ]
    return splice_text(
        document.source, edits, partial(_reads_back, document, replacements, reparse)
    )


def splice_text(
    source: Source, edits: Iterable[Edit], is_right: Callable[[bytes], bool]
) -> Rewrite:
    """`is_right` reads the result back. Edits that start at one place keep their order."""
    pieces = []
    done = 0
    for edit in sorted(edits, key=lambda each: each.start):
        pieces += [source.text[done : edit.start], edit.text]
        done = edit.end
    after = source.encode("".join([*pieces, source.text[done:]]))
    with contextlib.suppress(ParityAuditError):
        if source.encode(source.text) == source.raw and is_right(after):
            return Rewrite(source.path, source.raw, after)
    cause = "cannot be edited precisely, so nothing was changed"
    raise refusal(cause, source.label, advice="Make the change by hand.")


def _reads_back(
    document: Document,
    replacements: Mapping[KeyPath, Replacement],
    reparse: Callable[[bytes], Document],
    after: bytes,
) -> bool:
    expected: Any = copy.deepcopy(document.data)
    for (*parents, last), replacement in replacements.items():
        holder = expected
        for key in parents:
            holder = holder[key]
        # A number that YAML holds in quotes stays in quotes.
        holder[last] = replacement.text if isinstance(holder[last], str) else replacement.value
    return bool(reparse(after).data == expected)
