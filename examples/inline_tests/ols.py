"""Least squares with classical standard errors: the code under test."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray


class Fit(NamedTuple):
    coefficients: NDArray[np.float64]
    """The intercept, then the slope."""
    standard_errors: NDArray[np.float64]
    fitted: NDArray[np.float64]
    r_squared: float


def fit(x: ArrayLike, y: ArrayLike) -> Fit:
    outcome = np.asarray(y, dtype=np.float64)
    design = np.column_stack([np.ones(len(outcome)), x])
    inverse = np.linalg.inv(design.T @ design)
    coefficients = inverse @ design.T @ outcome
    fitted = design @ coefficients
    unexplained = np.sum((outcome - fitted) ** 2)
    total = np.sum((outcome - outcome.mean()) ** 2)
    variance = unexplained / (len(outcome) - 2)
    return Fit(coefficients, np.sqrt(variance * np.diag(inverse)), fitted, 1 - unexplained / total)
