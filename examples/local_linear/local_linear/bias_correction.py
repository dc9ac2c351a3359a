"""The bias-corrected estimate at the boundary, with its robust interval."""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .bandwidth import MIN_ROWS, BandwidthResult, select_bandwidths
from .checks import check_sample, checked_weights, cluster_codes
from .kernels import check_kernel
from .sample import Floats, Mask, Sample, as_floats
from .smoother import smoother, window_weights
from .variance import variance, window_residuals


@dataclass(frozen=True)
class BiasCorrectedFit:
    """The interval is centred on `estimate_bias_corrected` and uses `se_robust`.

    `h` and `b` are the bandwidths actually used, after the floor. `influence_function` has one
    entry per input row; its squares, after adding up within clusters, sum to `se_robust`².
    """

    estimate_classical: float
    estimate_bias_corrected: float
    se_classical: float
    se_robust: float
    ci_low: float
    ci_high: float
    alpha: float
    h: float
    b: float
    bandwidth_source: Literal["auto", "user"]
    bandwidth_diagnostics: BandwidthResult | None
    n_used: int
    n_total: int
    kernel: str
    boundary: float
    influence_function: Floats | None = None


def bias_corrected_local_linear(
    d: ArrayLike,
    y: ArrayLike,
    boundary: float = 0.0,
    kernel: str = "epanechnikov",
    h: float | None = None,
    b: float | None = None,
    alpha: float = 0.05,
    vce: str = "nn",
    cluster: ArrayLike | None = None,
    nnmatch: int = 3,
    weights: ArrayLike | None = None,
    return_influence: bool = False,
) -> BiasCorrectedFit:
    """Estimate E[Y | D = boundary] by a line at bandwidth h, less the bias a quadratic at b finds.

    Without h, both bandwidths are the selector's `h_mse`; without b, b is h. Either is raised to
    reach the 21st closest row. Rows of weight zero are removed before anything looks at them.
    """
    d, y = as_floats(d), as_floats(y)
    row_weights = checked_weights(weights, d.size)
    kept = row_weights > 0
    if weights is not None and not kept.any():
        raise ValueError("weights are all zero; at least one must be positive.")
    _check_options(kernel, alpha, vce)
    sample = _kept_sample(d, y, boundary, row_weights, cluster, kept)
    _check_tuning(h, b, nnmatch, len(sample))

    diagnostics = None
    if h is None:
        diagnostics = select_bandwidths(sample, kernel, nnmatch)
        h = diagnostics.h_mse
    floor = sample.distance_to_nearest(MIN_ROWS)
    h, b = max(float(h), floor), max(float(h if b is None else b), floor)

    classical, corrected = _smoothers(sample, kernel, h, b)
    window = window_weights(sample, kernel, max(h, b)) > 0
    residuals = window_residuals(sample, window, nnmatch)
    influence = np.zeros(d.size)
    influence[kept] = corrected * residuals
    estimate = float(corrected @ sample.y)
    se_robust = math.sqrt(variance(influence[kept], sample.clusters))
    half_width = _half_width(se_robust, alpha)
    return BiasCorrectedFit(
        estimate_classical=float(classical @ sample.y),
        estimate_bias_corrected=estimate,
        se_classical=math.sqrt(variance(classical * residuals, sample.clusters)),
        se_robust=se_robust,
        ci_low=estimate - half_width,
        ci_high=estimate + half_width,
        alpha=float(alpha),
        h=h,
        b=b,
        bandwidth_source="user" if diagnostics is None else "auto",
        bandwidth_diagnostics=diagnostics,
        n_used=int(np.count_nonzero(window)),
        n_total=d.size,
        kernel=kernel,
        boundary=sample.boundary,
        influence_function=influence if return_influence else None,
    )


def _smoothers(sample: Sample, kernel: str, h: float, b: float) -> tuple[Floats, Floats]:
    """The weights on y that give the classical and the corrected estimate."""
    x = sample.x
    level = smoother(x, window_weights(sample, kernel, h), 1)[0]
    curvature = smoother(x, window_weights(sample, kernel, b), 2)[2]
    return level, level - (level @ x**2) * curvature


def _half_width(se: float, alpha: float) -> float:
    # The lower tail, because 1 - alpha/2 rounds to 1 when alpha is tiny.
    return -NormalDist().inv_cdf(alpha / 2) * se if 0 < se < math.inf else math.nan


def _check_options(kernel: str, alpha: float, vce: str) -> None:
    check_kernel(kernel)
    if not 0 < alpha < 1:
        raise ValueError(f"alpha must be strictly between 0 and 1; got {alpha}.")
    if vce != "nn":
        raise NotImplementedError(f"vce={vce!r} is not supported; only 'nn' is.")


def _kept_sample(
    d: Floats, y: Floats, boundary: float, weights: Floats, cluster: ArrayLike | None, kept: Mask
) -> Sample:
    if d.size == y.size:  # otherwise check_sample refuses them, with the caller's own lengths
        d, y = d[kept], y[kept]
    check_sample(d, y, boundary)
    clusters = None if cluster is None else cluster_codes(cluster, kept)
    return Sample(d, y, float(boundary), weights[kept], clusters)


def _check_tuning(h: float | None, b: float | None, nnmatch: int, rows: int) -> None:
    if h is None and b is not None:
        raise ValueError("b was given without h; give both, h alone, or neither.")
    for name, bandwidth in (("h", h), ("b", b)):
        if bandwidth is not None and not 0 < bandwidth < math.inf:
            raise ValueError(f"{name} must be finite and positive; got {bandwidth}.")
    if not nnmatch >= 1:
        raise ValueError(f"nnmatch must be at least 1; got {nnmatch}.")
    if rows < MIN_ROWS:
        raise ValueError(f"The fit needs at least {MIN_ROWS} rows of positive weight; got {rows}.")
