"""Line up the columns of two tables, where their headers do not."""

from collections import Counter
from dataclasses import replace

import numpy as np

from parity_audit._core.table import RowKind, SetAside, Table
from parity_audit._read.quantities import INDEXES, ROW_NUMBER
from parity_audit._read.vocabulary import is_among, snake_case


def table_quantities(table: Table) -> list[str]:
    """The quantities of the main table, without those that only rows beside it have."""
    if table.kinds is None:
        return list(table.columns)
    main = table.rows_of(RowKind.TABLE)
    return [key for key, column in table.columns.items() if column.reported[main].any()]


def aliases_of(table: Table) -> dict[str, str]:
    """From a header's own word, such as `mean` or `pr_t`, to the quantity that it is read as."""
    return {snake_case(header): quantity for quantity, header in reversed(table.headers)}


def with_like_columns(subject: Table, reference: Table) -> tuple[Table, Table, list[str]]:
    subject = _without_index(subject, like=reference)
    reference = _without_index(reference, like=subject)
    if subject.columns.keys() != reference.columns.keys():
        subject = _with_headers_read(subject, like=reference)
        reference = _with_headers_read(reference, like=subject)
    reference = _with_twins_matched(reference, like=subject)
    if subject.key is None and reference.key is None:
        return subject, reference, []
    ours, theirs = table_quantities(subject), table_quantities(reference)
    if len(ours) != len(theirs) or set(ours) == set(theirs):
        return subject, reference, []
    notes = ["The columns are joined in their order, since their headers do not name them."]
    if _are_made_up(ours) and not _are_made_up(theirs):
        return _with_quantities(subject, ours, theirs), reference, notes
    if _are_made_up(theirs):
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


def _with_headers_read(table: Table, like: Table) -> Table:
    """A native file or a baseline may keep a word, such as `mean`, that the other side read."""
    if table.key is not None and table.headers:
        return table
    aliases = aliases_of(like)
    kept = [key for key in table.columns if key in aliases and key not in like.columns]
    words = [key for key in kept if aliases[key] not in table.columns]
    return _with_quantities(table, words, [aliases[key] for key in words])


def _with_twins_matched(table: Table, like: Table) -> Table:
    """`Sigma` and `sigma` become quantities by their order, which the other file need not share."""
    if table.headers == like.headers:
        return table
    quantities = {header: quantity for quantity, header in like.headers}
    uses = Counter(map(snake_case, quantities))
    theirs = {header: each for header, each in quantities.items() if uses[snake_case(header)] > 1}
    renames = {quantity: theirs[header] for quantity, header in table.headers if header in theirs}
    return _with_quantities(table, list(renames), list(renames.values()))


def _with_quantities(table: Table, old: list[str], new: list[str]) -> Table:
    renames = dict(zip(old, new, strict=True))
    columns = {renames.get(key, key): column for key, column in table.columns.items()}
    if not renames or len(columns) < len(table.columns):  # two would become one
        return table
    headers = tuple((renames.get(key, key), header) for key, header in table.headers)
    return replace(table, columns=columns, headers=headers)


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
