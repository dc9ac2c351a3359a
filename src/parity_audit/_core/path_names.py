"""The paths of a nested file as row names, each made only when it is asked for."""

import json
import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import repeat
from typing import NamedTuple, overload

import numpy as np
from numpy.typing import NDArray

from parity_audit._core.table import Mask, Positions

LENGTH = "length"
_PLAIN_KEY = re.compile(r'(?!\s)[^.\[\]"]+(?<!\s)')  # fit or log lik, and not std.error


def child_path(path: str, key: str) -> str:
    if not _PLAIN_KEY.fullmatch(key):
        return f"{path}[{json.dumps(key, ensure_ascii=False)}]"
    return f"{path}.{key}" if path else key


class Level(NamedTuple):
    """The nodes at one depth of a tree: first the members of objects, then those of arrays."""

    parents: Positions
    """The position, one level up, of each object and then of each array."""
    starts: Positions
    """Where the members of each parent start, and at last where they all end."""
    keys: list[str]
    """Of the members of objects."""

    @property
    def size(self) -> int:
        return int(self.starts[-1])

    def owners(self) -> Positions:
        """For each node, which of `parents` holds it."""
        return np.repeat(np.arange(len(self.parents)), np.diff(self.starts))

    def is_like(self, other: "Level") -> bool:
        return (
            np.array_equal(self.parents, other.parents)
            and np.array_equal(self.starts, other.starts)
            and self.keys == other.keys
        )


class PathNames(Sequence[str]):
    """Names such as `runs[3].se`. Nodes are numbered level by level, and the root is 0."""

    def __init__(self, levels: list[Level], nodes: NDArray[np.int32], lengths: Mask) -> None:
        """`nodes` has the node of each row, and `lengths` marks the rows that measure an array."""
        self._levels, self._nodes, self._lengths = levels, nodes, lengths
        self._firsts = np.cumsum([1, *(level.size for level in levels)])

    def __len__(self) -> int:
        return len(self._nodes)

    @overload
    def __getitem__(self, row: int) -> str: ...
    @overload
    def __getitem__(self, row: slice) -> list[str]: ...
    def __getitem__(self, row: int | slice) -> str | list[str]:
        if isinstance(row, slice):
            return [self[each] for each in range(*row.indices(len(self)))]
        node = int(self._nodes[row])
        depth = int(self._firsts.searchsorted(node, side="right"))
        path = self._path(depth, node - int(self._firsts[depth - 1])) if depth else ""
        return child_path(path, LENGTH) if self._lengths[row] else path

    def __iter__(self) -> Iterator[str]:
        return iter(self._all)

    def positions_of(self, other: "PathNames") -> Positions:
        """For each of the other's names, its position here, or -1."""
        if self._is_like(other):
            return np.arange(len(self), dtype=np.intp)
        # The spare last entry answers for -1.
        row_of_node = np.full(self._firsts[-1] + 1, -1)
        row_of_node[self._nodes] = np.arange(len(self))
        rows = row_of_node[self._partner_nodes(other)[other._nodes]]
        return np.where(self._lengths[rows] == other._lengths, rows, -1)

    def _path(self, depth: int, position: int) -> str:
        if depth == 0:
            return ""
        level = self._levels[depth - 1]
        owner = level.starts.searchsorted(position, side="right") - 1
        above = self._path(depth - 1, int(level.parents[owner]))
        if position < len(level.keys):
            return child_path(above, level.keys[position])
        return f"{above}[{position - level.starts[owner]}]"

    @cached_property
    def _all(self) -> list[str]:
        paths, above = [""], [""]
        for level in self._levels:
            owners, keyed = level.owners(), len(level.keys)
            parents = [above[parent] for parent in level.parents[owners].tolist()]
            indexes = (np.arange(level.size) - level.starts[owners]).tolist()
            above = list(map(child_path, parents, level.keys))
            above += map("{}[{}]".format, parents[keyed:], indexes[keyed:])
            paths += above
        names = [paths[node] for node in self._nodes.tolist()]
        for row in np.flatnonzero(self._lengths).tolist():
            names[row] = child_path(names[row], LENGTH)
        return names

    def _is_like(self, other: "PathNames") -> bool:
        return (
            len(self._levels) == len(other._levels)
            and np.array_equal(self._lengths, other._lengths)
            and all(map(Level.is_like, self._levels, other._levels))
        )

    def _partner_nodes(self, other: "PathNames") -> Positions:
        """For each of the other's nodes, ours of the same path, or -1."""
        partners = np.full(other._firsts[-1], -1)
        partners[0] = 0
        above = partners[:1]
        for depth, (ours, theirs) in enumerate(zip(self._levels, other._levels, strict=False)):
            above = _partners_in_level(ours, theirs, above)
            first = other._firsts[depth]
            numbered = np.where(above < 0, -1, above + self._firsts[depth])
            partners[first : first + theirs.size] = numbered
        return partners


def _partners_in_level(ours: Level, theirs: Level, above: Positions) -> Positions:
    """`above` has the partner of each of their nodes one level up."""
    owner_partners = _find(above[theirs.parents], among=ours.parents)
    # A node is known by its owner and its step there: a key's number, or an index after those.
    numbers = {key: number for number, key in enumerate(dict.fromkeys(ours.keys))}
    our_owners, their_owners = ours.owners(), theirs.owners()
    our_steps = _steps(ours, our_owners, numbers)
    their_steps = _steps(theirs, their_owners, numbers)
    span = max(our_steps.max(initial=0), their_steps.max(initial=0)) + 1
    wanted = owner_partners[their_owners] * span + their_steps
    wanted[their_steps < 0] = -1
    return _find(wanted, among=our_owners * span + our_steps)


def _steps(level: Level, owners: Positions, numbers: dict[str, int]) -> Positions:
    steps: Positions = np.arange(level.size) - level.starts[owners] + len(numbers)
    steps[: len(level.keys)] = np.fromiter(map(numbers.get, level.keys, repeat(-1)), np.intp)
    return steps


def _find(wanted: Positions, among: Positions) -> Positions:
    """The position of each wanted number, or -1."""
    if not len(among):
        return np.full(len(wanted), -1)
    order = np.argsort(among, kind="stable")
    nearest = order[among.searchsorted(wanted, sorter=order).clip(max=len(among) - 1)]
    return np.where(among[nearest] == wanted, nearest, -1)
