from dataclasses import astuple, replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from local_linear import KERNELS, local_linear_fit, mse_optimal_bandwidth
from local_linear import bias_corrected_local_linear as fit

WEIGHTS = 0.5 + np.arange(400) % 7
CLUSTERS = np.arange(400) % 25


def numbers(result):
    return (*astuple(result)[:9], result.n_used)


def test_automatic_bandwidths_are_both_h_mse_whatever_the_weights(data, kernel):
    result = fit(*data, kernel=kernel, weights=WEIGHTS)
    selected = mse_optimal_bandwidth(*data, kernel=kernel, return_diagnostics=True)
    assert (result.bandwidth_source, result.bandwidth_diagnostics) == ("auto", selected)
    assert result.h == result.b == selected.h_mse != selected.b_mse


@pytest.mark.parametrize("option", [{"cluster": CLUSTERS}, {"nnmatch": 8}])
def test_clusters_and_nnmatch_enter_every_variance_of_the_selector(data, option):
    plain, changed = fit(*data).bandwidth_diagnostics, fit(*data, **option).bandwidth_diagnostics
    for name in ("stage_d1_V", "stage_d2_V", "stage_b_V", "stage_h_V", "stage_b_R", "stage_h_R"):
        assert getattr(changed, name) != pytest.approx(getattr(plain, name))
    assert changed.stage_d1_B1 == plain.stage_d1_B1


def test_a_given_h_is_also_b(data):
    result = fit(*data, h=5)
    assert (result.h, result.b, result.n_used, result.n_total) == (5.0, 5.0, 400, 400)
    assert (result.bandwidth_source, result.bandwidth_diagnostics) == ("user", None)
    assert result.influence_function is None


def test_given_bandwidths_are_raised_to_the_21st_row(data, kernel):
    floor = np.sort(data[0])[20]
    result = fit(*data, kernel=kernel, h=1e-9, b=1e-3)
    assert (result.h, result.b) == (floor, floor)
    assert result.n_used == (21 if kernel == "uniform" else 20)


@pytest.mark.parametrize(("h", "b"), [(0.3, 0.3), (0.3, 0.5), (0.5, 0.3)])
def test_the_classical_estimate_is_the_plain_intercept(data, kernel, h, b):
    result = fit(*data, kernel=kernel, h=h, b=b, weights=WEIGHTS)
    plain = local_linear_fit(*data, h, kernel=kernel, weights=WEIGHTS)
    assert result.estimate_classical == pytest.approx(plain.intercept, abs=1e-12)
    assert result.n_used == np.sum(data[0] < max(h, b))


def test_at_equal_bandwidths_the_corrected_estimate_is_the_quadratic_intercept(data, kernel):
    d, y = data
    intercept = np.polyfit(d, y, 2, w=np.sqrt(KERNELS[kernel](d / 0.4) * WEIGHTS))[-1]
    result = fit(d, y, kernel=kernel, h=0.4, weights=WEIGHTS)
    assert result.estimate_bias_corrected == pytest.approx(intercept, abs=1e-12)


@given(st.floats(0.1, 2), st.floats(0.1, 2), st.floats(-20, 20))
def test_the_correction_removes_all_the_bias_of_a_parabola(h, b, curvature):
    d = np.linspace(0, 1, 300)
    result = fit(d, 3 - d + curvature * d**2, h=h, b=b)
    assert result.estimate_bias_corrected == pytest.approx(3, abs=1e-10)


@pytest.mark.parametrize(("alpha", "z"), [(0.05, 1.959963984540054), (0.01, 2.5758293035489)])
def test_the_interval_is_the_corrected_estimate_plus_or_minus_z_robust_errors(data, alpha, z):
    result = fit(*data, alpha=alpha)
    expected = result.estimate_bias_corrected + np.array([-z, z]) * result.se_robust
    assert [result.ci_low, result.ci_high] == pytest.approx(expected, abs=1e-13)


