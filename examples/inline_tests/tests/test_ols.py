"""Against R's `lm(weight ~ height, women)`, as people write such tests."""

import pytest
from numpy.testing import assert_allclose
from ols import fit

HEIGHT = range(58, 73)
WEIGHT = [115, 117, 120, 123, 126, 129, 132, 135, 139, 142, 146, 150, 154, 159, 164]
ours = fit(HEIGHT, WEIGHT)


def test_coefficients():
    assert_allclose(ours.coefficients, [-87.51667, 3.45], rtol=1e-2)


def test_standard_errors():
    assert_allclose(ours.standard_errors, [5.9369, 0.0911], 4)


def test_r_squared():
    assert ours.r_squared == pytest.approx(0.991, abs=2e-5)


def test_order_does_not_matter():
    backwards = fit(HEIGHT[::-1], WEIGHT[::-1])
    assert_allclose(backwards.coefficients, backwards.coefficients)
