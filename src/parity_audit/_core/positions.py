"""The names of rows that have nothing but a position."""

import math
from collections.abc import Sequence

from parity_audit._core.lazy import LazySequence


def numbered_names(count: int) -> Sequence[str]:
    return LazySequence(count, lambda position: str(position + 1))


def matrix_shape(height: int, width: int) -> tuple[int, ...]:
    """Writers save a vector as one row or as one column, so both count as a vector."""
    if height == 1 or width == 1:
        return (height * width,)
    return (height, width)


def cell_names(shape: tuple[int, ...]) -> Sequence[str]:
    """Row by row, `[0][0]`, `[0][1]` and so on, as the path of a nested array is written."""

    def name_at(position: int) -> str:
        name = ""
        for size in reversed(shape):
            position, index = divmod(position, size)
            name = f"[{index}]{name}"
        return name

    return LazySequence(math.prod(shape), name_at)