@pytest.mark.parametrize("level", [0, 0.1])
def test_a_constant_outcome_has_no_interval(data, level):
    result = fit(data[0], np.full(400, level), h=0.3)
    assert (result.estimate_bias_corrected, result.se_robust) == (pytest.approx(level), 0)
    assert np.isnan([result.ci_low, result.ci_high]).all()


@pytest.mark.parametrize("cluster", [None, CLUSTERS])
def test_the_influence_function_adds_up_to_the_robust_variance(data, cluster):
    result = fit(*data, h=0.3, b=0.5, cluster=cluster, weights=WEIGHTS, return_influence=True)
    psi = result.influence_function
    assert np.array_equal(psi != 0, data[0] < 0.5)
    totals = psi if cluster is None else np.bincount(cluster, weights=psi)
    assert totals @ totals == pytest.approx(result.se_robust**2, rel=1e-12)


def test_unit_weights_change_no_bit(data):
    assert fit(*data, weights=np.ones(400)) == fit(*data)


def test_rows_of_weight_zero_are_gone_before_anything_is_checked(data):
    kept = np.arange(400) % 5 > 0
    d, y, cluster = (np.where(kept, column, np.nan) for column in (*data, CLUSTERS))
    d[0] = -1
    padded = fit(d, y, cluster=cluster, weights=WEIGHTS * kept, return_influence=True)
    bare = fit(
        d[kept], y[kept], cluster=cluster[kept], weights=WEIGHTS[kept], return_influence=True
    )
    assert (padded.n_total, padded.bandwidth_diagnostics.n) == (400, 320)
    assert np.array_equal(padded.influence_function[kept], bare.influence_function)
    assert not padded.influence_function[~kept].any()
    assert replace(padded, n_total=320, influence_function=None) == replace(
        bare, influence_function=None
    )


def test_a_weight_of_two_is_not_a_repeated_row(data):
    weighted = fit(*data, h=0.4, weights=np.full(400, 2))
    repeated = fit(*np.tile(data, 2), h=0.4)
    assert repeated.estimate_bias_corrected == pytest.approx(weighted.estimate_bias_corrected)
    assert repeated.se_robust != pytest.approx(weighted.se_robust, rel=0.05)


def test_cluster_labels_may_be_of_any_kind(data):
    expected = fit(*data, cluster=CLUSTERS)
    assert fit(*data, cluster=[f"school {c}" for c in CLUSTERS]) == expected
    assert fit(*data, cluster=[c if c % 2 else str(c + 1) for c in CLUSTERS.tolist()]) == expected
    assert fit(*data, cluster=CLUSTERS + 2**60) == expected


def test_clusters_of_one_row_are_no_clusters(data):
    assert numbers(fit(*data, cluster=np.arange(400))) == pytest.approx(numbers(fit(*data)))


def test_a_boundary_a_hair_above_the_minimum_keeps_that_row(data):
    d, y = data[0] + 1, data[1]
    assert fit(d, y, d.min() + 1e-13, h=0.3).n_used == fit(d, y, d.min(), h=0.3).n_used


@settings(max_examples=20)
@given(st.integers(0, 1000), st.floats(1e-6, 1e6), st.sampled_from(list(KERNELS)))
def test_row_order_and_the_scale_of_weights_do_not_matter_even_with_ties(seed, scale, kernel):
    rng = np.random.default_rng(seed)
    d = np.append(0, rng.uniform(size=399)).round(2)
    y = np.cos(4 * d) + rng.normal(scale=0.2, size=400)
    order = rng.permutation(400)
    options = {"kernel": kernel, "return_influence": True}
    first = fit(d, y, cluster=CLUSTERS, weights=WEIGHTS, **options)
    second = fit(
        d[order], y[order], cluster=CLUSTERS[order], weights=scale * WEIGHTS[order], **options
    )
    assert numbers(second) == pytest.approx(numbers(first), rel=1e-8, abs=1e-10)
    assert second.influence_function == pytest.approx(first.influence_function[order], abs=1e-10)
