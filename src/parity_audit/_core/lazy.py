"""A long sequence whose items are made only when they are asked for."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar, overload

T = TypeVar("T")


class LazySequence(Sequence[T]):
    def __init__(self, length: int, item_at: Callable[[int], T]) -> None:
        self._positions = range(length)
        self._item_at = item_at

    def __len__(self) -> int:
        return len(self._positions)

    @overload
    def __getitem__(self, position: int) -> T: ...
    @overload
    def __getitem__(self, position: slice) -> list[T]: ...
    def __getitem__(self, position: int | slice) -> T | list[T]:
        if isinstance(position, slice):
            return list(map(self._item_at, self._positions[position]))
        return self._item_at(self._positions[position])

    def __iter__(self) -> Iterator[T]:
        return map(self._item_at, self._positions)


def chained(*pieces: Sequence[T]) -> LazySequence[T]:
    """One piece after another, without copying any."""

    def item_at(position: int) -> T:
        for piece in pieces:
            if position < len(piece):
                return piece[position]
            position -= len(piece)
        raise IndexError(position)

    return LazySequence(sum(map(len, pieces)), item_at)
