"""Cut lines that are aligned with spaces into cells."""

import re
from itertools import pairwise

from parity_audit._read.cells import count_stars, has_number, is_text
from parity_audit._read.vocabulary import quantity_of

Span = tuple[int, int]

_WORD = re.compile(r"\S+")
_LONGEST_HEADER = 3


def cut_aligned(headers: list[str], body: list[str]) -> list[list[str]]:
    """The header lines and the body as cells, cut at the gaps that run down the whole body."""
    spans = _columns(headers[-1:], body)
    cells = [[line[start:end].strip() for start, end in spans] for line in body]
    return [*(_header_cells(header, spans) for header in headers), *cells]


def is_cleanly_cut(rows: list[list[str]]) -> bool:
    """Whether no cell holds two numbers, as it would if the lines were not aligned."""
    for row in rows:
        for cell in row:
            last = cell.split()[-2:]
            if len(last) == 2 and all(re.fullmatch(r"-?\d*\.\d+(e.\d+)?", each) for each in last):
                return False
    return any(has_number(cell) for row in rows for cell in row[1:])


def cut_at_spaces(header: str, body: list[str]) -> list[list[str]]:
    """Cells by counting words, for lines with one space between their cells."""
    words, headers = header.split(), []
    while words:
        longer = range(min(_LONGEST_HEADER, len(words)), 1, -1)
        known = (n for n in longer if _is_phrase(words[:n]))
        length = next(known, 1)
        headers.append(" ".join(words[:length]))
        words = words[length:]
    return [headers, *(line.split() for line in body)]


def _is_phrase(words: list[str]) -> bool:
    return bool(quantity_of(" ".join(words))) and not any(">" in word for word in words)


def _columns(headers: list[str], body: list[str]) -> list[Span]:
    spans: list[Span] = []
    for start, end in sorted({word.span() for line in body for word in _WORD.finditer(line)}):
        if spans and start <= spans[-1][1]:
            spans[-1] = (spans[-1][0], max(end, spans[-1][1]))
        else:
            spans.append((start, end))
    merged = spans[:1]
    for (_, gap), (start, end) in pairwise(spans):
        cells = [line[start:end].strip() for line in body]
        headed = any(header[start:end].strip() for header in headers)
        is_stars = all(count_stars(cell) is not None for cell in cells)
        # The second word of a name, or the second half of an interval.
        in_name = len(merged) == 1 and (start - gap == 1 or any(map(is_text, cells)))
        unclosed = any(_is_open(line[merged[-1][0] : gap]) for line in body)
        left = [line[merged[-1][0] : gap].strip() for line in body]
        inline = start - gap == 1 and len(merged) > 1 and _are_asides(cells, left)
        if unclosed or inline or (in_name and not headed and not is_stars):
            merged[-1] = (merged[-1][0], end)
        else:
            merged.append((start, end))
    return merged


def _are_asides(cells: list[str], left: list[str]) -> bool:
    beside = [estimate for cell, estimate in zip(cells, left, strict=True) if cell[:1] == "("]
    return bool(beside) and all(estimate and "(" not in estimate for estimate in beside)


def _is_open(text: str) -> bool:
    if text.rstrip().endswith(("]", ")")):
        return False
    return text.count("(") + text.count("[") > text.count(")") + text.count("]")


def _header_cells(line: str, spans: list[Span]) -> list[str]:
    """Each word goes to the column under it, or else with the word that it adjoins."""
    words = [word.span() for word in _WORD.finditer(line)]
    columns = [_column_under(word, spans) for word in words]
    for at in reversed(range(len(words) - 1)):
        if columns[at] is None and words[at + 1][0] - words[at][1] == 1:
            columns[at] = columns[at + 1]
    cells = [""] * len(spans)
    for at, (start, end) in enumerate(words):
        column = columns[at]
        if column is None and at and start - words[at - 1][1] == 1:
            column = columns[at - 1]
        if column is None:
            distances = [max(left - end, start - right) for left, right in spans]
            column = distances.index(min(distances))
        columns[at] = column
        cells[column] = f"{cells[column]} {line[start:end]}".strip()
    return cells


def _column_under(word: Span, spans: list[Span]) -> int | None:
    overlaps = [min(word[1], right) - max(word[0], left) for left, right in spans]
    return overlaps.index(max(overlaps)) if max(overlaps) > 0 else None
