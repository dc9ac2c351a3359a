"""Line up the columns of two tables, where their headers do not."""

from dataclasses import replace

import numpy as np

from parity_audit._core.table import RowKind, SetAside, Table
from parity_audit._read.quantities import CAPITALS, INDEXES, ROW_NUMBER
from parity_audit._read.vocabulary import is_among, snake_case


def table_quantities(table: Table) -> list[str]:
    """The quantities of the main table, without those that only rows beside it have."""
    if table.kinds is None:
        return list(table.columns)
    main = table.rows_of(RowKind.TABLE)
    return [key for key, column in table.columns.items() if column.reported[main].any()]


def with_like_columns(subject: Table, reference: Table) -> tuple[Table, Table, list[str]]:
    subject = _without_index(subject, like=reference)
    reference = _without_index(reference, like=subject)
    if subject.key is None and reference.key is None and not _has_capitals(subject):
        return subject, reference, []
    ours, theirs = table_quantities(subject), table_quantities(reference)
    if len(ours) != len(theirs) or set(ours) == set(theirs):
        return subject, reference, []
    notes = ["The columns are joined in their order, since their headers do not name them."]
    if _are_made_up(ours) and not _are_made_up(theirs):
        return _with_quantities(subject, ours, theirs), reference, notes
    if _are_made_up(theirs) or _is_earlier_record(reference, of=subject):
        return subject, _with_quantities(reference, theirs, ours), notes
    return subject, reference, []


def _are_made_up(quantities: list[str]) -> bool:
    """R's V1 and X1, pandas' 0 and 1, or ours for a table with no header."""
    count = len(quantities)
    if all(quantity.startswith("column_") for quantity in quantities):
        return True
    series = (("", 0), ("v", 1), ("x", 1))
    made_up = [[f"{stem}{start + at}" for at in range(count)] for stem, start in series]
    return quantities in made_up


def _has_capitals(table: Table) -> bool:
    return any(quantity.endswith(CAPITALS) for quantity in table.columns)


def _is_earlier_record(table: Table, of: Table) -> bool:
    """A baseline of version 0.1 has no layout, and other names for `Sigma` beside `sigma`."""
    return not table.layout and _has_capitals(of) and not _has_capitals(table)


def _with_quantities(table: Table, old: list[str], new: list[str]) -> Table:
    renames = dict(zip(old, new, strict=True))
    if (table.columns.keys() - renames.keys()) & set(new):
        return table
    columns = {renames.get(key, key): column for key, column in table.columns.items()}
    return replace(table, columns=columns)


def _without_index(table: Table, like: Table) -> Table:
    """Row numbers are no results, though a native file or a baseline may hold them as such."""
    places = [each.place for each in like.set_aside if each.convention == ROW_NUMBER]
    headers = [place.removeprefix("column ") for place in places]
    headers += like.key.columns if like.key else ()
    indexes = {snake_case(header) for header in headers if is_among(header, INDEXES)}
    if not indexes or table.key is not None:
        return table
    # A file of one line has a row for each header.
    is_index = np.array([snake_case(name) in indexes for name in table.names])
    columns = {}
    numbers = 0
    for quantity, column in table.columns.items():
        if quantity in indexes:
            numbers += int(np.count_nonzero(column.reported))
        else:
            numbers += int(np.count_nonzero(column.reported & is_index))
            columns[quantity] = replace(column, reported=column.reported & ~is_index)
    set_aside = [SetAside(ROW_NUMBER, "the index", numbers)] if numbers else []
    return replace(table, columns=columns, set_aside=(*table.set_aside, *set_aside))
