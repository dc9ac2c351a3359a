"""The parts of a document."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from parity_audit._render.markdown import Block, Grid, Paragraph


class Section(NamedTuple):
    """One without blocks is left out."""

    title: str
    blocks: Sequence[Block]


def table_section(title: str, lead: str, grid: Grid) -> Section:
    return Section(title, [Paragraph(lead), grid] if grid.rows else [])


def without_empty_columns(grid: Grid) -> Grid:
    used = [at for at in range(len(grid.header)) if any(row[at] for row in grid.rows)]
    header = [grid.header[at] for at in used]
    rows = [[row[at] for at in used] for row in grid.rows]
    return replace(grid, header=header, rows=rows)
