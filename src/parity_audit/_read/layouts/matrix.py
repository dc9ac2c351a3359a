"""Numbers with no header and no names. Each cell is a row, named by its position."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from parity_audit._core.positions import cell_names, matrix_shape
from parity_audit._core.table import LARGEST_EXACT_INTEGER, Column, RowKey, Table
from parity_audit._read.assemble import table_of_columns
from parity_audit._read.layouts import labels
from parity_audit._read.layouts.lines import holds_whole_numbers
from parity_audit._read.layouts.sections import Section
from parity_audit._read.source import Row, Source


def is_matrix(section: Section, source: Source) -> bool:
    options = source.options
    if not section.headless or options.key or options.columns:
        return False
    first = section.sample(0)
    if len(section.header) > 1 and labels.holds_text(first):
        return False
    if options.by_position or len(section.header) != 2 or section.height == 1:
        return True
    # Years or lags beside one number each are its names.
    return not (holds_whole_numbers(first) and labels.is_monotone(first))


def matrix_rows(section: Section, source: Source) -> list[Row]:
    shape = matrix_shape(section.height, len(section.header))
    key = _matrix_key(shape, source)
    source.layout.append("no header")
    if section.middle:
        section.middle.quantities = dict.fromkeys(range(len(section.header)), "estimate")
    names = iter(cell_names(shape))
    return [
        Row(next(names), {"estimate": cell}, line, key=key)
        for row, line in zip(section.body, section.lines, strict=True)
        for cell in row
    ]


def table_of_matrix(array: NDArray[Any], source: Source) -> Table:
    """An array of numbers or booleans, with any number of dimensions."""
    if not array.size:
        raise source.no_rows()
    shape = array.shape or (1,)
    if array.ndim == 2:
        shape = matrix_shape(*array.shape)
    key = _matrix_key(shape, source)
    table = table_of_columns(cell_names(shape), {"estimate": _column(array.ravel())}, source)
    return replace(table, key=key)


def _column(cells: NDArray[Any]) -> Column:
    if cells.dtype.kind in "fiu":
        values = cells.astype(np.float64)
        if cells.dtype.kind == "f" or np.abs(values).max() < LARGEST_EXACT_INTEGER:
            return Column(values, np.ones(len(values), dtype=bool))
    return Column.of(cells.tolist())


def _matrix_key(shape: tuple[int, ...], source: Source) -> RowKey:
    size = " × ".join(f"{length:,}" for length in shape)
    first = cell_names(shape)[0]
    source.note(
        f"The {size} numbers have no names, so each is a row named by its position from {first}."
    )
    # Two columns may be what another file has as names beside numbers.
    alternatives = (("1",),) if shape[-1] == 2 else ()
    return RowKey(stated=source.options.by_position, shape=shape, alternatives=alternatives)
