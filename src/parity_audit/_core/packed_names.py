"""Row names that stay in Arrow's memory, for tables too long for a list of strings."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from parity_audit._core.table import Positions

Hashes = NDArray[np.uint64]

_BATCH = 65_536


class PackedNames(Sequence[str]):
    """Unique names in a `pyarrow.ChunkedArray` of strings without nulls."""

    def __init__(self, strings: Any) -> None:
        self._strings = strings

    def __len__(self) -> int:
        return len(self._strings)

    @overload
    def __getitem__(self, position: int) -> str: ...
    @overload
    def __getitem__(self, position: slice) -> list[str]: ...
    def __getitem__(self, position: int | slice) -> str | list[str]:
        if isinstance(position, slice):
            return [self[each] for each in range(*position.indices(len(self)))]
        return str(self._strings[int(position)].as_py())

    def __iter__(self) -> Iterator[str]:
        for start in range(0, len(self), _BATCH):
            yield from self._strings.slice(start, _BATCH).to_pylist()

    def encoded(self) -> Iterator[tuple[NDArray[np.uint8], NDArray[np.int32]]]:
        """Piece by piece, the UTF-8 bytes of the names and the offsets between them."""
        for chunk in filter(len, self._strings.chunks):
            _, offsets, data = chunk.buffers()
            edges = np.frombuffer(offsets, np.int32)[chunk.offset :][: len(chunk) + 1]
            yield np.frombuffer(data, np.uint8, count=edges[-1]), edges

    def are_distinct(self) -> bool:
        ordered = np.sort(self._hashes)
        return not (ordered[1:] == ordered[:-1]).any() or len(set(self)) == len(self)

    def positions_of(self, other: "PackedNames") -> Positions:
        """For each of the other's names, its position here, or -1."""
        if self._strings.equals(other._strings):
            return np.arange(len(self), dtype=np.intp)
        positions = _matches(self._hashes, other._hashes)
        found = np.flatnonzero(positions >= 0)
        theirs = other._strings if len(found) == len(other) else other._take(found)
        if self._take(positions[found]).equals(theirs):
            return positions
        known = {name: position for position, name in enumerate(self)}  # two names share a hash
        return np.array([known.get(name, -1) for name in other], dtype=np.intp)

    @cached_property
    def _hashes(self) -> Hashes:
        """Arrow's own hash tables take twice the time and several times the memory."""
        return np.concatenate([_hashes(letters, edges) for letters, edges in self.encoded()])

    def _take(self, positions: Positions) -> Any:
        import pyarrow
        import pyarrow.compute

        buffers = [None, pyarrow.py_buffer(positions.astype(np.int64, copy=False))]
        indices = pyarrow.Array.from_buffers(pyarrow.int64(), len(positions), buffers)
        return pyarrow.compute.take(
            self._strings, indices, memory_pool=pyarrow.system_memory_pool()
        )


def _hashes(letters: NDArray[np.uint8], edges: NDArray[np.int32]) -> Hashes:
    """A 64-bit hash of each name, taken eight bytes at a time."""
    spare = np.concatenate([letters, np.zeros(8, np.uint8)])
    words: Hashes = np.ndarray(len(letters) + 1, "<u8", spare, strides=(1,))
    masks = np.array([(1 << 8 * count) - 1 for count in range(9)], np.uint64)
    starts, ends = edges[:-1].astype(np.intp), edges[1:]
    hashes = np.zeros(len(starts), np.uint64)
    open_rows = np.arange(len(starts))
    while len(open_rows):
        left = ends[open_rows] - starts
        mixed = hashes[open_rows] ^ (words[starts] & masks[np.minimum(left, 8)])
        mixed *= np.uint64(0x9E3779B97F4A7C15)
        hashes[open_rows] = mixed ^ (mixed >> np.uint64(32))
        open_rows, starts = open_rows[left > 8], starts[left > 8] + 8
    return hashes


def _matches(ours: Hashes, theirs: Hashes) -> Positions:
    our_order, their_order = np.argsort(ours), np.argsort(theirs)
    ours, theirs = ours[our_order], theirs[their_order]
    nearest = np.searchsorted(ours, theirs).clip(max=len(ours) - 1)
    positions = np.empty(len(theirs), dtype=np.intp)
    positions[their_order] = np.where(ours[nearest] == theirs, our_order[nearest], -1)
    return positions
