"""Each library passes a comparison exactly when our share of it is at most 1."""

import cmath
import inspect
import math
import unittest

import numpy as np
import numpy.ma.testutils
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from parity_audit._assertions.source.forms import known_form
from parity_audit._recorder import libraries
from parity_audit._recorder.meter import Meter

NEAR_THE_EDGE = st.floats(0.3, 3)
SIZES = st.sampled_from([0.0, 1e-13, 1e-7, 0.03, 1.0, -7.0, 4e5])
TOLERANCES = st.sampled_from([0.0, 1e-9, 1e-4, 0.3])
DIGITS = st.integers(-1, 8)


def optional(**strategies):
    return st.fixed_dictionaries({}, optional=strategies)


def share_of(measure, function, *sides, **tolerances):
    arguments = inspect.signature(function).bind(*sides, **tolerances)
    arguments.apply_defaults()
    return max(tally.share for tally in measure(arguments.arguments))


def measure_of(module, name):
    return next(each.measure for each in libraries.WATCHED[module] if each.name == name)


def passes(function, *sides, **tolerances):
    try:
        verdict = function(*sides, **tolerances)
    except AssertionError:
        return False
    return verdict is None or bool(np.all(verdict))


def check_at_the_edge(share, verdict, expected, factor, direction=1):
    """Random gaps would seldom be near the bound, so the gap is steered there by the share."""
    gap = 1e-3
    for _ in range(6):
        measured = share(expected + direction * gap)
        if 0 < measured < 1e200:
            gap *= factor / measured
    actual = expected + direction * gap
    assume(abs(share(actual) - 1) > 1e-3)
    assert verdict(actual) == (share(actual) <= 1)


def check(function, measure, shape, expected, factor, tolerances, direction=1):
    check_at_the_edge(
        lambda actual: share_of(measure, function, shape(actual), shape(expected), **tolerances),
        lambda actual: passes(function, shape(actual), shape(expected), **tolerances),
        expected,
        factor,
        direction,
    )


def long_array(value):
    return np.array([*range(30), value])


SHAPES = st.sampled_from([lambda value: value, lambda value: [1.0, value], long_array])
DIRECTIONS = st.sampled_from([1, -1])


@pytest.mark.parametrize(
    ("module", "name", "tolerances"),
    [
        (np, "allclose", optional(rtol=TOLERANCES, atol=TOLERANCES)),
        (np, "isclose", optional(rtol=TOLERANCES, atol=TOLERANCES)),
        (np.ma, "allclose", optional(rtol=TOLERANCES, atol=TOLERANCES)),
        (np.testing, "assert_allclose", optional(rtol=TOLERANCES, atol=TOLERANCES)),
        (np.testing, "assert_almost_equal", optional(decimal=DIGITS)),
        (np.testing, "assert_array_almost_equal", optional(decimal=DIGITS)),
    ],
)
@given(data=st.data(), shape=SHAPES, expected=SIZES, factor=NEAR_THE_EDGE)
def test_numpy(module, name, tolerances, data, shape, expected, factor):
    direction = data.draw(st.sampled_from([1, -1, 0.6 + 0.8j]))
    measure = measure_of(module.__name__, name)
    check(getattr(module, name), measure, shape, expected, factor, data.draw(tolerances), direction)


@pytest.mark.parametrize("name", ["assert_almost_equal", "assert_array_almost_equal"])
@given(st.booleans(), SIZES, NEAR_THE_EDGE, optional(decimal=DIGITS))
def test_masked_arrays(name, scalar, expected, factor, tolerances):
    shape = float if scalar and "array" not in name else long_array
    measure = measure_of("numpy.ma.testutils", name)
    check(getattr(numpy.ma.testutils, name), measure, shape, expected, factor, tolerances)


@given(SIZES, NEAR_THE_EDGE, st.one_of(optional(places=DIGITS), optional(delta=TOLERANCES)))
def test_unittest(expected, factor, tolerances):
    measure = measure_of("unittest", "TestCase.assertAlmostEqual")
    check(unittest.TestCase().assertAlmostEqual, measure, float, expected, factor, tolerances)


@pytest.mark.parametrize("module", [math, cmath])
@given(SIZES, NEAR_THE_EDGE, optional(rel_tol=TOLERANCES, abs_tol=TOLERANCES), DIRECTIONS)
def test_isclose(module, expected, factor, tolerances, direction):
    measure = libraries.TAPPED[f"{module.__name__}.isclose"].measure
    check(module.isclose, measure, float, expected, factor, tolerances, direction)


