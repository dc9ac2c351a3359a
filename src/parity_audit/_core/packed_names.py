"""Row names that stay in Arrow's memory, for tables too long for a list of strings."""

from collections.abc import Iterator, Sequence
from typing import Any, overload

import numpy as np

from parity_audit._core.table import Positions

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

    def positions_of(self, other: "PackedNames") -> Positions:
        """For each of the other's names, its position here, or -1."""
        if self._strings.equals(other._strings):
            return np.arange(len(self), dtype=np.intp)
        import pyarrow.compute

        found = pyarrow.compute.index_in(other._strings, value_set=self._strings)
        positions, present = unpack(found, np.int32)
        return np.where(present, positions, -1).astype(np.intp)


def unpack(chunked: Any, dtype: type[np.generic]) -> tuple[Any, Any]:
    """An Arrow column's values, and which are not null. Arrow's own `to_numpy` loads pandas."""
    values = np.empty(len(chunked), dtype=dtype)
    present = np.ones(len(chunked), dtype=bool)
    start = 0
    for chunk in filter(len, chunked.chunks):
        validity, data = chunk.buffers()
        inside = slice(chunk.offset, chunk.offset + len(chunk))
        here = slice(start, start + len(chunk))
        values[here] = np.frombuffer(data, dtype=dtype, count=inside.stop)[inside]
        if chunk.null_count:
            bits = np.unpackbits(np.frombuffer(validity, dtype=np.uint8), bitorder="little")
            present[here] = bits[inside]
        start = here.stop
    return values, present
