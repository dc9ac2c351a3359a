"""Headers for the lines of numbers in running text, such as R's quantiles of the residuals."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, islice

from parity_audit._read.loose.labels import Label, words_of

_WORD = re.compile(r"\S+")
_WIDE_CELL = re.compile(r"\S+(?: \S+)*")  # words with single spaces between them
_BETWEEN_CELLS = frozenset(" \t|*<>%")
_LONGEST_TITLE = 60
_MOST_COLUMNS = 40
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
        count = len(pieces) // 2
        if words_of(name):
            heads_the_names = _indent(self._header) <= _indent(name)
            counted = None if heads_the_names else _counted(self._header, count)
        else:
            counted = _counted(self._header, count) or self._after_row_numbers(first, count)
        return counted if counted and not words_of(after) else self._aligned(pieces)

    def _after_row_numbers(self, first: str, count: int) -> list[str] | None:
        is_numbered = first.isdigit() and _indent(self._header) > 0
        counted = _counted(self._header, count - 1) if is_numbered else None
        return ["", *counted] if counted else None

    def _aligned(self, pieces: Sequence[str]) -> list[str] | None:
        """The words over the numbers, if most of them start or end where their number does."""
        edges = list(accumulate(map(len, pieces)))
        spans = list(zip(edges[::2], edges[1::2], strict=False))
        for pattern in (_WIDE_CELL, _WORD):
            cells = list(islice(pattern.finditer(self._header), _MOST_COLUMNS))
            over = [
                cell for span in spans[:_MOST_COLUMNS] for cell in cells if _overlap(cell, span)
            ]
            if len(over) != len(spans) or len(set(over)) != len(over):
                continue
            pairs = zip(over, spans, strict=True)
            flush = sum(cell.start() == start or cell.end() == end for cell, (start, end) in pairs)
            if flush * 2 >= len(spans):
                return [_as_header(cell[0]) for cell in over]
        return None


def _overlap(cell: re.Match[str], span: tuple[int, int]) -> bool:
    start, end = span
    return cell.start() < end and start < cell.end()


@lru_cache(maxsize=256)
def _counted(header: str, count: int) -> list[str] | None:
    """The header's cells, if there are so many."""
    for pattern in (_WIDE_CELL, _WORD):
        cells = pattern.findall(header)
        if len(cells) == count:
            return [_as_header(cell) for cell in cells]
    return None


def _indent(text: str) -> int:
    return len(text) - len(text.lstrip())


def _as_header(cell: str) -> str:
    return cell.strip("|:, ")