@given(
    st.one_of(SHAPES, st.just(lambda value: {"se": value})),
    SIZES,
    NEAR_THE_EDGE,
    optional(rel=TOLERANCES, abs=TOLERANCES),
    DIRECTIONS,
)
def test_approx(shape, expected, factor, tolerances, direction):
    wanted = pytest.approx(shape(expected), **tolerances)

    def share(actual):
        (tally,) = libraries.approx({"self": wanted, "actual": shape(actual)})
        return tally.share

    check_at_the_edge(share, lambda actual: shape(actual) == wanted, expected, factor, direction)


@pytest.mark.parametrize(
    ("name", "shape"),
    [
        ("assert_series_equal", lambda value: pd.Series([value, np.nan])),
        ("assert_series_equal", lambda value: pd.Series([value, None], dtype="Float64")),
        ("assert_series_equal", lambda value: pd.Series([[value], "text"])),
        ("assert_frame_equal", lambda value: pd.DataFrame({"term": ["x"], "n": 3, "se": value})),
        ("assert_frame_equal", lambda value: pd.DataFrame({"se": [1.0]}, index=[value])),
    ],
)
@given(SIZES, NEAR_THE_EDGE, optional(rtol=TOLERANCES, atol=TOLERANCES), DIRECTIONS)
def test_pandas(name, shape, expected, factor, tolerances, direction):
    measure = measure_of("pandas.testing", name)
    check(getattr(pd.testing, name), measure, shape, expected, factor, tolerances, direction)


@pytest.mark.parametrize("dtype", ["float64", "float32", None])
def test_torch(dtype):
    torch = pytest.importorskip("torch")

    def shape(value):
        return {"w": [torch.tensor([value], dtype=getattr(torch, dtype))]} if dtype else value

    both = st.fixed_dictionaries({"rtol": TOLERANCES, "atol": TOLERANCES})

    @given(SIZES, NEAR_THE_EDGE, st.one_of(st.just({}), both), DIRECTIONS)
    def agrees(expected, factor, tolerances, direction):
        measure = measure_of("torch.testing", "assert_close")
        check(torch.testing.assert_close, measure, shape, expected, factor, tolerances, direction)

    agrees()


@pytest.mark.parametrize(
    ("name", "function"),
    [
        ("numpy.allclose", np.allclose),
        ("numpy.isclose", np.isclose),
        ("numpy.ma.allclose", np.ma.allclose),
        ("numpy.testing.assert_allclose", np.testing.assert_allclose),
        ("numpy.testing.assert_almost_equal", np.testing.assert_almost_equal),
        ("numpy.testing.assert_array_almost_equal", np.testing.assert_array_almost_equal),
        ("math.isclose", math.isclose),
        ("pandas.testing.assert_frame_equal", pd.testing.assert_frame_equal),
        ("pandas.testing.assert_series_equal", pd.testing.assert_series_equal),
        ("self.assertAlmostEqual", unittest.TestCase().assertAlmostEqual),
        ("pytest.approx", pytest.approx),
    ],
)
def test_the_source_is_read_by_the_librarys_own_signature(name, function):
    form = known_form(name, [])
    parameters = inspect.signature(function).parameters
    assert list(parameters)[2 : len(form.parameters)] == list(form.parameters[2:])
    for tolerance, default in form.defaults.items():
        if isinstance(parameters[tolerance].default, int | float):
            assert default == parameters[tolerance].default


@given(st.integers(0, 2**32 - 1), st.sampled_from([(3,), (7, 5), (200, 101)]))
def test_arrays_give_the_maxima_of_their_elements(seed, shape):
    random = np.random.default_rng(seed)
    expected = random.normal(size=shape[-1]) * 10.0 ** random.integers(-3, 3, shape[-1])
    actual = np.ma.array(
        expected + random.normal(size=shape) * 1e-5, mask=random.random(shape) < 0.2
    )
    assume(actual.count())
    atol = random.random(shape) * 1e-4
    meter = Meter("allclose", {"rtol": 1e-3, "atol": atol})

    meter.add(actual, expected)

    gaps = abs(actual - expected)
    shares = gaps / (atol + 1e-3 * abs(expected))
    tally = meter.tally
    assert (tally.share, tally.gap) == (shares.max(), gaps.max())
    assert tally.relative_gap == (gaps / abs(expected)).max()
    assert (tally.elements, tally.exact) == (actual.count(), actual.size - actual.count())
    assert tally.worst.index == str([int(at) for at in np.unravel_index(shares.argmax(), shape)])
    assert (tally.strictest["atol"], tally.tolerances["atol"]) == (atol.min(), atol.max())
