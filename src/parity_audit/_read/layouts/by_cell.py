"""Any grid, cell by cell: each number is called by the text to its left and the header over it."""

from parity_audit._core.table import Value
from parity_audit._read.cells import has_number
from parity_audit._read.layouts.lines import filled, row_text
from parity_audit._read.loose.conventions import NAME, without_conventions
from parity_audit._read.loose.tokens import count_numbers
from parity_audit._read.quantities import header_text
from parity_audit._read.source import Grid, Source, TextLine


def is_list_of_labels(grid: Grid) -> bool:
    """Whether it is made of pairs such as `R-squared:` and `0.57`, as statsmodels' header is."""
    firsts = [header_text(row[0]) for row in grid.rows if filled(row[:1])]
    return sum(text.endswith(":") for text in firsts) * 2 > len(firsts)


def labelled_cells(grid: Grid, source: Source, title: str = "") -> list[TextLine]:
    """The whole grid as text, in which each cell that holds numbers has a label."""
    header_at = _header_position(grid.rows)
    header: list[str] = []
    section = ""
    lines = []
    for position, row in enumerate(grid.rows):
        line = grid.line(position)
        if position == header_at:
            header = [_as_label(header_text(cell), line, source) for cell in row]
        elif position < header_at or not filled(row[1:]):
            lines.append(TextLine(row_text(row), line))
            is_heading = position > header_at and not count_numbers(row_text(row))
            section = row_text(row) if is_heading else section
        else:
            lines += _row_cells(row, [title, section], header, line, source)
    return lines


def _header_position(rows: list[list[Value]]) -> int:
    """The last row of words over the first numbers, or -1."""
    header_at = -1
    for position, row in enumerate(rows):
        if any(map(has_number, row[1:])) or any(str(cell).endswith(":") for cell in row[1:]):
            break
        if filled(row[1:]):
            header_at = position
    return header_at


def _row_cells(
    row: list[Value], outer: list[str], header: list[str], line: int | None, source: Source
) -> list[TextLine]:
    cells = []
    words: list[str] = []
    is_used = False
    for position, cell in enumerate(row):
        text = header_text(cell)
        if not text:
            continue
        if _is_label(cell, position):
            if is_used or text.endswith(":"):
                words, is_used = [], False
            words.append(_as_label(text, line, source))
            continue
        label = "/".join(filter(None, [*outer, *words, *header[position : position + 1]]))
        cells.append(TextLine(text, line, label))
        is_used = not header
    return cells


def _is_label(cell: Value, position: int) -> bool:
    if not isinstance(cell, str) or has_number(cell):
        return False
    return position == 0 or cell.endswith(":") or not count_numbers(cell)


def _as_label(text: str, line: int | None, source: Source) -> str:
    source.ignore(NAME, text, line)
    steady, _ = without_conventions(text, keep_markup=True)
    return " ".join(steady.split()).rstrip(": =.")
