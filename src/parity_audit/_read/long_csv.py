"""A fast way through a long, clean CSV. On any doubt it leaves the file to the general way."""

from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from parity_audit._core.errors import ParityAuditError
from parity_audit._core.packed_names import PackedNames
from parity_audit._core.table import LARGEST_EXACT_INTEGER, Column, Table
from parity_audit._read.assemble import clean_name, table_of_columns
from parity_audit._read.cells import UNREPORTED
from parity_audit._read.grids.delimited import SNIFFED_LINES, delimited_grid, find_separator
from parity_audit._read.layouts.choice import rows_of_grid
from parity_audit._read.layouts.roles import find_roles
from parity_audit._read.layouts.sections import is_prose, sections_of
from parity_audit._read.layouts.wide import column_quantities
from parity_audit._read.source import Source
from parity_audit._read.text import decode
from parity_audit._read.vocabulary import SAMPLE_SIZES, is_among

_NULLS = sorted(UNREPORTED | {"NA", "N/A", "#N/A", "NULL", "None"})
_SPACE, _QUOTE, _DELETE = 32, 34, 127


class _Doubt(Exception):
    pass


def read_long_csv(path: Path, source: Source) -> Table | None:
    try:
        separator, width, name_at, quantities = _plan(path, source)
        arrow = _parse(path, separator, width, name_at)
        columns = {key: _column(arrow.column(at)) for at, key in quantities.items()}
        names = PackedNames(arrow.column(name_at))
        del arrow
        _check_names(names)
        _check_sparse_rows(names, columns)
    except (_Doubt, ParityAuditError):
        return None
    return table_of_columns(names, columns, source)


def _plan(path: Path, source: Source) -> tuple[str, int, int, dict[int, str]]:
    """How the general way reads the first lines, if that is as one plain table."""
    with path.open("rb") as file:
        head = b"".join(islice(file, SNIFFED_LINES + 1))
        file.seek(max(0, path.stat().st_size - 4096))
        last_line = file.read().rstrip().rpartition(b"\n")[2]
    text = decode(head, source.label, "utf-8")
    separator = find_separator(text)
    plain = not source.options.encoding and source.options.decimal != ","
    if separator not in (",", "\t", ";") or not plain or last_line.count(b'"') % 2:
        raise _Doubt
    grid = delimited_grid(text, separator, source)
    rows = rows_of_grid(grid, source)
    section, *others = sections_of(grid, source, alone=True)
    roles = find_roles(section, source)
    if others or section.prose or not roles or roles.model is not None or source.printed:
        raise _Doubt
    quantities = column_quantities(section, roles.values, roles, source)
    keys = list(quantities.values())
    as_written = [(cells[roles.name], keys) for cells in grid.rows[1:] if cells]
    if [(row.name, list(row.cells)) for row in rows] != as_written or any(r.model for r in rows):
        raise _Doubt
    # Whether these are used, or hold numbers, may show only further down.
    if (
        not all(section.header[1:])
        or {"stars", "ci"} & set(keys)
        or len(grid.rows[0]) != len(section.header)
    ):
        raise _Doubt
    return separator, len(section.header), roles.name, quantities


def _parse(path: Path, separator: str, width: int, name_at: int) -> Any:
    import pyarrow
    from pyarrow import csv

    types = {str(at): "string" if at == name_at else "float64" for at in range(width)}
    try:
        with pyarrow.OSFile(str(path)) as file:
            return csv.read_csv(
                file,
                csv.ReadOptions(skip_rows=1, column_names=list(types)),
                csv.ParseOptions(delimiter=separator),
                csv.ConvertOptions(column_types=types, null_values=_NULLS),
                memory_pool=pyarrow.system_memory_pool(),
            )
    except (pyarrow.ArrowException, UnicodeError):
        raise _Doubt from None


def _column(chunked: Any) -> Column:
    """Straight from Arrow's buffers, because its `to_numpy` loads pandas."""
    values = np.empty(len(chunked))
    reported = np.ones(len(chunked), dtype=bool)
    start = 0
    for chunk in filter(len, chunked.chunks):
        validity, data = chunk.buffers()
        inside = slice(chunk.offset, chunk.offset + len(chunk))
        here = slice(start, start + len(chunk))
        values[here] = np.frombuffer(data, np.float64, count=inside.stop)[inside]
        if chunk.null_count:
            bits = np.unpackbits(np.frombuffer(validity, np.uint8), bitorder="little")
            reported[here] = bits[inside]
        start = here.stop
    values[~reported] = np.nan
    huge = values[(values >= LARGEST_EXACT_INTEGER) | (values <= -LARGEST_EXACT_INTEGER)]
    if np.isfinite(huge).any():  # perhaps an integer whose digits must be kept
        raise _Doubt
    return Column(values, reported)


def _check_names(names: PackedNames) -> None:
    """Names must need no cleaning, and be distinct."""
    plain = True
    for letters, edges in names.encoded():
        if (edges[1:] == edges[:-1]).any():
            raise _Doubt
        padded = (letters[edges[:-1]] == _SPACE) | (letters[edges[1:] - 1] == _SPACE)
        if padded.any() or letters.min() < _SPACE or (letters == _QUOTE).any():
            raise _Doubt
        plain &= bool(letters.max() < _DELETE)
    if (not plain and any(name != clean_name(name) for name in names)) or not names.are_distinct():
        raise _Doubt


def _check_sparse_rows(names: PackedNames, columns: dict[str, Column]) -> None:
    """A line with at most one value may be a footer, or N."""
    first, *others = columns.values()
    sparse = ~first.reported
    if not others:
        sparse |= first.values == np.floor(first.values)
    for column in others:
        sparse |= ~column.reported
    for position in np.flatnonzero(sparse).tolist():
        name = names[position]
        if is_among(name, SAMPLE_SIZES) or is_prose(name) or name.endswith(":"):
            raise _Doubt
