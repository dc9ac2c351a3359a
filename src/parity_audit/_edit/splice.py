"""Replacing the characters of single values, and proving that nothing else changed."""

import copy
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from parity_audit._core.errors import ParityAuditError, refusal
from parity_audit._core.files import Rewrite
from parity_audit._registry.document import Document, KeyPath


class Replacement(NamedTuple):
    text: str
    value: float | str
    """What the text must read back as."""


def splice(
    document: Document,
    replacements: Mapping[KeyPath, Replacement],
    reparse: Callable[[bytes], Document],
) -> Rewrite:
    source, pieces, done = document.source, [], 0
    for path in sorted(replacements, key=lambda path: document.spans[path].start):
        span = document.spans[path]
        pieces += [source.text[done : span.start], replacements[path].text]
        done = span.end
    after = source.encode("".join([*pieces, source.text[done:]]))
    if source.encode(source.text) != source.raw or not _reads_back(
        document, replacements, lambda: reparse(after)
    ):
        raise refusal(
            "cannot be edited precisely, so nothing was changed",
            source.label,
            advice="Make the change by hand.",
        )
    return Rewrite(source.path, source.raw, after)


def _reads_back(
    document: Document, replacements: Mapping[KeyPath, Replacement], reread: Callable[[], Document]
) -> bool:
    expected: Any = copy.deepcopy(document.data)
    for (*parents, last), replacement in replacements.items():
        holder = expected
        for key in parents:
            holder = holder[key]
        # A number that YAML holds in quotes stays in quotes.
        holder[last] = replacement.text if isinstance(holder[last], str) else replacement.value
    try:
        return bool(reread().data == expected)
    except ParityAuditError:
        return False
