"""Bring the sides of a module to one choice of key, by reading a file again where need be."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from parity_audit._core.errors import ParityAuditError
from parity_audit._core.table import RowKind, Table
from parity_audit._join.partners import Partners
from parity_audit._read.vocabulary import word


def key_setting(table: Table) -> dict[str, Any]:
    """The reading settings that pin down a joined table's key, where that is not plain."""
    if table.key is None or table.key.shape:
        return {}
    columns = table.key.columns
    if not columns:
        # Without the setting, no column is left out and the sides may differ in their columns.
        return {"by_position": True} if table.key.stated else {}
    was_asked_for = table.origin is not None and bool(table.origin.options.key)
    return {"key": list(columns)} if was_asked_for or len(columns) > 1 else {}


def key_words(table: Table) -> tuple[str, ...] | None:
    return None if table.key is None else tuple(map(word, table.key.columns))


def read_again(table: Table, **changes: Any) -> Table | None:
    """The table under other reading settings, or None if it cannot be read so."""
    if table.origin is None:
        return None
    try:
        again = table.origin.read(replace(table.origin.options, **changes))
    except ParityAuditError:
        return None
    if again.key is None or table.key is None:
        return None
    key = again.key._replace(stated=table.key.stated)
    return replace(again, key=key, stated_exact=table.stated_exact)


def with_one_key(tables: list[Table]) -> list[Table]:
    """The subject and its references, under whichever of their keys joins the most rows."""
    if len(set(map(key_words, tables))) == 1 or any(map(is_stated_by_position, tables)):
        return tables
    possible = sum(min(_height(tables[0]), _height(other)) for other in tables[1:])
    best, most = tables, _count_joined(tables)
    for columns in _candidates(tables):
        if most >= possible:
            break
        trial = [_keyed_by(columns, table) for table in tables]
        if all(tried is table for tried, table in zip(trial, tables, strict=True)):
            continue
        joined = _count_joined(trial)
        if joined > most and joined * 2 >= possible:
            best, most = trial, joined
    return best


def is_stated_by_position(table: Table) -> bool:
    return table.key is not None and table.key.stated and not table.key.columns


def with_one_index(subject: Table, reference: Table) -> tuple[Table, Table, list[str]]:
    """Where an index counts from 0 on one side and from 1 on the other, renumber one of them."""
    ours = subject.key.index_from if subject.key else None
    theirs = reference.key.index_from if reference.key else None
    if ours is None or theirs is None or ours == theirs:
        return subject, reference, []
    note = (
        f"The index counts from {ours} in {subject.source} and from {theirs} in "
        f"{reference.source}, so the rows are joined in its order."
    )
    renumbered = read_again(reference, index_from=ours)
    if renumbered is not None:
        return subject, renumbered, [note]
    renumbered = read_again(subject, index_from=theirs)
    if renumbered is not None:
        return renumbered, reference, [note]
    return subject, reference, []


def _candidates(tables: list[Table]) -> Iterator[tuple[str, ...]]:
    """The subject's key first, since rows go by the subject's names."""
    keys = [table.key for table in tables if table.key is not None]
    chosen = [key.columns for key in keys if key.columns]
    together = {word(column): column for columns in chosen for column in columns}
    found = [*chosen, tuple(together.values())]
    if len(keys) < len(tables):  # names alone do not say which columns they came from
        found += [columns for key in keys for columns in key.alternatives]
    return filter(None, dict.fromkeys(found))


def _keyed_by(columns: tuple[str, ...], table: Table) -> Table:
    if table.key is None or table.key.stated or key_words(table) == tuple(map(word, columns)):
        return table
    return read_again(table, key=columns) or table


def _count_joined(tables: list[Table]) -> int:
    subject, *references = tables
    return sum(_count_joined_with(subject, reference) for reference in references)


def _count_joined_with(subject: Table, reference: Table) -> int:
    # A matrix joins the paths of a nested array, but a row's number is no name.
    has_paths = subject.by_path or reference.by_path
    if (subject.by_position or reference.by_position) and not has_paths:
        are_alike = subject.by_position and reference.by_position
        return _height(subject) if are_alike and _height(subject) == _height(reference) else 0
    subject, reference, _ = with_one_index(subject, reference)
    partners = Partners.by_name(subject, reference)
    partners.add_other_spellings()
    return int(np.count_nonzero(partners.joined & subject.rows_of(RowKind.TABLE)))


def _height(table: Table) -> int:
    return int(np.count_nonzero(table.rows_of(RowKind.TABLE)))
