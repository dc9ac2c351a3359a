"""Labels that stay in Arrow's memory, since a million Python strings are slow and large."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, overload

import numpy as np
import pyarrow
from numpy.typing import NDArray

from parity_audit._core.table import Mask, Positions
from parity_audit._read.long_files.arrays import arrow_integers, arrow_strings, compute

Bytes = NDArray[np.uint8]
Edges = NDArray[np.int32]
Hashes = NDArray[np.uint64]

_BATCH = 65_536
_WORD = 8
_GOLDEN_RATIO = np.uint64(0x9E3779B97F4A7C15)


class PackedStrings(Sequence[str]):
    """Names in a `pyarrow.ChunkedArray` of strings without nulls."""

    def __init__(self, strings: Any) -> None:
        self.strings = strings

    @classmethod
    def of(cls, names: Sequence[str]) -> "PackedStrings":
        return cls(pyarrow.chunked_array([arrow_strings(names)]))

    @classmethod
    def concatenated(cls, packed: Sequence["PackedStrings"]) -> "PackedStrings":
        whole = cls(pyarrow.chunked_array([c for each in packed for c in each.strings.chunks]))
        whole.hashes = np.concatenate([each.hashes for each in packed])
        return whole

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PackedStrings) and bool(self.strings.equals(other.strings))

    def __len__(self) -> int:
        return len(self.strings)

    @overload
    def __getitem__(self, position: int) -> str: ...
    @overload
    def __getitem__(self, position: slice) -> list[str]: ...
    def __getitem__(self, position: int | slice) -> str | list[str]:
        if isinstance(position, slice):
            return [self[each] for each in range(*position.indices(len(self)))]
        return str(self.strings[int(position)].as_py())

    def __iter__(self) -> Iterator[str]:
        for start in range(0, len(self), _BATCH):
            yield from self.strings.slice(start, _BATCH).to_pylist()

    def encoded(self) -> Iterator[tuple[Bytes, Edges]]:
        """Piece by piece, the UTF-8 bytes of the names and the offsets between them."""
        for chunk in filter(len, self.strings.chunks):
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

    def are_among(self, texts: Sequence[str]) -> Mask:
        found = np.zeros(len(self), dtype=bool)
        for wanted in PackedStrings.of(texts).hashes:
            found |= self.hashes == wanted
        return found

    def take(self, positions: Positions) -> "PackedStrings":
        if not len(positions):
            return PackedStrings.of([])
        return PackedStrings(compute("take", self.strings, arrow_integers(positions)))

    def positions_of(self, other: "PackedStrings") -> Positions:
        """For each of the other's names, its position here, or -1."""
        positions = _matches(self.hashes, other.hashes)
        found = np.flatnonzero(positions >= 0)
        theirs = other if len(found) == len(other) else other.take(found)
        if self.take(positions[found]) == theirs:
            return positions
        known = {name: position for position, name in enumerate(self)}  # two names share a hash
        return np.array([known.get(name, -1) for name in other], dtype=np.intp)

    @cached_property
    def hashes(self) -> Hashes:
        """Arrow's own hash tables take twice the time and several times the memory."""
        pieces = [_hashes(letters, edges) for letters, edges in self.encoded()]
        return np.concatenate([np.empty(0, np.uint64), *pieces])


def count_distinct(hashes: Hashes) -> int:
    """Two names that share a hash count as one, which never hides a repeat."""
    ordered = np.sort(hashes)
    return len(ordered) - int(np.count_nonzero(ordered[1:] == ordered[:-1]))


def combined(first: Hashes, second: Hashes) -> Hashes:
    """The hashes of two columns together, in which their order counts."""
    both = _mixed(first)
    both ^= second
    return both


def _mixed(words: Hashes) -> Hashes:
    product = words * _GOLDEN_RATIO
    product ^= product >> np.uint64(32)
    return product


def _hashes(letters: Bytes, edges: Edges) -> Hashes:
    """A 64-bit hash of each name, taken eight bytes at a time."""
    spare = np.concatenate([letters, np.zeros(_WORD, np.uint8)])
    word_at: Hashes = np.ndarray(len(letters) + 1, "<u8", spare, strides=(1,))
    first_bytes = np.array([(1 << 8 * count) - 1 for count in range(_WORD + 1)], np.uint64)
    starts = edges[:-1].astype(np.intp)
    lengths = edges[1:] - starts
    hashes = _mixed(word_at[starts] & first_bytes.take(lengths, mode="clip"))
    for done in range(_WORD, lengths.max(), _WORD):
        longer = slice(None) if lengths.min() > done else np.flatnonzero(lengths > done)
        left = lengths[longer] - done
        words = word_at[starts[longer] + done] & first_bytes.take(left, mode="clip")
        hashes[longer] = _mixed(hashes[longer] ^ words)
    return hashes


def _matches(ours: Hashes, theirs: Hashes) -> Positions:
    our_order, their_order = np.argsort(ours), np.argsort(theirs)
    ours, theirs = ours[our_order], theirs[their_order]
    nearest = np.searchsorted(ours, theirs).clip(max=len(ours) - 1)
    positions = np.empty(len(theirs), dtype=np.intp)
    positions[their_order] = np.where(ours[nearest] == theirs, our_order[nearest], -1)
    return positions
