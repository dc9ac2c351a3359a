import numpy as np
import pytest

import local_linear as ll

POINTS = [-np.inf, -1e-300, 0, 0.5, 1, np.nextafter(1, 2), 1e300, np.inf]
VALUES = {"epanechnikov": [0.75, 0.5625, 0], "triangular": [1, 0.5, 0], "uniform": [1, 1, 1]}
MOMENTS = {
    "epanechnikov": [1 / 2, 3 / 16, 1 / 10, 1 / 16, 3 / 70, -11 / 95, 56832 / 12635],
    "triangular": [1 / 2, 1 / 6, 1 / 12, 1 / 20, 1 / 30, -1 / 10, 24 / 5],
    "uniform": [1, 1 / 2, 1 / 3, 1 / 4, 1 / 5, -1 / 6, 4],
}


@pytest.mark.filterwarnings("error")
def test_a_kernel_lives_on_the_closed_unit_interval(kernel):
    assert ll.KERNELS[kernel] is getattr(ll, f"{kernel}_kernel")
    assert ll.KERNELS[kernel](POINTS).tolist() == [0, 0, *VALUES[kernel], 0, 0, 0]


@pytest.mark.parametrize("u", [0, [0, 1], [[0, 1, 2], [3, 4, 5]], []])
def test_a_kernel_returns_floats_shaped_like_its_input(kernel, u):
    values = ll.KERNELS[kernel](u)
    assert (values.shape, values.dtype) == (np.shape(u), np.float64)


def test_moments_are_the_exact_fractions(kernel):
    names = [*(f"kappa_{j}" for j in range(5)), "C", "kstar_L2_norm"]
    expected = dict(zip(names, MOMENTS[kernel], strict=True))
    assert ll.kernel_moments(kernel) == pytest.approx(expected, rel=1e-13, abs=0)
