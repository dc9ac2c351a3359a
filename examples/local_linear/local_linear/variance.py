"""Nearest-neighbour residuals, and the variance of a weighted sum of outcomes."""

import numpy as np

from .sample import Codes, Floats, Mask, Sample


def neighbour_residuals(d: Floats, y: Floats, nnmatch: int) -> Floats:
    """Each outcome less the mean of its neighbours' outcomes, scaled to the error's variance."""
    centred = y - np.median(y)  # so that a constant outcome leaves exact zeros
    levels, group, sizes = np.unique(d, return_inverse=True, return_counts=True)
    sums = np.bincount(group, weights=centred).astype(np.float64)
    counts, totals = _pool_neighbours(levels, sizes, sums, min(nnmatch, d.size - 1))
    neighbours = counts[group] - 1
    neighbour_mean = (totals[group] - centred) / neighbours
    residuals: Floats = np.sqrt(neighbours / (neighbours + 1)) * (centred - neighbour_mean)
    return residuals


def _pool_neighbours(
    levels: Floats, sizes: Codes, sums: Floats, wanted: int
) -> tuple[Codes, Floats]:
    """Grow each group of tied rows outward until a row in it has `wanted` others.

    Returns each pool's size and sum of outcomes, the group itself included.
    """
    counts, totals = sizes.copy(), sums.copy()
    below, above = np.arange(levels.size) - 1, np.arange(levels.size) + 1
    # Both ends, index -1 and index `size`, land on this level that is never the closer one.
    padded = np.append(levels, np.inf)
    while (short := counts <= wanted).any():
        down, up = np.abs(levels - padded[below]), padded[above] - levels
        for edge, step, closer in ((below, -1, down <= up), (above, 1, up <= down)):
            grows = short & closer
            counts[grows] += sizes[edge[grows]]
            totals[grows] += sums[edge[grows]]
            edge[grows] += step
    return counts, totals


def window_residuals(sample: Sample, window: Mask, nnmatch: int) -> Floats:
    """Residuals from neighbours within the window only, and 0 outside it."""
    residuals = np.zeros(len(sample))
    residuals[window] = neighbour_residuals(sample.d[window], sample.y[window], nnmatch)
    return residuals


def variance(scores: Floats, clusters: Codes | None) -> float:
    """The sum of squared scores, added up within clusters first. No small-sample factor."""
    totals = scores if clusters is None else np.bincount(clusters, weights=scores)
    return float(totals @ totals)
