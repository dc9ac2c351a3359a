"""Excel and OpenDocument workbooks."""

import io
from dataclasses import dataclass
from functools import cached_property

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from parity_audit._core.table import SetAside, Table, Value
from parity_audit._read.assemble import table_of_rows
from parity_audit._read.binary.libraries import plain_cell, reading
from parity_audit._read.binary.sheet_xml import UNCALCULATED, with_marked_cells
from parity_audit._read.layouts.choice import rows_of_grids
from parity_audit._read.loose.tokens import count_numbers
from parity_audit._read.once import once
from parity_audit._read.source import Grid, Source, choose, listing


@dataclass
class _Sheet:
    title: str
    rows: list[list[Value]]
    hidden: bool

    @cached_property
    def numbers(self) -> int:
        return count_numbers("\t".join(str(cell) for row in self.rows for cell in row))


def read_workbook(data: bytes, source: Source) -> Table:
    sheets = once(_sheets, data, source)
    if source.options.sheet is None:
        sheets = _visible(sheets, source)
    else:
        sheets = [_chosen(sheets, source.options.sheet, source)]
    grids = [_grid(sheet, source) for sheet in sheets]
    return table_of_rows(rows_of_grids(grids, source), source)


def _sheets(data: bytes, source: Source) -> list[_Sheet]:
    sheets = []
    with reading("workbook", source):
        if data.startswith(b"PK"):
            data = with_marked_cells(data, source)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for about in workbook.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet:
                rows = workbook.get_sheet_by_name(about.name).to_python(skip_empty_area=False)
                cells = [list(map(plain_cell, row)) for row in rows]
                hidden = about.visible != SheetVisibleEnum.Visible
                sheets.append(_Sheet(about.name, cells, hidden))
    return sheets


def _visible(sheets: list[_Sheet], source: Source) -> list[_Sheet]:
    hidden = [sheet for sheet in sheets if sheet.hidden]
    if hidden:
        source.cautions.append(
            f"Hidden sheets are not read: {listing(sheet.title for sheet in hidden)}. "
            "To read one, name it with --sheet (registry: sheet)."
        )
    _set_aside(hidden, "a hidden sheet", source)
    if len(sheets) - len(hidden) > 1:
        source.note("The workbook has several sheets; --sheet takes one.")
    return [sheet for sheet in sheets if not sheet.hidden]


def _chosen(sheets: list[_Sheet], wanted: str, source: Source) -> _Sheet:
    titles = [sheet.title for sheet in sheets]
    position = choose(wanted, titles)
    if position is None:
        raise source.lacks("sheet", wanted, titles)
    others = sheets[:position] + sheets[position + 1 :]
    source.note_skipped("Other sheets are", [sheet.title for sheet in others])
    _set_aside(others, "left out by sheet", source)
    return sheets[position]


def _set_aside(sheets: list[_Sheet], convention: str, source: Source) -> None:
    for sheet in sheets:
        if sheet.numbers:
            source.set_aside.append(SetAside(convention, f'sheet "{sheet.title}"', sheet.numbers))


def _grid(sheet: _Sheet, source: Source) -> Grid:
    for number, row in enumerate(sheet.rows, 1):
        if UNCALCULATED in row:
            cause = f'has formulas that were never calculated, first on sheet "{sheet.title}"'
            advice = "Open it in a spreadsheet program and save it, or write values instead."
            raise source.refusal(cause, number, advice)
    lines = list(range(1, len(sheet.rows) + 1))
    return Grid(list(map(list, sheet.rows)), lines, sheet.title, is_whole=True)
