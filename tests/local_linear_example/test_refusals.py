import numpy as np
import pandas as pd
import pytest

from local_linear import (
    bias_corrected_local_linear,
    kernel_moments,
    local_linear_fit,
    mse_optimal_bandwidth,
    uniform_kernel,
)

pytestmark = pytest.mark.filterwarnings("error")

D = np.linspace(0, 1, 100)
Y = np.sin(40 * D) + D**2
NAN, INF = np.nan, np.inf
both_estimators = pytest.mark.parametrize(
    "estimator", [mse_optimal_bandwidth, bias_corrected_local_linear]
)


def ending_in(value, column=D):
    return [*column[:-1], value]


def call(estimator, **changes):
    return estimator(**{"d": D, "y": Y, **changes})


@pytest.mark.parametrize("name", ["epa", "Uniform", None, uniform_kernel, ["uniform"]])
def test_a_kernel_is_one_of_three_names(name):
    for attempt in (
        lambda: kernel_moments(name),
        lambda: local_linear_fit(D, Y, 0.5, kernel=name),
        lambda: mse_optimal_bandwidth(D, Y, kernel=name),
        lambda: bias_corrected_local_linear(D, Y, kernel=name),
    ):
        with pytest.raises(ValueError, match="Unknown kernel"):
            attempt()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        *[({"bandwidth": h}, "bandwidth must be positive") for h in (0, -1, NAN)],
        ({"y": Y[1:]}, "same length"),
        ({"d": ending_in(NAN)}, "d has 1 non-finite"),
        ({"y": ending_in(-INF)}, "y has 1 non-finite"),
        ({"weights": D[1:]}, "weights must have the same length"),
        ({"weights": ending_in(INF)}, "weights has non-finite"),
        ({"weights": ending_in(-1)}, "weights must be nonnegative"),
        ({"weights": 0 * D}, "at least 2 rows"),
        ({"bandwidth": 0.01}, "at least 2 rows"),
        ({"boundary": 2}, "at least 2 rows"),
        ({"d": [], "y": []}, "at least 2 rows"),
        ({"d": [0.1, 0.1, 0.1, 0.9], "y": [1, 2, 3, 4]}, "singular"),
    ],
)
def test_the_plain_fit_refuses(changes, message):
    with pytest.raises(ValueError, match=message):
        call(local_linear_fit, **{"bandwidth": 0.5, **changes})


@both_estimators
@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        # Where it can, a case also has the next fault, which must not be the one reported.
        ({"boundary": NAN, "y": Y[1:]}, ValueError, "boundary must be finite"),
        ({"d": [], "y": [1]}, ValueError, "same length"),
        ({"d": [], "y": []}, ValueError, "empty"),
        ({"d": ending_in(INF, D - 1)}, ValueError, "d has 1 non-finite"),
        ({"d": D - 1, "y": ending_in(NAN)}, ValueError, "y has 1 non-finite"),
        ({"d": D - 1e-300, "boundary": 0.5}, ValueError, "nonnegative"),
        ({"d": np.maximum(D, 0.3), "boundary": 0.5}, ValueError, "0 or the minimum"),
        ({"boundary": -1e-11}, ValueError, "0 or the minimum"),
        ({"d": np.maximum(D, 0.3)}, NotImplementedError, "mass point"),
        ({"d": [1, 1, 1 + 1e-13, *D[3:] + 1], "boundary": 1}, NotImplementedError, "3 of 100"),
        ({"d": D[:49] + 1, "y": Y[:49], "boundary": 1}, NotImplementedError, "1 of 49"),
        ({"d": D + 0.03}, ValueError, r"Pass boundary=0\.03"),
        ({"d": np.round(3 * D)}, ValueError, "singular"),
        ({"d": np.maximum(D - 0.8, 0)}, ValueError, "singular"),
        ({"y": 0 * Y}, ValueError, "bias of zero"),
        ({"y": 0 * Y + 0.1}, ValueError, "bias of zero"),
    ],
)
def test_the_sample_is_refused(estimator, changes, error, message):
    with pytest.raises(error, match=message):
        call(estimator, **changes)


