"""Cut lines that are aligned with spaces into cells."""

import re
from itertools import pairwise
from typing import NamedTuple

from parity_audit._read.cells import count_stars, has_number, is_text
from parity_audit._read.grids.console.lines import WORD
from parity_audit._read.vocabulary import quantity_of

_DECIMAL = re.compile(r"-?\d*\.\d+(e.\d+)?")  # -0.25 or 3.2e-06
_LONGEST_HEADER = 3  # in words


class _Span(NamedTuple):
    start: int
    end: int

    def of(self, line: str) -> str:
        return line[self.start : self.end].strip()

    def overlap(self, other: "_Span") -> int:
        """How many characters they share. Below zero, how far they are apart."""
        return min(self.end, other.end) - max(self.start, other.start)


def cut_aligned(headers: list[str], body: list[str]) -> list[list[str]]:
    """The header lines and the body as cells, cut at the gaps that run down the whole body."""
    columns = _columns("".join(headers[-1:]), body)
    cells = [[column.of(line) for column in columns] for line in body]
    return [*(_header_cells(header, columns) for header in headers), *cells]


def is_cleanly_cut(rows: list[list[str]]) -> bool:
    """Whether no cell holds two numbers, as it would if the lines were not aligned."""
    if any(_ends_in_two_numbers(cell) for row in rows for cell in row):
        return False
    return any(has_number(cell) for row in rows for cell in row[1:])


def _ends_in_two_numbers(cell: str) -> bool:
    last = cell.split()[-2:]
    return len(last) == 2 and all(map(_DECIMAL.fullmatch, last))


def cut_at_spaces(header: str, body: list[str]) -> list[list[str]]:
    """Cells by counting words, for lines with one space between their cells."""
    words, headers = header.split(), []
    start = 0
    while start < len(words):
        ends = range(min(start + _LONGEST_HEADER, len(words)), start + 1, -1)
        end = next((end for end in ends if _is_phrase(words[start:end])), start + 1)
        headers.append(" ".join(words[start:end]))
        start = end
    return [headers, *(line.split() for line in body)]


def _is_phrase(words: list[str]) -> bool:
    return bool(quantity_of(" ".join(words))) and not any(">" in word for word in words)


def _words(line: str) -> list[_Span]:
    return [_Span(*word.span()) for word in WORD.finditer(line)]


def _strips(body: list[str]) -> list[_Span]:
    """The stretches between the gaps that run down every line."""
    strips: list[_Span] = []
    for word in sorted({word for line in body for word in _words(line)}):
        if strips and word.start <= strips[-1].end:
            strips[-1] = strips[-1]._replace(end=max(word.end, strips[-1].end))
        else:
            strips.append(word)
    return strips


def _columns(header: str, body: list[str]) -> list[_Span]:
    """The strips, of which some are joined: the words of a name, or the halves of an interval."""
    strips = _strips(body)
    columns = strips[:1]
    for before, strip in pairwise(strips):
        cells = [strip.of(line) for line in body]
        left = [columns[-1].of(line) for line in body]
        is_adjacent = strip.start - before.end == 1
        if len(columns) == 1:
            is_stars = all(count_stars(cell) is not None for cell in cells)
            is_words = is_adjacent or any(map(is_text, cells))
            continues = is_words and not is_stars and not strip.of(header)
        else:
            continues = is_adjacent and _are_asides(cells, left)
        if continues or any(map(_is_open, left)):
            columns[-1] = columns[-1]._replace(end=strip.end)
        else:
            columns.append(strip)
    return columns


def _are_asides(cells: list[str], left: list[str]) -> bool:
    beside = [estimate for cell, estimate in zip(cells, left, strict=True) if cell.startswith("(")]
    return bool(beside) and all(estimate and "(" not in estimate for estimate in beside)


def _is_open(text: str) -> bool:
    if text.endswith(("]", ")")):
        return False
    return text.count("(") + text.count("[") > text.count(")") + text.count("]")


def _header_cells(line: str, columns: list[_Span]) -> list[str]:
    """Each word goes to the column under it, or with the word that it adjoins, or the nearest."""
    words = _words(line)
    places = [_column_under(word, columns) for word in words]
    adjoins_next = [after.start - word.end == 1 for word, after in pairwise(words)]
    for at in reversed(range(len(words) - 1)):
        if places[at] is None and adjoins_next[at]:
            places[at] = places[at + 1]
    cells = [""] * len(columns)
    place = 0
    for at, (word, own) in enumerate(zip(words, places, strict=True)):
        if own is not None:
            place = own
        elif at == 0 or not adjoins_next[at - 1]:
            place = _nearest(word, columns)
        cells[place] = f"{cells[place]} {word.of(line)}".strip()
    return cells


def _nearest(word: _Span, columns: list[_Span]) -> int:
    overlaps = [word.overlap(column) for column in columns]
    return overlaps.index(max(overlaps))


def _column_under(word: _Span, columns: list[_Span]) -> int | None:
    nearest = _nearest(word, columns)
    return nearest if word.overlap(columns[nearest]) > 0 else None
