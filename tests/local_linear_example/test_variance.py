from math import sqrt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from local_linear.variance import neighbour_residuals, variance


def test_residuals_worked_by_hand():
    d, y = np.array([0.0, 1, 1, 2, 4, 7]), np.array([1.0, 2, 4, 3, 8, 5])
    expected = [-sqrt(3), -1 / sqrt(3), sqrt(3), -1.5 / sqrt(5), 9 / sqrt(5), 1.5 / sqrt(5)]
    assert neighbour_residuals(d, y, 3) == pytest.approx(expected, abs=1e-14)


def test_distances_are_compared_with_no_tolerance():
    # In doubles 0.3 - 0.2 is less than 0.2 - 0.1, so the middle row has one neighbour, not two.
    residuals = neighbour_residuals(np.array([0.1, 0.2, 0.3]), np.array([100.0, 1, 0]), 1)
    assert residuals[1] == pytest.approx(sqrt(1 / 2))


@given(
    st.lists(st.tuples(st.integers(0, 12), st.floats(-100, 100)), min_size=2, max_size=25),
    st.integers(1, 30),
)
def test_neighbours_are_all_rows_within_the_distance_of_the_last_one_needed(rows, nnmatch):
    d, y = np.array(rows).T
    expected = []
    for i in range(d.size):
        distances = np.abs(np.delete(d, i) - d[i])
        near = np.delete(y, i)[distances <= np.sort(distances)[:nnmatch][-1]]
        expected.append(sqrt(near.size / (near.size + 1)) * (y[i] - near.mean()))
    assert neighbour_residuals(d, y, nnmatch) == pytest.approx(expected, abs=1e-11)


def test_the_variance_has_no_small_sample_factor():
    scores = np.array([1.0, 2, -4, 3])
    assert variance(scores, None) == 30
    assert variance(scores, np.array([0, 1, 0, 2])) == 22
