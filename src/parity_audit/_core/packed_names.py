"""Row names that stay in Arrow's memory, for tables too long for a list of strings."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from parity_audit._core.table import Positions

Bytes = NDArray[np.uint8]
Edges = NDArray[np.int32]
Hashes = NDArray[np.uint64]

_BATCH = 65_536
_WORD = 8
_GOLDEN_RATIO = np.uint64(0x9E3779B97F4A7C15)


def arrow_strings(texts: Sequence[str]) -> Any:
    """What `pyarrow.array` gives, without its import of pandas."""
    import pyarrow

    encoded = [text.encode() for text in texts]
    edges = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
    buffers = [None, pyarrow.py_buffer(edges), pyarrow.py_buffer(b"".join(encoded))]
    return pyarrow.Array.from_buffers(pyarrow.string(), len(encoded), buffers)


class PackedNames(Sequence[str]):
    """Names in a `pyarrow.ChunkedArray` of strings without nulls."""

    def __init__(self, strings: Any) -> None:
        self._strings = strings

    @classmethod
    def of(cls, names: Sequence[str]) -> "PackedNames":
        import pyarrow

        if isinstance(names, PackedNames):
            return names
        return cls(pyarrow.chunked_array([arrow_strings(names)]))

    @classmethod
    def concatenated(cls, pieces: Sequence[Sequence[str]]) -> "PackedNames":
        import pyarrow

        packed = list(map(cls.of, pieces))
        whole = cls(pyarrow.chunked_array([c for each in packed for c in each._strings.chunks]))
        whole._hashes = np.concatenate([each._hashes for each in packed])
        return whole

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

    def encoded(self) -> Iterator[tuple[Bytes, Edges]]:
        """Piece by piece, the UTF-8 bytes of the names and the offsets between them."""
        for chunk in filter(len, self._strings.chunks):
            _, offsets, data = chunk.buffers()
            edges = np.frombuffer(offsets, np.int32)[chunk.offset :][: len(chunk) + 1]
            yield np.frombuffer(data or b"", np.uint8, count=edges[-1]), edges

    def first_bytes(self) -> Bytes:
        """Of each name, or 0 if it is empty."""
        pieces = [np.empty(0, np.uint8)]
        for letters, edges in self.encoded():
            first = np.append(letters, np.uint8(0))[edges[:-1]]
            first[edges[1:] == edges[:-1]] = 0
            pieces.append(first)
        return np.concatenate(pieces)

    def count_distinct(self) -> int:
        """Two names that share a 64-bit hash count as one, which never hides a repeat."""
        ordered = np.sort(self._hashes)
        return len(self) - int(np.count_nonzero(ordered[1:] == ordered[:-1]))

    def take(self, positions: Positions) -> "PackedNames":
        import pyarrow

        if not len(positions):
            return PackedNames.of([])

        from pyarrow import compute

        buffers = [None, pyarrow.py_buffer(positions.astype(np.int64, copy=False))]
        indices = pyarrow.Array.from_buffers(pyarrow.int64(), len(positions), buffers)
        pool = pyarrow.system_memory_pool()
        return PackedNames(compute.take(self._strings, indices, memory_pool=pool))

    def positions_of(self, other: "PackedNames") -> Positions:
        """For each of the other's names, its position here, or -1."""
        if self._strings.equals(other._strings):
            return np.arange(len(self), dtype=np.intp)
        positions = _matches(self._hashes, other._hashes)
        found = np.flatnonzero(positions >= 0)
        theirs = other if len(found) == len(other) else other.take(found)
        if self.take(positions[found])._strings.equals(theirs._strings):
            return positions
        known = {name: position for position, name in enumerate(self)}  # two names share a hash
        return np.array([known.get(name, -1) for name in other], dtype=np.intp)

    @cached_property
    def _hashes(self) -> Hashes:
        """Arrow's own hash tables take twice the time and several times the memory."""
        pieces = [_hashes(letters, edges) for letters, edges in self.encoded()]
        return np.concatenate([np.empty(0, np.uint64), *pieces])


def _hashes(letters: Bytes, edges: Edges) -> Hashes:
    """A 64-bit hash of each name, taken eight bytes at a time."""
    spare = np.concatenate([letters, np.zeros(_WORD, np.uint8)])
    word_at: Hashes = np.ndarray(len(letters) + 1, "<u8", spare, strides=(1,))
    first_bytes = np.array([(1 << 8 * count) - 1 for count in range(_WORD + 1)], np.uint64)
    starts, ends = edges[:-1].astype(np.intp), edges[1:]
    hashes = np.zeros(len(starts), np.uint64)
    unfinished = np.arange(len(starts))
    while len(unfinished):
        left = ends[unfinished] - starts
        words = word_at[starts] & first_bytes[np.minimum(left, _WORD)]
        mixed = (hashes[unfinished] ^ words) * _GOLDEN_RATIO
        hashes[unfinished] = mixed ^ (mixed >> np.uint64(32))
        goes_on = left > _WORD
        unfinished, starts = unfinished[goes_on], starts[goes_on] + _WORD
    return hashes


def _matches(ours: Hashes, theirs: Hashes) -> Positions:
    our_order, their_order = np.argsort(ours), np.argsort(theirs)
    ours, theirs = ours[our_order], theirs[their_order]
    nearest = np.searchsorted(ours, theirs).clip(max=len(ours) - 1)
    positions = np.empty(len(theirs), dtype=np.intp)
    positions[their_order] = np.where(ours[nearest] == theirs, our_order[nearest], -1)
    return positions
