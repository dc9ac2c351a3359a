"""A parsed file that remembers where each of its values stands."""

import bisect
import codecs
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from parity_audit._core.errors import refusal
from parity_audit._core.findings import Place

KeyPath = tuple[str | int, ...]

# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}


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
    mark: bytes

    @classmethod
    def decode(cls, path: Path, label: str, raw: bytes, declared: str | None = None) -> "Source":
        mark = next((mark for mark in _MARKS if raw.startswith(mark)), b"")
        body = raw[len(mark) :]
        for encoding in [_MARKS[mark]] if mark else _likely_encodings(body, declared):
            try:
                return cls(path, label, raw, body.decode(encoding), encoding, mark)
            except (UnicodeError, LookupError):
                continue
        raise refusal("is not text in a known encoding", label, advice="Save it as UTF-8.")

    def encode(self, text: str) -> bytes:
        return self.mark + text.encode(self.encoding)

    @cached_property
    def line_starts(self) -> list[int]:
        return [0, *(end.end() for end in re.finditer(r"\r\n?|\n", self.text))]

    def line_at(self, offset: int) -> int:
        return bisect.bisect_right(self.line_starts, offset)


def _likely_encodings(body: bytes, declared: str | None) -> list[str]:
    if b"\0" in body[:2]:
        return ["utf-16-be" if body[0] == 0 else "utf-16-le"]
    return [declared] if declared else ["utf-8", "cp1252", "latin-1"]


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
