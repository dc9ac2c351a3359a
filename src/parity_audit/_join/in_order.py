"""Join rows by their position."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from parity_audit._core.lazy import chained
from parity_audit._core.positions import cell_names, matrix_shape
from parity_audit._core.table import Column, Positions, RowKey, RowKind, Table
from parity_audit._core.words import counted
from parity_audit._join.columns import table_quantities
from parity_audit._join.keys import is_stated_by_position, read_again
from parity_audit._join.partners import NO_PARTNER, Partners, positions_in
from parity_audit._join.spelling import label_value
from parity_audit._read.vocabulary import quantity_of, snake_case

# Times that differ by less are the same times, kept to other digits.
_SAME_KEY = 1e-3


class InOrder(NamedTuple):
    partners: Partners
    mismatch: str | None
    """Why the rows of the main tables could not be joined."""


def go_by_position(subject: Table, reference: Table) -> bool:
    if is_stated_by_position(subject) or is_stated_by_position(reference):
        return True
    if subject.key is None or reference.key is None:
        return False
    return subject.by_position or reference.by_position


def was_no_key(partners: Partners) -> bool:
    """Whether the rows that are left over show that a key holds measurements after all."""
    subject, reference = partners.subject, partners.reference
    if not _has_guessed_key(subject) or not _has_guessed_key(reference):
        return False
    our_rows, their_rows = _table_rows(subject), _table_rows(reference)
    if len(our_rows) != len(their_rows):
        return False
    left = partners.rows[our_rows] != their_rows
    if not left.any() or (partners.rows[our_rows[left]] != NO_PARTNER).any():
        return False
    if subject.key and subject.key.doubtful and left.mean() <= 0.5:
        return True
    for ours, theirs in zip(our_rows[left].tolist(), their_rows[left].tolist(), strict=True):
        if not _are_close(subject.names[ours], reference.names[theirs]):
            return False
    return True


def without_key(table: Table) -> Table:
    """The table by position, with the columns that named its rows among its values."""
    return read_again(table, key=(), by_position=True, keeps_labels=True) or table


def join_in_order(subject: Table, reference: Table) -> InOrder:
    is_stated = is_stated_by_position(subject) or is_stated_by_position(reference)
    subject = _like(subject, reference, is_stated)
    reference = _like(reference, subject, is_stated)
    mismatch = _mismatch(subject, reference, is_stated)
    rows = np.full(len(subject), NO_PARTNER, dtype=np.intp)
    if mismatch is None:
        ours, theirs = _table_rows(subject), _table_rows(reference)
        shared = min(len(ours), len(theirs))
        rows[ours[:shared]] = theirs[:shared]
    ours, theirs = _other_rows(subject), _other_rows(reference)
    if len(ours) and len(theirs):
        names = [reference.names[row] for row in theirs.tolist()]
        found = positions_in(names, [subject.names[row] for row in ours.tolist()])
        rows[ours[found != NO_PARTNER]] = theirs[found[found != NO_PARTNER]]
    return InOrder(Partners(subject, reference, rows), mismatch)


def _has_guessed_key(table: Table) -> bool:
    key = table.key
    return bool(key and len(key.columns) == 1 and not key.stated and table.origin)


def _are_close(our_name: str, their_name: str) -> bool:
    ours, theirs = label_value(our_name), label_value(their_name)
    if isinstance(ours, str) or isinstance(theirs, str):
        return False
    if isinstance(ours, int) and isinstance(theirs, int):
        return False
    return math.isclose(float(str(ours)), float(str(theirs)), rel_tol=_SAME_KEY, abs_tol=1e-12)


def _like(table: Table, other: Table, is_stated: bool) -> Table:
    """The table with the columns that the other has, and in cells if the other is a matrix."""
    shape = _shape(other)
    if shape and not _shape(table) and not table.by_path:
        if _shape_of_columns(table) != shape:
            table = without_key(table)
        return table if _shape(table) else _in_cells(table)
    if _key_is_among_values(table, other):
        return read_again(table, key=(), by_position=True, keeps_labels=not is_stated) or table
    return table


def _key_is_among_values(table: Table, other: Table) -> bool:
    headers = table.key.columns if table.key else ()
    return any({snake_case(each), quantity_of(each)} & other.columns.keys() for each in headers)


def _shape(table: Table) -> tuple[int, ...]:
    return table.key.shape if table.key else ()


def _shape_of_columns(table: Table) -> tuple[int, ...]:
    return matrix_shape(len(_table_rows(table)), len(table_quantities(table)))


def _in_cells(table: Table) -> Table:
    """A table with headers, as the matrix of its values."""
    main, others = _table_rows(table), _other_rows(table)
    quantities = table_quantities(table)
    if not quantities:
        return table
    cells = Column.interleaved([table.columns[each].take(main) for each in quantities])
    count = len(cells.values)
    columns = {}
    for quantity in dict.fromkeys(["estimate", *table.columns]):
        outside = table.columns.get(quantity, Column.unreported(len(table))).take(others)
        if quantity == "estimate":
            columns[quantity] = Column.concatenated([cells, outside])
        elif outside.reported.any():
            columns[quantity] = Column.concatenated([Column.unreported(count), outside])
    shape = _shape_of_columns(table)
    names = chained(cell_names(shape), [table.names[row] for row in others.tolist()])
    kinds = None
    if table.kinds is not None:
        kinds = np.concatenate([np.zeros(count, np.uint8), table.kinds[others]])
    return replace(
        table,
        names=names,
        columns=columns,
        kinds=kinds,
        lines=None,
        placeholders=frozenset(),
        key=RowKey(shape=shape),
    )


def _mismatch(subject: Table, reference: Table, is_stated: bool) -> str | None:
    for table, other in ((subject, reference), (reference, subject)):
        if _key_is_among_values(table, other) and not is_stated:
            return f"{table.source} names its rows by a column that in {other.source} names none"
    if _shape(subject) and _shape(reference):
        ours, theirs = _shape_text(subject), _shape_text(reference)
    else:
        ours = _size_text(subject, reference, with_columns=is_stated)
        theirs = _size_text(reference, subject, with_columns=is_stated)
    if ours == theirs:
        return None
    return (
        f"the rows join by position, but {subject.source} has {ours} and "
        f"{reference.source} has {theirs}"
    )


def _shape_text(table: Table) -> str:
    return " × ".join(f"{length:,}" for length in _shape(table)) + " numbers"


def _size_text(table: Table, other: Table, *, with_columns: bool) -> str:
    """Without a setting, columns join by their headers, and one that is lost is reported so."""
    rows = counted(_height(table, beside=other), "row")
    if not with_columns:
        return rows
    return f"{rows} and {counted(len(table_quantities(table)), 'column')} of values"


def _height(table: Table, beside: Table) -> int:
    """Further rows at the end do not count if they are empty, since a reader may drop those."""
    rows, their_height = _table_rows(table), len(_table_rows(beside))
    further = rows[their_height:]
    if len(further) and not any(each.reported[further].any() for each in table.columns.values()):
        return their_height
    return len(rows)


def _table_rows(table: Table) -> Positions:
    return np.flatnonzero(table.rows_of(RowKind.TABLE))


def _other_rows(table: Table) -> Positions:
    return np.flatnonzero(~table.rows_of(RowKind.TABLE))
