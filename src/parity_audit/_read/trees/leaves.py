"""A tree that holds no table: each leaf is a row, named by its path.

The tree is taken a level at a time, so that millions of numbers are handled as arrays.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from parity_audit._core.path_names import Level, PathNames
from parity_audit._core.syntax import MAX_DEPTH, too_deep
from parity_audit._core.table import (
    LARGEST_EXACT_INTEGER,
    Column,
    Floats,
    Mask,
    Positions,
    RowKind,
    Table,
    nearest_float,
)
from parity_audit._read.assemble import table_of_columns
from parity_audit._read.quantities import clean_name
from parity_audit._read.source import Source
from parity_audit._read.trees.paths import EMPTY_OBJECT, NUMBER_WORDS

Objects = NDArray[np.object_]

_MOST_KEYS_COPIED = 200_000
_FLOAT, _INTEGER, _NULL, _BOOLEAN, _TEXT, _OBJECT, _ARRAY = range(7)
_KINDS = {
    float: _FLOAT,
    int: _INTEGER,
    type(None): _NULL,
    bool: _BOOLEAN,
    str: _TEXT,
    dict: _OBJECT,
    list: _ARRAY,
}


class _Nodes(NamedTuple):
    """The nodes at one depth."""

    values: Objects
    kinds: NDArray[np.uint8]
    has_row: Mask
    """All but the objects that have members."""


def read_leaves(tree: Any, source: Source) -> Table:
    depths, levels = _walk(tree, source)
    rows_by_depth = _rows_in_order(depths, levels)
    cells = _Cells(sum(int(nodes.has_row.sum()) for nodes in depths))
    first_node = 0
    for nodes, rows in zip(depths, rows_by_depth, strict=True):
        cells.fill(nodes, rows, first_node)
        first_node += len(rows)
    names = _cleaned(PathNames(levels, cells.nodes, cells.is_length), levels, source)
    source.note("Each value is a row, named by its path; an array's length is its row `.length`.")
    table = table_of_columns(names, cells.columns(), source)
    return replace(table, kinds=cells.is_length * np.uint8(RowKind.DERIVED))


def _walk(tree: Any, source: Source) -> tuple[list[_Nodes], list[Level]]:
    depths: list[_Nodes] = []
    levels: list[Level] = []
    values = np.fromiter([tree], object)
    while len(depths) <= MAX_DEPTH:
        kinds = np.frombuffer(bytes(map(_KINDS.__getitem__, map(type, values))), np.uint8)
        objects, arrays = np.flatnonzero(kinds == _OBJECT), np.flatnonzero(kinds == _ARRAY)
        parents = np.concatenate([objects, arrays])
        sizes = np.fromiter(map(len, values[parents]), np.intp, len(parents))
        has_row = np.ones(len(values), dtype=bool)
        has_row[objects] = sizes[: len(objects)] == 0
        depths.append(_Nodes(values, kinds, has_row))
        if not sizes.any():
            return depths, levels
        keys = _keys_of(values[objects])
        levels.append(Level(parents, np.concatenate([[0], np.cumsum(sizes)]), keys))
        members = chain(map(dict.values, values[objects]), values[arrays])
        values = np.fromiter(chain.from_iterable(members), object, sizes.sum())
    raise too_deep(source.label)


def _keys_of(objects: Objects) -> list[str]:
    """A key among parsed numbers keeps their memory from being freed, so few keys are copied."""
    keys = list(chain.from_iterable(objects))
    if len(keys) > _MOST_KEYS_COPIED:
        return keys
    return [key.encode().decode() for key in keys]


def _rows_in_order(depths: list[_Nodes], levels: list[Level]) -> list[Positions]:
    """For each node, the first row at or below it, when rows stand in the order of the file."""
    # Upwards: how many rows lie at or below the nodes that come before each, in its level.
    befores = []
    counts = depths[-1].has_row.astype(np.intp)
    for nodes, level in zip(depths[-2::-1], levels[::-1], strict=True):
        before = np.zeros(level.size + 1, np.intp)
        np.cumsum(counts, out=before[1:])
        counts = nodes.has_row.astype(np.intp)
        counts[level.parents] += np.diff(before[level.starts])
        befores.append(before)
    # Downwards: the members of a branch follow its own row, if it has one.
    firsts = [np.zeros(1, np.intp)]
    for nodes, level, before in zip(depths, levels, befores[::-1], strict=False):
        own = firsts[-1][level.parents] + nodes.has_row[level.parents]
        before[:-1] += np.repeat(own - before[level.starts[:-1]], np.diff(level.starts))
        firsts.append(before[:-1])
    return firsts


class _Cells:
    """The columns of the table, as they are filled."""

    def __init__(self, count: int) -> None:
        self.nodes = np.empty(count, np.int32)
        self.estimates: Floats = np.full(count, np.nan)
        self.reported: Mask = np.ones(count, dtype=bool)
        self.literals: dict[int, Any] = {}
        self.is_length: Mask = np.zeros(count, dtype=bool)
        self.lengths: Floats = np.full(count, np.nan)

    def fill(self, nodes: _Nodes, rows: Positions, first_node: int) -> None:
        numbers = np.arange(first_node, first_node + len(rows), dtype=np.int32)
        self.nodes[_where(nodes.has_row, rows)] = _where(nodes.has_row, numbers)
        for kind in _KINDS.values():
            chosen = (nodes.kinds == kind) & nodes.has_row
            if chosen.any():
                self._put(kind, _where(chosen, nodes.values), _where(chosen, rows))

    def columns(self) -> dict[str, Column]:
        columns = {}
        if not self.is_length.all():
            columns["estimate"] = Column(self.estimates, self.reported, self.literals)
        if self.is_length.any():
            columns["n"] = Column(self.lengths, self.is_length)
        return columns

    def _put(self, kind: int, values: Objects, rows: Positions) -> None:
        if kind == _FLOAT:
            self.estimates[rows] = values.astype(np.float64)
        elif kind == _INTEGER:
            self._put_integers(values, rows)
        elif kind == _TEXT:
            self._put_texts(values, rows)
        elif kind == _BOOLEAN:
            self.literals.update(zip(rows.tolist(), values, strict=True))
        elif kind == _OBJECT:
            self.literals.update(dict.fromkeys(rows.tolist(), EMPTY_OBJECT))
        else:
            self.reported[rows] = False
        if kind == _ARRAY:
            self.is_length[rows] = True
            self.lengths[rows] = np.fromiter(map(len, values), np.intp, len(rows))

    def _put_integers(self, values: Objects, rows: Positions) -> None:
        try:
            floats = values.astype(np.float64)
        except OverflowError:
            floats = np.fromiter(map(nearest_float, values), np.float64)
        self.estimates[rows] = floats
        for at in np.flatnonzero(np.abs(floats) >= LARGEST_EXACT_INTEGER).tolist():
            if abs(values[at]) > LARGEST_EXACT_INTEGER:
                self.literals[int(rows[at])] = values[at]

    def _put_texts(self, values: Objects, rows: Positions) -> None:
        is_word = np.fromiter(map(NUMBER_WORDS.__contains__, values), bool, len(values))
        self.literals.update(zip(rows[~is_word].tolist(), values[~is_word], strict=True))
        numbers = [NUMBER_WORDS[word] for word in values[is_word]]
        self.estimates[rows[is_word]] = np.array(numbers, dtype=np.float64)
        self.reported[rows[is_word]] = [number is not None for number in numbers]


def _where(chosen: Mask, items: NDArray[Any]) -> NDArray[Any]:
    """Mostly all are chosen, and a copy would cost memory."""
    return items if chosen.all() else items[chosen]


def _cleaned(names: PathNames, levels: list[Level], source: Source) -> Sequence[str]:
    """Keys with invisible or decomposed letters are rare, and then every name is made."""
    keys = "".join(["[", *("]".join(level.keys) for level in levels), "]"])
    if clean_name(keys) == keys:
        return names
    cleaned = list(map(clean_name, names))
    if len(set(cleaned)) < len(cleaned):
        cause = "has two keys that look alike, and differ only in invisible ways"
        raise source.refusal(cause, advice="Rename one of them.")
    return cleaned
