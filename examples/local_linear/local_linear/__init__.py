"""Local-linear estimation of E[Y | D = c] at the lower edge c of a nonnegative regressor.

The bandwidth is the direct plug-in of Calonico, Cattaneo and Farrell (2018), and the interval the
robust bias-corrected one of Calonico, Cattaneo and Titiunik (2014).
"""

from .bandwidth import BandwidthResult, mse_optimal_bandwidth
from .bias_correction import BiasCorrectedFit, bias_corrected_local_linear
from .kernels import (
    KERNELS,
    epanechnikov_kernel,
    kernel_moments,
    triangular_kernel,
    uniform_kernel,
)
from .plain_fit import LocalLinearFit, local_linear_fit

__all__ = [
    "KERNELS",
    "BandwidthResult",
    "BiasCorrectedFit",
    "LocalLinearFit",
    "bias_corrected_local_linear",
    "epanechnikov_kernel",
    "kernel_moments",
    "local_linear_fit",
    "mse_optimal_bandwidth",
    "triangular_kernel",
    "uniform_kernel",
]
