"""A parsed file that remembers where each of its values stands."""

import bisect
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from parity_audit._core.encoding import WESTERN, UnknownEncoding, decode_bytes
from parity_audit._core.errors import refusal
from parity_audit._core.findings import Place

KeyPath = tuple[str | int, ...]

_SAVE_AS_UTF8 = "Save it as UTF-8."
_LINE_END = re.compile(r"\r\n?|\n")  # of Windows, old Macs and the rest


class Span(NamedTuple):
    """The characters of a value, and what, if anything, forbids editing them."""

    start: int
    end: int
    obstacle: str | None = None


@dataclass(frozen=True)
class Source:
    """A file's text, and what it takes to turn edited text back into the same kind of bytes."""

    path: Path
    label: str
    raw: bytes
    text: str
    encoding: str
    mark: bytes = b""
    guessed: bool = False
    """Whether it was taken for Western text, with nothing to say so."""
    legible: bool = True
    """False if the encoding is unknown, so that only the plain letters in `text` are right."""

    @classmethod
    def decode(cls, path: Path, label: str, raw: bytes, declared: str | None = None) -> "Source":
        try:
            decoded = decode_bytes(raw, declared)
        except UnknownEncoding:
            return cls._byte_for_byte(path, label, raw)
        except (UnicodeError, LookupError):
            raise refusal("is not text in a known encoding", label, advice=_SAVE_AS_UTF8) from None
        return cls(path, label, raw, decoded.text, decoded.encoding, decoded.mark, decoded.guessed)

    @classmethod
    def _byte_for_byte(cls, path: Path, label: str, raw: bytes) -> "Source":
        """Comments in an unknown encoding do no harm, as long as an edit gives their bytes back."""
        try:
            text, encoding = raw.decode(WESTERN), WESTERN
        except UnicodeError:
            text, encoding = raw.decode("latin-1"), "latin-1"
        return cls(path, label, raw, text, encoding, legible=False)

    def encode(self, text: str) -> bytes:
        return self.mark + text.encode(self.encoding)

    @cached_property
    def line_starts(self) -> list[int]:
        return [0, *(end.end() for end in _LINE_END.finditer(self.text))]

    @property
    def line_end(self) -> str:
        found = _LINE_END.search(self.text)
        return found[0] if found else "\n"

    def offset(self, line: int, utf8_column: int) -> int:
        """Where a position of Python's syntax tree is in the text."""
        start = self.line_starts[line - 1]
        before = self.text[start : start + utf8_column].encode()[:utf8_column]
        return start + len(before.decode())

    def line_at(self, offset: int) -> int:
        return bisect.bisect_right(self.line_starts, offset)


@dataclass(frozen=True, eq=False)
class Document:
    source: Source
    data: Any
    spans: Mapping[KeyPath, Span]
    untyped: bool = False
    """YAML does not say whether `2020` is a name or `"3e-6"` a number; the key decides."""

    def place(self, path: KeyPath) -> Place:
        """The line of a value, or of the nearest table around it."""
        while path and path not in self.spans:
            path = path[:-1]
        line = self.source.line_at(self.spans[path].start) if path else 1
        return Place(self.source.label, line)

    def written(self, path: KeyPath) -> str:
        span = self.spans[path]
        return self.source.text[span.start : span.end]

    def check_letters(self) -> None:
        """Refuse names and texts in an unknown encoding, which would be shown as other letters."""
        if self.source.legible:
            return
        for path in _beyond_ascii(self.data, ()):
            cause = "is not UTF-8, and the encoding of this text cannot be told"
            raise refusal(cause, *self.place(path), _SAVE_AS_UTF8)

    @property
    def remarks(self) -> list[str]:
        if not self.source.guessed or not any(_beyond_ascii(self.data, ())):
            return []
        return [f"{self.source.label} is not UTF-8, and was read as Windows-1252. {_SAVE_AS_UTF8}"]


def _beyond_ascii(value: Any, path: KeyPath) -> Iterator[KeyPath]:
    """The paths of the keys and texts that hold other than plain letters."""
    if isinstance(value, dict | list):
        for key, member in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _beyond_ascii(key, (*path, key))
            yield from _beyond_ascii(member, (*path, key))
    elif isinstance(value, str) and not value.isascii():
        yield path
