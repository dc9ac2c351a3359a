"""One-sided kernels on the closed interval [0, 1], and their moments."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike

from .sample import Floats

Kernel = Callable[[ArrayLike], Floats]

_POLYNOMIALS = {
    "epanechnikov": Polynomial([0.75, 0.0, -0.75]),
    "triangular": Polynomial([1.0, -1.0]),
    "uniform": Polynomial([1.0]),
}


def _on_unit_interval(name: str, u: ArrayLike) -> Floats:
    points = np.asarray(u, dtype=np.float64)
    inside = (points >= 0) & (points <= 1)
    values = np.zeros_like(points)
    values[inside] = _POLYNOMIALS[name](points[inside])
    return values


def epanechnikov_kernel(u: ArrayLike) -> Floats:
    """¾(1 − u²) on [0, 1], and 0 elsewhere."""
    return _on_unit_interval("epanechnikov", u)


def triangular_kernel(u: ArrayLike) -> Floats:
    """1 − u on [0, 1], and 0 elsewhere."""
    return _on_unit_interval("triangular", u)


def uniform_kernel(u: ArrayLike) -> Floats:
    """1 on [0, 1], and 0 elsewhere."""
    return _on_unit_interval("uniform", u)


KERNELS: dict[str, Kernel] = {
    "epanechnikov": epanechnikov_kernel,
    "triangular": triangular_kernel,
    "uniform": uniform_kernel,
}


def check_kernel(kernel: object) -> None:
    if not isinstance(kernel, str) or kernel not in KERNELS:
        raise ValueError(f"Unknown kernel {kernel!r}; give one of the names {', '.join(KERNELS)}.")


def _integral(integrand: Polynomial) -> float:
    return float(integrand.integ()(1.0))


def kernel_moments(kernel: str = "epanechnikov") -> dict[str, float]:
    """The moments `kappa_0` … `kappa_4`, the bias constant `C`, and `kstar_L2_norm`.

    The last is the integral of the squared equivalent kernel, with no square root taken.
    """
    check_kernel(kernel)
    k, t = _POLYNOMIALS[kernel], Polynomial([0.0, 1.0])
    kappa = [_integral(t**j * k) for j in range(5)]
    determinant = kappa[0] * kappa[2] - kappa[1] ** 2
    equivalent = Polynomial([kappa[2], -kappa[1]]) * k / determinant
    return {
        **{f"kappa_{j}": moment for j, moment in enumerate(kappa)},
        "C": (kappa[2] ** 2 - kappa[1] * kappa[3]) / determinant,
        "kstar_L2_norm": _integral(equivalent**2),
    }