@both_estimators
@pytest.mark.parametrize(
    "changes",
    [
        pytest.param({"d": np.maximum(D - 0.1, 0)}, id="a heap at zero"),
        pytest.param({"d": [1, 1, *D[2:] + 1], "boundary": 1}, id="exactly 2% at the minimum"),
        pytest.param({"d": D[:50] + 1, "y": Y[:50], "boundary": 1}, id="50 rows"),
        pytest.param({"d": D + 0.02}, id="a small gap above zero"),
        pytest.param({"d": D + 1e6, "boundary": 1e6 + 1e-7}, id="a rounded minimum"),
    ],
)
def test_the_sample_is_just_accepted(estimator, changes):
    result = call(estimator, **changes)
    assert 0 < getattr(result, "h", result) <= 1.02


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"weights": np.ones(100), "kernel": "?", "d": []}, NotImplementedError, "weights"),
        ({"bwcheck": 0, "d": D - 1}, ValueError, "nonnegative"),
        *[({"bwcheck": k}, ValueError, "bwcheck") for k in (0, -1, 101, 2.5, NAN)],
        ({"d": D[:20], "y": Y[:20]}, ValueError, "bwcheck"),
        ({"bwregul": NAN}, ValueError, "bwregul"),
        ({"d": [0], "y": [1], "bwcheck": None}, ValueError, "singular"),
    ],
)
def test_the_selector_refuses(changes, error, message):
    with pytest.raises(error, match=message):
        call(mse_optimal_bandwidth, **changes)


FAULTS_IN_ORDER = [
    ({"weights": -D}, ValueError, "weights must be nonnegative"),
    ({"kernel": "?"}, ValueError, "Unknown kernel"),
    ({"alpha": 1}, ValueError, "alpha"),
    ({"vce": "hc0"}, NotImplementedError, "vce"),
    ({"y": Y[1:]}, ValueError, "d and y must have the same length"),
    ({"cluster": [1]}, ValueError, "cluster must have the same length"),
    ({"h": None, "b": -1}, ValueError, "without h"),
    ({"h": 0}, ValueError, "h must be finite and positive"),
    ({"nnmatch": 0}, ValueError, "nnmatch"),
    ({"weights": np.arange(100) < 20}, ValueError, "at least 21 rows"),
    ({"d": np.round(D)}, ValueError, "singular"),
]


@pytest.mark.parametrize("first", range(len(FAULTS_IN_ORDER)))
def test_the_corrected_fit_reports_the_first_of_its_faults(first):
    changes = {}
    for fault, _, _ in reversed(FAULTS_IN_ORDER[first:]):
        changes |= fault
    _, error, message = FAULTS_IN_ORDER[first]
    with pytest.raises(error, match=message):
        call(bias_corrected_local_linear, **changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"weights": D[1:]}, "weights must have the same length"),
        ({"weights": ending_in(NAN)}, "weights has non-finite"),
        ({"weights": 0 * D}, "all zero"),
        *[({"alpha": alpha}, "alpha") for alpha in (0, -0.1, NAN)],
        *[({"h": h}, "h must be finite") for h in (-1, NAN, INF)],
        *[({"h": 0.5, "b": b}, "b must be finite") for b in (0, NAN, INF)],
        ({"weights": D, "cluster": D[1:]}, "cluster must have the same length"),
        *[({"cluster": np.array(ending_in(bad))}, "missing") for bad in (None, NAN, INF, -INF)],
        *[
            ({"cluster": ending_in(bad, ["a"] * 100)}, "missing")
            for bad in (None, NAN, np.float32("inf"), pd.NA, pd.NaT)
        ],
        ({"d": np.round(3 * D), "h": 1.5}, "degree 2 needs 3 distinct"),
    ],
)
def test_the_corrected_fit_refuses(changes, message):
    with pytest.raises(ValueError, match=message):
        call(bias_corrected_local_linear, **changes)
