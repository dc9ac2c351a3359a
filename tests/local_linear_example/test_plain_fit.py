import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from local_linear import KERNELS, local_linear_fit


def test_the_fit_is_weighted_least_squares_on_the_window(data, kernel):
    d, y = data
    weights = np.arange(d.size) % 4
    fit = local_linear_fit(d, y, 0.4, 0.2, kernel, weights)

    kept = (d >= 0.2) & (d < 0.6) & (weights > 0)
    x = d[kept] - 0.2
    k = KERNELS[kernel](x / 0.4)
    slope, intercept = np.polyfit(x, y[kept], 1, w=np.sqrt(k * weights[kept]))
    assert (fit.intercept, fit.slope) == pytest.approx((intercept, slope), abs=1e-12)
    assert (fit.n_effective, fit.bandwidth, fit.kernel, fit.boundary) == (x.size, 0.4, kernel, 0.2)
    assert fit.residuals == pytest.approx(y[kept] - intercept - slope * x, abs=1e-12)
    assert np.array_equal(fit.kernel_weights, k)
    assert np.array_equal(fit.design_matrix, np.column_stack([np.ones(x.size), x]))


def test_only_the_uniform_window_holds_a_row_on_its_edge(kernel):
    # 49 * (1 / 49) is below 1, so multiplying by the reciprocal would let that row in.
    fit = local_linear_fit([0, 1, 2, 49, 50], [1, 2, 4, 3, 8], 49, kernel=kernel)
    assert fit.n_effective == (4 if kernel == "uniform" else 3)


def test_an_infinite_bandwidth_still_leaves_out_rows_left_of_the_boundary():
    fit = local_linear_fit([-1, 0, 1, 2], [99, 1, 3, 5], np.inf)
    assert (fit.intercept, fit.slope, fit.n_effective) == pytest.approx((1, 2, 3))


def test_input_is_flattened(data):
    d, y = data
    flat = local_linear_fit(d, y, 0.5)
    assert local_linear_fit(d.reshape(20, 20), y[:, None], 0.5).intercept == flat.intercept


@given(*[st.floats(-50, 50)] * 3, st.sampled_from(list(KERNELS)))
def test_a_line_is_recovered_at_any_boundary(intercept, slope, boundary, kernel):
    d = boundary + np.linspace(-1, 2, 31)
    fit = local_linear_fit(d, intercept + slope * (d - boundary), 1.0, boundary, kernel)
    assert (fit.intercept, fit.slope) == pytest.approx((intercept, slope), abs=1e-10)
