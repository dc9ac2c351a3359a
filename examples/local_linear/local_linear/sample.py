"""The checked data that every estimator works on."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Codes = NDArray[np.intp]
Mask = NDArray[np.bool_]


def as_floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64).ravel()


@dataclass(frozen=True)
class Sample:
    """Rows in the caller's order. `clusters` holds a code from 0 up for each row."""

    d: Floats
    y: Floats
    boundary: float
    weights: Floats
    clusters: Codes | None = None

    @property
    def x(self) -> Floats:
        return self.d - self.boundary

    def __len__(self) -> int:
        return self.d.size

    def distance_to_nearest(self, rank: int) -> float:
        """The distance from the boundary to the rank-th closest row, counting from 1."""
        return float(np.partition(np.abs(self.x), rank - 1)[rank - 1])
