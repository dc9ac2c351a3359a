"""A local polynomial fit, written as weights on the outcomes."""

import numpy as np

from .kernels import KERNELS
from .sample import Floats, Sample


def window_weights(sample: Sample, kernel: str, bandwidth: float) -> Floats:
    """Kernel weight times row weight. The window is where this is positive."""
    if bandwidth == 0:
        return np.zeros(len(sample))
    # Dividing, not multiplying by 1/bandwidth, gives a row on the window's edge exactly 1.
    return KERNELS[kernel](np.abs(sample.x) / bandwidth) * sample.weights


def smoother(x: Floats, weights: Floats, degree: int) -> Floats:
    """The matrix whose row j, times y, is the weighted least-squares coefficient of xʲ."""
    inside = weights > 0
    distinct = np.unique(x[inside]).size
    # Counted, because a factorisation can succeed on rounding noise.
    if distinct <= degree:
        raise ValueError(
            f"The fit is singular: degree {degree} needs {degree + 1} distinct values of d in the "
            f"window, which has {distinct}. It takes a wider bandwidth or more varied data."
        )
    # QR on a rescaled x: the normal equations lose too many digits by degree 6.
    scale = np.abs(x[inside]).max()
    powers = np.arange(degree + 1)
    root = np.sqrt(weights[inside])
    q, r = np.linalg.qr(root[:, None] * (x[inside, None] / scale) ** powers)
    matrix = np.zeros((degree + 1, x.size))
    try:
        matrix[:, inside] = np.linalg.solve(r, q.T) * root / scale ** powers[:, None]
    except np.linalg.LinAlgError as error:
        raise ValueError(f"The fit of degree {degree} is singular: {error}.") from error
    return matrix
