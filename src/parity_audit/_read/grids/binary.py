"""Workbooks, Stata data sets and Parquet files."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from parity_audit._core.errors import ParityAuditError
from parity_audit._core.table import Value
from parity_audit._read.limits import MAX_CELLS, MAX_EXPANDED_BYTES
from parity_audit._read.source import Grid, Source, choose

_CELL_ADDRESS = re.compile(rb"<(?:\w+:)?c [^>]*?\br=[\"']([A-Z]{1,3})(\d{1,7})[\"'][^>/]*>")
_UNCOMPUTED = re.compile(rb"</(?:\w+:)?f>(?:<v ?/>|<v></v>)?</(?:\w+:)?c>")


@contextmanager
def _reading(form: str, source: Source) -> Iterator[None]:
    """The libraries raise all sorts of things on a damaged file, a Rust panic among them."""
    source.form = form
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (ParityAuditError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        reason = str(error).partition("\n")[0][:200] or type(error).__name__
        cause = f"is a damaged or truncated {form} ({reason})"
        raise source.refusal(cause, advice="Write it again.") from error


def _check_size(cells: int, expanded: int, source: Source) -> None:
    if expanded > MAX_EXPANDED_BYTES:
        raise source.refusal(f"unpacks to more than the limit of {MAX_EXPANDED_BYTES >> 20} MiB")
    if cells > MAX_CELLS:
        raise source.refusal(f"spans more than the limit of {MAX_CELLS:,} cells")


def _cell(value: Any) -> Value:
    if isinstance(value, str):
        return value.strip()
    return value if value is None or isinstance(value, int | float) else str(value)


def workbook_grids(data: bytes, source: Source) -> list[Grid]:
    from python_calamine import CalamineWorkbook

    with _reading("workbook", source):
        if data.startswith(b"PK"):
            _check_archive(data, source)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        titles = workbook.sheet_names
        if (wanted := source.options.sheet) is not None:
            position = choose(wanted, titles)
            if position is None:
                raise source.lacks("sheet", wanted, titles)
            source.note_skipped("Other sheets are", titles[:position] + titles[position + 1 :])
            titles = [titles[position]]
        elif len(titles) > 1:
            source.note("The workbook has several sheets; --sheet takes one.")
        sheets = {t: workbook.get_sheet_by_name(t).to_python(skip_empty_area=False) for t in titles}
    return [
        Grid([list(map(_cell, row)) for row in rows], list(range(1, len(rows) + 1)), title)
        for title, rows in sheets.items()
    ]


def _check_archive(data: bytes, source: Source) -> None:
    """A sheet is loaded as a full rectangle, so one far-off cell can cost gigabytes."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        _check_size(0, sum(member.file_size for member in archive.infolist()), source)
        sheets = [name for name in archive.namelist() if re.match(r"xl/worksheets/[^/]+$", name)]
        for xml in map(archive.read, sheets):
            width = height = 0
            for letters, row in _CELL_ADDRESS.findall(xml):
                column = sum((letter - 64) * 26**at for at, letter in enumerate(letters[::-1]))
                width, height = max(width, column), max(height, int(row))
            _check_size(width * height, 0, source)
            if _UNCOMPUTED.search(xml):
                advice = "Open it in a spreadsheet program and save it."
                raise source.refusal("has formulas that were never calculated", advice=advice)


def stata_grid(data: bytes, source: Source) -> Grid:
    import pandas

    with _reading("Stata data set", source):
        if data.startswith(b"<") and not data.rstrip().endswith(b"</stata_dta>"):
            raise EOFError("its end is missing")
        frame = pandas.read_stata(io.BytesIO(data), convert_dates=False)
        columns = [frame[header].tolist() for header in frame.columns]
    # Stata has no NaN: pandas makes one of each missing value.
    body = [[_cell(v) if v == v else None for v in row] for row in zip(*columns, strict=True)]
    return Grid([list(map(str, frame.columns)), *body], headed=True)


def parquet_grid(data: bytes, source: Source) -> Grid:
    import pyarrow.parquet

    with _reading("Parquet file", source):
        file = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(data))
        about = file.metadata
        groups = map(about.row_group, range(about.num_row_groups))
        expanded = sum(group.total_byte_size for group in groups)
        _check_size(about.num_rows * about.num_columns, expanded, source)
        table = file.read()
        columns = [column.to_pylist() for column in table.columns]
    body = [list(map(_cell, row)) for row in zip(*columns, strict=True)]
    return Grid([list(table.column_names), *body], headed=True)
