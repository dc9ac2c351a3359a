"""The direct plug-in bandwidth that minimises the mean squared error at the boundary."""

import math
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike

from .checks import check_sample
from .kernels import check_kernel
from .sample import Floats, Sample, as_floats
from .smoother import smoother, window_weights
from .variance import variance, window_residuals

MIN_ROWS = 21
_RULE_OF_THUMB = {"epanechnikov": 2.34, "triangular": 2.576, "uniform": 1.843}
_NORMAL_IQR = 1.349


@dataclass(frozen=True)
class BandwidthResult:
    """The chosen bandwidths, the three pilots, and the terms of each plug-in step.

    V is a step's variance constant, B1 and B2 its first two bias constants, and R the
    regularisation term before it is scaled by `bwregul`.
    """

    h_mse: float
    b_mse: float
    c_bw: float
    bw_mp2: float
    bw_mp3: float
    stage_d1_V: float
    stage_d1_B1: float
    stage_d1_B2: float
    stage_d1_R: float
    stage_d2_V: float
    stage_d2_B1: float
    stage_d2_B2: float
    stage_d2_R: float
    stage_b_V: float
    stage_b_B1: float
    stage_b_B2: float
    stage_b_R: float
    stage_h_V: float
    stage_h_B1: float
    stage_h_B2: float
    stage_h_R: float
    n: int
    kernel: str
    boundary: float


class _Terms(NamedTuple):
    V: float
    B1: float
    B2: float
    R: float


@dataclass(frozen=True)
class _Selector:
    """What the four plug-in steps share."""

    sample: Sample
    kernel: str
    nnmatch: int
    narrowest: float

    def clip(self, bandwidth: float) -> float:
        return max(min(bandwidth, float(np.abs(self.sample.x).max())), self.narrowest)

    def rule_of_thumb(self) -> float:
        d = self.sample.d
        lower, upper = np.quantile(d, [0.25, 0.75])
        sd = d.std(ddof=1) if d.size > 1 else 0.0
        spread = float(min(sd, (upper - lower) / _NORMAL_IQR))
        return self.clip(_RULE_OF_THUMB[self.kernel] * spread * math.pow(d.size, -1 / 5))

    def step(
        self, degree: int, index: int, pilot: float, bias_at: tuple[float, float], scale: float
    ) -> tuple[float, _Terms]:
        """The clipped bandwidth for coefficient `index` of a fit of `degree`, and its terms."""
        target = self._smoother(index, degree, pilot)
        first = self._smoother(degree + 1, degree + 1, bias_at[0])
        second = self._smoother(degree + 2, degree + 2, bias_at[1])
        n, z = len(self.sample), self.sample.x / pilot
        k1, k2 = (pilot**index * float(target @ z ** (degree + j)) for j in (1, 2))
        # Centring changes no slope, and makes the bias of a constant outcome 0 instead of noise.
        y = self.sample.y - np.median(self.sample.y)
        terms = _Terms(
            V=n * pilot ** (2 * index + 1) * self._variance(target, pilot),
            B1=k1 * float(first @ y),
            B2=k2 * float(second @ y),
            R=3 * k1**2 * self._variance(first, bias_at[0]) if scale > 0 else 0.0,
        )
        squared_bias = terms.B1**2 + scale * terms.R
        if squared_bias == 0:
            raise ValueError(
                f"No bandwidth is optimal: the fit of degree {degree} has an estimated bias of "
                "zero. Is y constant? Choose a bandwidth yourself."
            )
        ratio = (2 * index + 1) * terms.V / (2 * (degree + 1 - index) * n * squared_bias)
        return self.clip(math.pow(ratio, 1 / (2 * degree + 3))), terms

    def _smoother(self, index: int, degree: int, bandwidth: float) -> Floats:
        weights = window_weights(self.sample, self.kernel, bandwidth)
        row: Floats = smoother(self.sample.x, weights, degree)[index]
        return row

    def _variance(self, row: Floats, bandwidth: float) -> float:
        window = window_weights(self.sample, self.kernel, bandwidth) > 0
        residuals = window_residuals(self.sample, window, self.nnmatch)
        return variance(row * residuals, self.sample.clusters)


def select_bandwidths(
    sample: Sample,
    kernel: str,
    nnmatch: int = 3,
    bwcheck: int | None = MIN_ROWS,
    bwregul: float = 1.0,
) -> BandwidthResult:
    """Run the selector on a checked sample. It uses the clusters but not the weights."""
    unweighted = replace(sample, weights=np.ones(len(sample)))
    narrowest = 0.0 if bwcheck is None else sample.distance_to_nearest(int(bwcheck))
    selector = _Selector(unweighted, kernel, nnmatch, narrowest)
    span = float(np.ptp(sample.d))
    c_bw = selector.rule_of_thumb()
    bw_mp2, d1 = selector.step(3, 3, c_bw, (span, span), 0.0)
    bw_mp3, d2 = selector.step(4, 4, c_bw, (span, span), 0.0)
    b_mse, b = selector.step(2, 2, c_bw, (bw_mp2, bw_mp3), bwregul)
    h_mse, h = selector.step(1, 0, c_bw, (b_mse, bw_mp2), bwregul)
    return BandwidthResult(
        h_mse, b_mse, c_bw, bw_mp2, bw_mp3, *d1, *d2, *b, *h, len(sample), kernel, sample.boundary
    )


@overload
def mse_optimal_bandwidth(
    d: ArrayLike,
    y: ArrayLike,
    boundary: float = ...,
    kernel: str = ...,
    weights: ArrayLike | None = ...,
    bwcheck: int | None = ...,
    bwregul: float = ...,
    return_diagnostics: Literal[False] = ...,
) -> float: ...


@overload
def mse_optimal_bandwidth(
    d: ArrayLike,
    y: ArrayLike,
    boundary: float = ...,
    kernel: str = ...,
    weights: ArrayLike | None = ...,
    bwcheck: int | None = ...,
    bwregul: float = ...,
    *,
    return_diagnostics: Literal[True],
) -> BandwidthResult: ...


def mse_optimal_bandwidth(
    d: ArrayLike,
    y: ArrayLike,
    boundary: float = 0.0,
    kernel: str = "epanechnikov",
    weights: ArrayLike | None = None,
    bwcheck: int | None = MIN_ROWS,
    bwregul: float = 1.0,
    return_diagnostics: bool = False,
) -> float | BandwidthResult:
    """The bandwidth `h_mse`, or with `return_diagnostics` everything that led to it.

    Every bandwidth reaches at least the `bwcheck`-th closest row. `bwregul` scales the term that
    keeps the bandwidth finite when the curve is nearly straight.
    """
    if weights is not None:
        raise NotImplementedError("The bandwidth selector does not take weights; pass None.")
    check_kernel(kernel)
    d, y = as_floats(d), as_floats(y)
    check_sample(d, y, boundary)
    if bwcheck is not None and not (1 <= bwcheck <= d.size and bwcheck % 1 == 0):
        raise ValueError(
            f"bwcheck must be None or a whole number from 1 to the {d.size} rows; got {bwcheck}."
        )
    if not math.isfinite(bwregul):
        raise ValueError(f"bwregul must be finite; got {bwregul}.")
    sample = Sample(d, y, float(boundary), np.ones(d.size))
    result = select_bandwidths(sample, kernel, bwcheck=bwcheck, bwregul=bwregul)
    return result if return_diagnostics else result.h_mse
