"""Make one table of a long file's head, middle and tail."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from parity_audit._core.lazy import LazySequence, chained
from parity_audit._core.positions import cell_names, numbered_names
from parity_audit._core.table import Column, Positions, RowKey, RowKind, SetAside, Table
from parity_audit._read import assemble
from parity_audit._read.base_levels import base_level_rows
from parity_audit._read.cells import is_unreported
from parity_audit._read.layouts.lines import is_footnote
from parity_audit._read.layouts.roles import Roles
from parity_audit._read.long_files import Irregular
from parity_audit._read.long_files.arrays import compute, release_memory
from parity_audit._read.long_files.middle import Middle
from parity_audit._read.long_files.names import LongNames, lacks_label
from parity_audit._read.long_files.strings import PackedStrings
from parity_audit._read.numbers import to_columns
from parity_audit._read.source import Row, Source
from parity_audit._read.vocabulary import SAMPLE_SIZES, is_among


class _Part(NamedTuple):
    """The middle as rows of the table."""

    columns: dict[str, Column]
    lines: Sequence[int]
    labels: list[PackedStrings]
    """The columns that name the rows. Empty if the rows go by position."""


def spliced_table(rows: list[Row], middle: Middle, source: Source) -> Table:
    """`rows` are those of the head and the tail, and of the text around the table."""
    key = assemble.shared_key(rows)
    has_intervals = "ci" in middle.quantities.values()
    if key is None or not middle.quantities or source.printed or has_intervals:
        raise Irregular
    has_models = middle.roles is not None and middle.roles.naming.model is not None
    if any(row.model for row in rows) and not (has_models and key.columns):
        raise Irregular
    in_head = [row.model for row in rows if _is_in_head(row, middle)]
    written = [*in_head, *_models_in(middle), *(row.model for row in rows)]
    models = assemble.kept_models(written, source)
    rows = assemble.rows_of_models(rows, models, source)
    if middle.roles is None:
        part = _matrix_part(middle, source)
    else:
        part = _table_part(middle, middle.roles, models, source)
    release_memory()
    split = sum(_is_in_head(row, middle) for row in rows)
    lines = [row.line for row in rows]
    ends = to_columns(assemble.cells_by_quantity(rows), lines, source)
    above, below = np.split(np.arange(len(rows)), [split])
    columns = {}
    for quantity in [*ends, *(part.columns.keys() - ends.keys())]:
        around = ends.get(quantity) or Column.unreported(len(rows))
        inside = part.columns.pop(quantity, None) or Column.unreported(len(part.lines))
        head, tail = around.take(above), around.take(below)
        columns[quantity] = Column.concatenated([head, inside, tail])
    names = _names(rows, split, part, key, prefixed=len(models) > 1)
    table = assemble.table_of_columns(
        names,
        columns,
        source,
        models=models if len(models) > 1 else (),
        placeholders=base_level_rows(names, columns, source) if key.columns else (),
        lines=chained(lines[:split], part.lines, lines[split:]),
    )
    kinds = np.array([row.kind for row in rows], dtype=np.uint8)
    if kinds.any():
        inner = np.zeros(len(part.lines), dtype=np.uint8)
        table = replace(table, kinds=np.concatenate([kinds[:split], inner, kinds[split:]]))
    return replace(table, key=key)


def _is_in_head(row: Row, middle: Middle) -> bool:
    return row.key is not None and (row.line or 0) < middle.span.start


def _models_in(middle: Middle) -> list[str]:
    if middle.roles is None or middle.roles.naming.model is None:
        return []
    labels = middle.labels(middle.roles.naming.model)
    models: list[str] = compute("unique", labels.strings).to_pylist()
    if any(map(is_unreported, models)):
        raise Irregular
    return models


def _names(
    rows: list[Row], split: int, part: _Part, key: RowKey, *, prefixed: bool
) -> Sequence[str]:
    outer = assemble.row_names(rows, prefixed=prefixed)
    in_table = sum(row.kind == RowKind.TABLE for row in rows)
    if not part.labels:
        count = in_table + len(part.lines)
        counted = cell_names(key.shape) if key.shape else numbered_names(count)
        if len(counted) != count:
            raise Irregular
        return chained(counted, outer[in_table:]) if in_table < len(rows) else counted
    beside = [name for name, row in zip(outer, rows, strict=True) if row.kind != RowKind.TABLE]
    if beside and len(part.labels) == 1 and part.labels[0].are_among(beside).any():
        raise Irregular
    return LongNames(outer[:split], part.labels, outer[split:])


def _matrix_part(middle: Middle, source: Source) -> _Part:
    width = len(middle.quantities)
    cells = Column.interleaved([_taken(middle, at, "estimate", source) for at in range(width)])
    lines = LazySequence(width * len(middle), lambda cell: middle.lines[cell // width])
    return _Part({"estimate": cells}, lines, labels=[])


def _taken(middle: Middle, position: int, quantity: str, source: Source) -> Column:
    column = middle.column(position, quantity, source)
    middle.release(position)
    return column


def _table_part(middle: Middle, roles: Roles, models: list[str], source: Source) -> _Part:
    columns = {key: _taken(middle, at, key, source) for at, key in middle.quantities.items()}
    if "stars" in columns and "estimate" in columns:  # a row with no estimate has no lack of stars
        stars = columns["stars"]
        stars.reported[(stars.values == 0) & ~columns["estimate"].reported] = False
    naming = roles.naming
    for position, shift in roles.index_shifts.items():
        middle.renumber(position, shift)
    _check_sparse_rows(middle, roles, columns)
    if not naming.parts:
        return _Part(columns, middle.lines, labels=[])
    _check_labels(middle, naming.parts)
    labels = list(map(middle.labels, naming.columns if len(models) > 1 else naming.parts))
    if naming.model is None or source.options.model is None:
        for position in naming.columns:
            middle.release(position)
        return _Part(columns, middle.lines, labels)
    is_chosen = middle.labels(naming.model).are_among(models)
    dropped = sum(np.isfinite(column.values[~is_chosen]).sum() for column in columns.values())
    source.set_aside.append(SetAside(assemble.OTHER_MODEL, "other models", int(dropped)))
    kept: Positions = np.flatnonzero(is_chosen)
    return _Part(
        {quantity: column.take(kept) for quantity, column in columns.items()},
        LazySequence(len(kept), lambda row: middle.lines[kept[row]]),
        [column.take(kept) for column in labels],
    )


def _check_labels(middle: Middle, parts: tuple[int, ...]) -> None:
    """A row whose first label is missing takes it from above, or has no name."""
    first = middle.labels(parts[0])
    missing = lacks_label(first) if len(parts) > 1 else first.are_among([""])
    if missing.any():
        raise Irregular


def _check_sparse_rows(middle: Middle, roles: Roles, columns: dict[str, Column]) -> None:
    """A line with at most one value may be a footnote, or hold N."""
    filled = np.zeros(len(middle), dtype=np.int32)
    for column in columns.values():
        filled += column.reported
    if not roles.naming.parts:
        first = next(iter(columns.values()))
        alone = (text for row, text in first.literals.items() if filled[row] == 1)
        if any(is_footnote(str(text)) for text in alone):
            raise Irregular
        return
    empty = np.flatnonzero(filled == 0)
    if len(empty) and any(map(is_footnote, middle.labels(0).take(empty))):
        raise Irregular
    if len(roles.naming.parts) > 1:
        return
    holds_a_count = np.zeros(len(middle), dtype=bool)
    for column in columns.values() if filled.min() < 2 else ():
        holds_a_count |= (filled == 1) & (column.values == np.floor(column.values))
    if holds_a_count.any():
        labels = middle.labels(roles.naming.parts[0])
        if any(is_among(name, SAMPLE_SIZES) for name in labels.take(np.flatnonzero(holds_a_count))):
            raise Irregular
