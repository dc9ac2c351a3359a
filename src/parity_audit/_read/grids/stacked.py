"""Delimited tables under each other, as estout and scripts append them to one file."""

import re
from itertools import pairwise

from parity_audit._read import blocks
from parity_audit._read.cells import has_number
from parity_audit._read.grids.delimited import delimited_grid
from parity_audit._read.layouts.by_cell import labelled_cells
from parity_audit._read.layouts.choice import holds_estimates
from parity_audit._read.source import Grid, Piece, Source, TextLine

_ESTOUT_HEADER = re.compile(r"\tb(/(se|t|z|p))+\s")  # b/t, over each estimate and its t


def is_appended_estout(lines: list[TextLine]) -> bool:
    """Whether estout wrote this, and more than one table of it."""
    headers = sum(bool(_ESTOUT_HEADER.match(f"{line.text} ")) for line in lines if "/" in line.text)
    if headers != 1:
        return headers > 1
    return any(blocks.is_banner(line.text) for line in lines[_first_row(lines, "\t") :])


def has_several_tables(lines: list[TextLine], separator: str) -> bool:
    parts = _parts(lines, separator)
    return sum(_first_row(part, separator) < len(part) for part in parts.values()) > 1


def stacked_pieces(lines: list[TextLine], separator: str, source: Source) -> list[Piece]:
    """A table with no estimates, such as a covariance matrix, goes with the one above it."""
    headings = {block.start: block for block in blocks.blocks_of(lines)}
    pieces: list[Piece] = []
    heading = None
    has_estimates = False
    for start, part in _parts(lines, separator).items():
        first_row = _first_row(part, separator)
        if start in headings:
            heading = headings[start]
        if first_row == len(part):
            pieces += part
            continue
        grid = grid_of(part[1:] if start in headings else part, separator, source)
        title = heading.title if heading else _title(part, separator)
        if has_estimates and not holds_estimates(grid, source):
            pieces += [line._replace(label=title) for line in part[:1] if start in headings]
            pieces += labelled_cells(grid, source, title)
        else:
            has_estimates = holds_estimates(grid, source)
            grid.title = heading.path if heading else title
            grid.around = part[:1] if start in headings else []
            pieces.append(grid)
        heading = None
    return pieces


def grid_of(lines: list[TextLine], separator: str, source: Source) -> Grid:
    grid = delimited_grid("\n".join(line.text for line in lines), separator, source)
    grid.lines = [lines[position - 1].line or 0 for position in grid.lines or []]
    return grid


def _parts(lines: list[TextLine], separator: str) -> dict[int, list[TextLine]]:
    """By its first position, each run of lines that holds at most one table."""
    starts = [0]
    has_rows = False
    for position, line in enumerate(lines):
        is_row = _is_row(line, separator)
        if position and (
            blocks.is_banner(line.text) or (has_rows and _starts(lines, position, separator))
        ):
            starts.append(position)
            has_rows = False
        has_rows |= is_row
    return {start: lines[start:end] for start, end in pairwise([*starts, len(lines)])}


def _starts(lines: list[TextLine], position: int, separator: str) -> bool:
    """Whether a header starts here, or a title over one, after a gap or on estout's own mark."""
    texts = [line.text for line in lines[position : position + 2]]
    if _ESTOUT_HEADER.match(f"{texts[-1]} "):
        return not _is_row(lines[position], separator)
    if lines[position - 1].text.strip(f"{separator} ") or not texts[0].strip(f"{separator} "):
        return False
    for line in lines[position : position + 3]:
        if _is_row(line, separator):
            return False
        if any(_cells(line, separator)[1:]):
            return True
    return False


def _cells(line: TextLine, separator: str) -> list[str]:
    return [cell.strip('" ') for cell in line.text.split(separator)]


def _is_row(line: TextLine, separator: str) -> bool:
    return any(map(has_number, _cells(line, separator)[1:]))


def _first_row(lines: list[TextLine], separator: str) -> int:
    rows = (position for position, line in enumerate(lines) if _is_row(line, separator))
    return next(rows, len(lines))


def _title(lines: list[TextLine], separator: str) -> str:
    """The words that have a table's first line to themselves."""
    first, *others = _cells(lines[0], separator)
    return "" if any(others) else blocks.title_of(first).strip("#*: ")
