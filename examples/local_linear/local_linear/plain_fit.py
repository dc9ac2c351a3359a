"""The kernel-weighted line at a given bandwidth."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .checks import check_pairs, checked_weights
from .kernels import KERNELS, check_kernel
from .sample import Floats, as_floats
from .smoother import smoother


@dataclass(frozen=True)
class LocalLinearFit:
    """The arrays cover the `n_effective` rows with positive weight, in input order.

    `residuals` are unweighted, and `kernel_weights` leave out the caller's weights.
    """

    intercept: float
    slope: float
    n_effective: int
    bandwidth: float
    kernel: str
    boundary: float
    residuals: Floats
    kernel_weights: Floats
    design_matrix: Floats


def local_linear_fit(
    d: ArrayLike,
    y: ArrayLike,
    bandwidth: float,
    boundary: float = 0.0,
    kernel: str = "epanechnikov",
    weights: ArrayLike | None = None,
) -> LocalLinearFit:
    """Fit a line in d − boundary to the rows from `boundary` up to `boundary + bandwidth`."""
    check_kernel(kernel)
    if not bandwidth > 0:
        raise ValueError(f"bandwidth must be positive; got {bandwidth}.")
    d, y = as_floats(d), as_floats(y)
    check_pairs(d, y)
    row_weights = checked_weights(weights, d.size)

    x = d - boundary
    kernel_weights = KERNELS[kernel](x / bandwidth)
    combined = kernel_weights * row_weights
    # An infinite bandwidth maps rows left of the boundary to -0.0, which the kernels accept.
    kept = (combined > 0) & (x >= 0)
    count = int(np.count_nonzero(kept))
    if count < 2:
        raise ValueError(
            f"A line needs at least 2 rows with positive weight in the window, which has {count}. "
            "Widen the bandwidth."
        )
    coefficients = smoother(x[kept], combined[kept], 1) @ y[kept]
    design = np.column_stack([np.ones(count), x[kept]])
    return LocalLinearFit(
        intercept=float(coefficients[0]),
        slope=float(coefficients[1]),
        n_effective=count,
        bandwidth=float(bandwidth),
        kernel=kernel,
        boundary=float(boundary),
        residuals=y[kept] - design @ coefficients,
        kernel_weights=kernel_weights[kept],
        design_matrix=design,
    )
