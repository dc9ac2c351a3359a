from dataclasses import fields

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from local_linear import BandwidthResult, mse_optimal_bandwidth

BANDWIDTHS = ["h_mse", "b_mse", "c_bw", "bw_mp2", "bw_mp3"]


def diagnose(d, y, **options):
    return mse_optimal_bandwidth(d, y, return_diagnostics=True, **options)


def test_the_fields_keep_their_order():
    stages = [f"stage_{s}_{t}" for s in ("d1", "d2", "b", "h") for t in ("V", "B1", "B2", "R")]
    names = [field.name for field in fields(BandwidthResult)]
    assert names == [*BANDWIDTHS, *stages, "n", "kernel", "boundary"]


def test_without_diagnostics_the_answer_is_h_mse(data, kernel):
    result, h = diagnose(*data, kernel=kernel), mse_optimal_bandwidth(*data, kernel=kernel)
    assert (type(h), h) == (float, result.h_mse)
    assert (result.n, result.kernel, result.boundary) == (400, kernel, 0.0)


@pytest.mark.parametrize("power", [1, 4], ids=["sd", "quartiles"])
def test_the_rule_of_thumb_takes_the_smaller_spread(data, kernel, power):
    d, y = data[0] ** power, data[1]
    spread = d.std(ddof=1) if power == 1 else np.ptp(np.percentile(d, [25, 75])) / 1.349
    constant = {"epanechnikov": 2.34, "triangular": 2.576, "uniform": 1.843}[kernel]
    assert diagnose(d, y, kernel=kernel).c_bw == pytest.approx(constant * spread * 400**-0.2)


@pytest.mark.parametrize("bwregul", [0, 0.5, 1, 3])
def test_each_bandwidth_follows_from_its_reported_terms(data, bwregul):
    result = diagnose(*data, bwregul=bwregul)
    steps = [("d1", "bw_mp2", 3, 3), ("d2", "bw_mp3", 4, 4), ("b", "b_mse", 2, 2)]
    for stage, name, degree, index in [*steps, ("h", "h_mse", 1, 0)]:
        v, b1, r = (getattr(result, f"stage_{stage}_{term}") for term in ("V", "B1", "R"))
        assert (r > 0) == (bwregul > 0 and stage in ("b", "h"))
        ratio = (2 * index + 1) * v / (2 * (degree + 1 - index) * 400 * (b1**2 + bwregul * r))
        expected = min(ratio ** (1 / (2 * degree + 3)), data[0].max())
        assert getattr(result, name) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("bwcheck", [390, 400])
def test_bwcheck_counts_repeats_and_raises_every_bandwidth(data, bwcheck):
    d = data[0].round(2)
    result = diagnose(d, data[1], bwcheck=bwcheck)
    assert min(getattr(result, name) for name in BANDWIDTHS) == np.sort(d)[bwcheck - 1]


def test_without_bwcheck_there_is_no_floor(data):
    d = np.append(np.linspace(0, 0.1, 20), np.linspace(0.6, 1, 380))
    y = data[1] + 100 * d**2
    assert diagnose(d, y, bwcheck=None).c_bw < 0.2
    assert diagnose(d, y).c_bw == 0.6


def test_no_bandwidth_exceeds_the_farthest_row(data):
    d, y = data
    # With the quartic fit's residuals as the outcome, the first step sees no bias at all.
    span = np.ptp(d)
    root_weights = np.sqrt(np.clip(1 - (d / span) ** 2, 0, None))
    flat = y - np.polyval(np.polyfit(d, y, 4, w=root_weights), d) + 1e-6 * d**4
    assert diagnose(d, flat).bw_mp2 == d.max() > span


@settings(max_examples=15)
@given(st.integers(0, 1000), st.floats(1e-3, 1e3), st.floats(0.1, 100), st.floats(-100, 100))
def test_the_bandwidth_has_the_units_of_d_and_ignores_those_of_y(seed, d_unit, y_unit, shift):
    rng = np.random.default_rng(seed)
    d = np.append(0, rng.uniform(size=299))
    y = np.sin(3 * d) + rng.normal(scale=0.2, size=300)
    rescaled = mse_optimal_bandwidth(d * d_unit, y * y_unit + shift)
    assert rescaled == pytest.approx(d_unit * mse_optimal_bandwidth(d, y), rel=1e-7)
