"""Excel and OpenDocument workbooks."""

import io

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from parity_audit._core.table import Table, Value
from parity_audit._read.assemble import table_of_rows
from parity_audit._read.binary.libraries import plain_cell, reading
from parity_audit._read.binary.sheet_xml import UNCALCULATED, with_marked_cells
from parity_audit._read.layouts.choice import rows_of_grids
from parity_audit._read.source import Grid, Source, choose, listing


def read_workbook(data: bytes, source: Source) -> Table:
    with reading("workbook", source):
        if data.startswith(b"PK"):
            data = with_marked_cells(data, source)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [each for each in workbook.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        grids = [_grid(workbook, sheet.name) for sheet in sheets]
    hidden = [sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible]
    if source.options.sheet is None:
        grids = _visible(grids, hidden, source)
    else:
        grids = [_chosen(grids, source.options.sheet, source)]
    for grid in grids:
        _refuse_uncalculated(grid, source)
    return table_of_rows(rows_of_grids(grids, source), source)


def _grid(workbook: CalamineWorkbook, title: str) -> Grid:
    rows = workbook.get_sheet_by_name(title).to_python(skip_empty_area=False)
    cells = [list(map(plain_cell, row)) for row in rows]
    return Grid(cells, list(range(1, len(cells) + 1)), title, is_whole=True)


def _visible(grids: list[Grid], hidden: list[str], source: Source) -> list[Grid]:
    if hidden:
        source.cautions.append(
            f"Hidden sheets are not read: {listing(hidden)}. "
            "To read one, name it with --sheet (registry: sheet)."
        )
    if len(grids) - len(hidden) > 1:
        source.note("The workbook has several sheets; --sheet takes one.")
    for grid in grids:
        if grid.title in hidden:
            _set_aside(grid, "a hidden sheet", source)
    return [grid for grid in grids if grid.title not in hidden]


def _chosen(grids: list[Grid], wanted: str, source: Source) -> Grid:
    titles = [grid.title for grid in grids]
    position = choose(wanted, titles)
    if position is None:
        raise source.lacks("sheet", wanted, titles)
    others = grids[:position] + grids[position + 1 :]
    source.note_skipped("Other sheets are", [grid.title for grid in others])
    for grid in others:
        _set_aside(grid, "left out by sheet", source)
    return grids[position]


def _set_aside(grid: Grid, convention: str, source: Source) -> None:
    cells = (str(cell) for row in grid.rows for cell in row if cell != "")
    source.ignore(convention, "\t".join(cells), f'sheet "{grid.title}"')


def _refuse_uncalculated(grid: Grid, source: Source) -> None:
    row: list[Value]
    for number, row in enumerate(grid.rows, 1):
        if UNCALCULATED in row:
            cause = f'has formulas that were never calculated, first on sheet "{grid.title}"'
            advice = "Open it in a spreadsheet program and save it, or write values instead."
            raise source.refusal(cause, number, advice)
