"""Delimited tables under each other, as estout and scripts append them to one file."""

import re
from itertools import pairwise
from typing import NamedTuple

from parity_audit._read import blocks
from parity_audit._read.cells import has_number
from parity_audit._read.grids.delimited import delimited_grid
from parity_audit._read.layouts.by_cell import labelled_cells
from parity_audit._read.layouts.choice import holds_estimates
from parity_audit._read.source import Grid, Piece, Source, TextLine

_ESTOUT_HEADER = re.compile(r"\tb(/(se|t|z|p))+(\s|$)")  # b/t, over each estimate and its t
_LINES_OVER_A_TABLE = 3


class _Part(NamedTuple):
    """A run of lines that holds one table at most."""

    start: int
    lines: list[TextLine]
    has_table: bool


def grid_of(lines: list[TextLine], separator: str, source: Source) -> Grid:
    grid = delimited_grid("\n".join(line.text for line in lines), separator, source)
    grid.lines = [lines[number - 1].line or 0 for number in grid.lines or []]
    return grid


def is_appended_estout(lines: list[TextLine]) -> bool:
    """Whether estout wrote this, and more than one table of it."""
    headers = [at for at, line in enumerate(lines) if _ESTOUT_HEADER.match(line.text)]
    if len(headers) != 1:
        return bool(headers)
    return any(blocks.is_banner(line.text) for line in lines[headers[0] :])


def has_several_tables(lines: list[TextLine], separator: str) -> bool:
    return sum(part.has_table for part in _parts(lines, separator)) > 1


def stacked_pieces(lines: list[TextLine], separator: str, source: Source) -> list[Piece]:
    """A table with no estimates, such as a covariance matrix, goes with the one above it."""
    headings = {block.start: block for block in blocks.blocks_of(lines)}
    pieces: list[Piece] = []
    heading = None
    follows_estimates = False
    for part in _parts(lines, separator):
        heading = headings.get(part.start, heading)
        if not part.has_table:
            pieces += part.lines
            continue
        banner = part.lines[:1] if part.start in headings else []
        grid = grid_of(part.lines[len(banner) :], separator, source)
        title = heading.title if heading else _title(part.lines[0], separator)
        if follows_estimates and not holds_estimates(grid, source):
            pieces += [line._replace(label=title) for line in banner]
            pieces += labelled_cells(grid, source, title)
        else:
            follows_estimates = holds_estimates(grid, source)
            grid.title, grid.around = heading.path if heading else title, banner
            pieces.append(grid)
        heading = None
    return pieces


def _parts(lines: list[TextLine], separator: str) -> list[_Part]:
    cells = [_cells(line, separator) for line in lines]
    is_row = [any(map(has_number, each[1:])) for each in cells]
    starts = [0]
    has_rows = is_row[0]
    for position in range(1, len(lines)):
        ahead = slice(position, position + _LINES_OVER_A_TABLE)
        is_after_gap = not any(cells[position - 1]) and any(cells[position])
        is_estouts = any(_ESTOUT_HEADER.match(line.text) for line in lines[position : position + 2])
        is_top = is_estouts or (is_after_gap and _has_header(cells[ahead], is_row[ahead]))
        if blocks.is_banner(lines[position].text) or (has_rows and is_top and not is_row[position]):
            starts.append(position)
            has_rows = False
        has_rows |= is_row[position]
    return [
        _Part(start, lines[start:end], any(is_row[start:end]))
        for start, end in pairwise([*starts, len(lines)])
    ]


def _has_header(cells: list[list[str]], is_row: list[bool]) -> bool:
    """Whether the first of these lines to have several cells has no numbers in them."""
    several = (not holds for each, holds in zip(cells, is_row, strict=True) if any(each[1:]))
    return next(several, False)


def _cells(line: TextLine, separator: str) -> list[str]:
    return [cell.strip('" ') for cell in line.text.split(separator)]


def _title(line: TextLine, separator: str) -> str:
    """The words that have a table's first line to themselves."""
    first, *others = _cells(line, separator)
    return "" if any(others) else blocks.title_of(first).strip("#*: ")
