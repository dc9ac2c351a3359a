"""Headers for the lines of numbers in running text, such as R's quantiles of the residuals."""

import re
from collections.abc import Sequence
from functools import lru_cache

from parity_audit._read.loose.labels import Label, words_of

_WORD = re.compile(r"\S+")
_WIDE_CELL = re.compile(r"\S+(?: \S+)*")  # words with single spaces between them
_BETWEEN_CELLS = frozenset(" \t|*<>%")
_LONGEST_TITLE = 60
_TIMER = ["user", "system", "elapsed"]  # R's proc.time()


class Columns:
    """Follows a text line by line, and remembers the header that its numbers stand under."""

    def __init__(self) -> None:
        self._title = ""
        self._header = ""
        self._rows = 0

    def pass_text(self, text: str) -> None:
        """Take note of a line without numbers."""
        is_empty = not text.strip()
        if is_empty and self._rows:
            self._title = self._header = ""
        if not words_of(text):
            return  # a rule, or the gap under a header
        above = "" if self._rows else self._header
        is_title = above.endswith(":") and len(above) < _LONGEST_TITLE
        self._title = words_of(above) if is_title else ""
        self._header, self._rows = text, 0

    def labels(self, pieces: Sequence[str], *, is_last: bool) -> list[Label] | None:
        """For a line cut at its numbers, their labels, if it is a row under the header."""
        headers = self._headers(pieces) if self._header and self._is_row(pieces) else None
        if headers is None:
            self._title = self._header = ""
            return None
        self._rows += 1
        if headers == _TIMER:
            return [Label("elapsed", is_own=False)] * len(headers)
        name = words_of(pieces[0])
        # Without a name, only its order tells a row from the next.
        is_own = bool(name) or (self._rows == 1 and is_last)
        return [
            Label("/".join(filter(None, [self._title, name, header])), is_own and bool(header))
            for header in headers
        ]

    def _is_row(self, pieces: Sequence[str]) -> bool:
        name, *between, after = pieces[::2]
        if not between:
            return self._rows > 0 and not name.rstrip().endswith((":", "=")) and not words_of(after)
        return _BETWEEN_CELLS.issuperset("".join(between))

    def _headers(self, pieces: Sequence[str]) -> list[str] | None:
        """By their count if that fits, since a wider number must not change any name."""
        if self._header.endswith(":"):
            return None
        name, first, *_, after = pieces
        counted = _counted(self._header, len(pieces) // 2, bool(words_of(name)), first.isdigit())
        return counted if counted and not words_of(after) else self._aligned(pieces)

    def _aligned(self, pieces: Sequence[str]) -> list[str] | None:
        """The words of the header that start or end where the numbers do."""
        spans = []
        end = 0
        for text, number in zip(pieces[::2], pieces[1::2], strict=False):
            start = end + len(text)
            end = start + len(number)
            spans.append((start, end))
        for pattern in (_WIDE_CELL, _WORD):
            cells = list(pattern.finditer(self._header))
            by_end = {cell.end(): cell[0] for cell in cells}
            by_start = {cell.start(): cell[0] for cell in cells}
            headers = [by_end.get(end) or by_start.get(start) for start, end in spans]
            if all(headers) and len(set(headers)) == len(headers):
                return [_as_header(header or "") for header in headers]
        return None


@lru_cache(maxsize=256)
def _counted(header: str, count: int, has_name: bool, may_be_numbered: bool) -> list[str] | None:
    """The header's cells, if there is one for each number."""
    has_corner = header[:1].isspace()
    for pattern in (_WIDE_CELL, _WORD):
        cells = [_as_header(cell) for cell in pattern.findall(header)]
        if len(cells) == count and (has_corner or not has_name):
            return cells
        if len(cells) == count - 1 and has_corner and may_be_numbered and not has_name:
            return ["", *cells]
    return None


def _as_header(cell: str) -> str:
    return cell.strip("|:, ")
