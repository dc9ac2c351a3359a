"""Adjustments to one table before it is joined."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from parity_audit._core.errors import refusal
from parity_audit._core.lazy import chained
from parity_audit._core.table import Column, Origin, ReadOptions, RowKind, Table
from parity_audit._join.spelling import is_sample_size, split_model


def renamed(table: Table, rename: Mapping[str, str]) -> Table:
    """A key of `rename` is a whole name, or a term under any model."""
    if not rename:
        return table
    names = []
    models = set(table.models)
    for name in table.names:
        prefix, term = split_model(name, models)
        names.append(rename.get(name) or prefix + rename.get(term, term))
    if len(set(names)) < len(names):
        repeated = next(name for name, count in Counter(names).items() if count > 1)
        cause = f'after renaming, "{repeated}" appears twice'
        raise refusal(cause, table.source, advice="Give each row a name of its own in `rename`.")
    origin = table.origin
    if origin is not None:
        origin = origin._replace(read=partial(_read_renamed, origin, rename))
    return replace(table, names=names, origin=origin)


def _read_renamed(origin: Origin, rename: Mapping[str, str], options: ReadOptions) -> Table:
    return renamed(origin.read(options), rename)


def without_placeholders(table: Table) -> Table:
    """The zeros of Stata's base-level and omitted rows become unreported."""
    if not table.placeholders:
        return table
    real = np.ones(len(table), dtype=bool)
    real[list(table.placeholders)] = False
    columns = {key: replace(c, reported=c.reported & real) for key, c in table.columns.items()}
    return replace(table, columns=columns)


def sample_size_rows(table: Table) -> list[int]:
    """The rows that hold nothing but N."""
    if "n" not in table.columns or table.by_path:
        return []
    alone = table.columns["n"].reported.copy()
    for key, column in table.columns.items():
        if key != "n":
            alone &= ~column.reported
    models = set(table.models)
    rows = []
    for row in np.flatnonzero(alone).tolist():
        _, term = split_model(table.names[row], models)
        if is_sample_size(term):
            rows.append(row)
    return rows


def with_sample_size_row(table: Table, like: Table) -> Table:
    """Where the other side has N on a line of its own, give our one value of `n` that line."""
    if "n" not in table.columns or table.models or table.by_path:
        return table
    rows = sample_size_rows(like)
    if len(rows) != 1:
        return table
    name, sizes = like.names[rows[0]], table.columns["n"]
    stated = np.flatnonzero(sizes.reported)
    if len(np.unique(sizes.values[stated])) != 1 or sample_size_rows(table) or name in table.names:
        return table
    positions = np.append(np.arange(len(table)), stated[0])
    columns: dict[str, Column] = {key: c.take(positions) for key, c in table.columns.items()}
    for key, column in columns.items():
        column.reported[-1] = key == "n"
    kinds = np.zeros(len(table), np.uint8) if table.kinds is None else table.kinds
    kinds = np.append(kinds, np.uint8(RowKind.DERIVED))
    lines = None if table.lines is None else chained(table.lines, [None])
    names = chained(table.names, [name])
    return replace(table, names=names, columns=columns, kinds=kinds, lines=lines)
