"""For each library's function: from the arguments of one call to its measurement."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from .formulas import (
    ALLCLOSE_DEFAULTS,
    DEFAULT_PLACES,
    ISCLOSE_DEFAULTS,
    Tolerances,
    approx_defaults,
    given,
)
from .frames import measure_frames
from .meter import Arguments, Measure, Meter
from .tally import Tally
from .values import is_array

# torch's (rtol, atol) by dtype; it compares all others exactly.
_TORCH_DEFAULTS = {
    "torch.float16": (1e-3, 1e-5),
    "torch.bfloat16": (0.016, 1e-5),
    "torch.float32": (1.3e-6, 1e-5),
    "torch.float64": (1e-7, 1e-7),
    "torch.complex32": (1e-3, 1e-5),
    "torch.complex64": (1.3e-6, 1e-5),
    "torch.complex128": (1e-7, 1e-7),
}


def _measured(
    formula: str, tolerances: Tolerances, actual: Any, expected: Any, at: str = ""
) -> Tally:
    meter = Meter(formula, tolerances)
    meter.add(actual, expected, at)
    return meter.tally


def _numpy(formula: str, names: Sequence[str], arguments: Arguments) -> Iterator[Tally]:
    # The first two parameters have had several names over numpy's versions.
    actual, expected, *_ = arguments.values()
    meter = Meter(formula, {name: arguments[name] for name in names})
    if isinstance(actual, list | tuple) or isinstance(expected, list | tuple):
        meter.add_arrays(actual, expected)
    else:
        meter.add(actual, expected)
    yield meter.tally


_allclose = partial(_numpy, "allclose", ("rtol", "atol"))
_decimal = partial(_numpy, "decimal", ("decimal",))


def _masked_almost_equal(arguments: Arguments) -> Iterator[Tally]:
    actual, expected, *_ = arguments.values()
    array_type = sys.modules["numpy"].ndarray
    has_array = isinstance(actual, array_type) or isinstance(expected, array_type)
    return _numpy("decimal" if has_array else "rounded", ("decimal",), arguments)


def _unittest(arguments: Arguments) -> Iterator[Tally]:
    sides = arguments["first"], arguments["second"]
    if arguments["delta"] is not None:
        yield _measured("delta", {"delta": arguments["delta"]}, *sides)
    else:
        yield _measured("places", given(arguments, {"places": DEFAULT_PLACES}), *sides)


def approx(arguments: Arguments) -> Iterator[Tally]:
    """For the `==` of what `pytest.approx` returned."""
    wanted, actual = arguments.values()
    defaults = approx_defaults(rel_given=wanted.rel is not None, abs_given=wanted.abs is not None)
    tolerances = given({"rel": wanted.rel, "abs": wanted.abs}, defaults)
    yield _measured("approx", tolerances, actual, wanted.expected)


def _torch(arguments: Arguments, at: str = "") -> Iterator[Tally]:
    actual, expected = arguments["actual"], arguments["expected"]
    if isinstance(expected, Mapping | Sequence):
        keys = expected if isinstance(expected, Mapping) else range(len(expected))
        for key in keys:
            inner = {**arguments, "actual": actual[key], "expected": expected[key]}
            yield from _torch(inner, f"{at}[{key!r}]")
        return
    by_side = [_TORCH_DEFAULTS.get(_torch_dtype(side), (0.0, 0.0)) for side in (actual, expected)]
    rtol, atol = map(max, zip(*by_side, strict=True))
    tolerances = given(arguments, {"rtol": rtol, "atol": atol})
    yield _measured("allclose", tolerances, actual, expected, at)


def _torch_dtype(value: Any) -> str:
    if getattr(value, "is_quantized", False):
        return "torch.float32"
    if hasattr(value, "detach") or isinstance(value, sys.modules["numpy"].ndarray):
        return "torch." + str(value.dtype).removeprefix("torch.")
    # torch takes a numpy scalar as the Python number that it holds.
    number = value.item() if is_array(value) else value
    return "torch.float64" if isinstance(number, float | complex) else "torch.int64"


def _math_isclose(arguments: Arguments) -> Iterator[Tally]:
    yield _measured("isclose", given(arguments, ISCLOSE_DEFAULTS), arguments["a"], arguments["b"])


def _torch_allclose(arguments: Arguments) -> Iterator[Tally]:
    tolerances = given(arguments, ALLCLOSE_DEFAULTS)
    yield _measured("allclose", tolerances, arguments["input"], arguments["other"])


def bound(arguments: Arguments) -> Iterator[Tally]:
    """For `abs(a - b) < tol`. The difference is the test's own, so pandas has aligned it."""
    difference, expected = arguments["difference"], arguments["expected"]
    meter = Meter("bound", {"tol": arguments["tol"]}, of_differences=True)
    if hasattr(expected, "reindex_like") and expected.ndim == difference.ndim:
        expected = expected.reindex_like(difference)
    meter.add(difference, expected)
    yield meter.tally


class Watched(NamedTuple):
    """A function written in Python, which is observed from within."""

    name: str
    measure: Measure
    raises: bool = True
    """Otherwise it returns its verdict."""


WATCHED = {
    "numpy": (
        Watched("allclose", _allclose, raises=False),
        Watched("isclose", _allclose, raises=False),
    ),
    "numpy.testing": (
        Watched("assert_allclose", _allclose),
        Watched("assert_almost_equal", _decimal),
        Watched("assert_array_almost_equal", _decimal),
    ),
    "numpy.ma": (Watched("allclose", _allclose, raises=False),),
    "numpy.ma.testutils": (
        Watched("assert_almost_equal", _masked_almost_equal),
        Watched("assert_array_almost_equal", _decimal),
    ),
    "pandas.testing": (
        Watched("assert_frame_equal", measure_frames),
        Watched("assert_series_equal", measure_frames),
    ),
    "torch.testing": (Watched("assert_close", _torch),),
    "unittest": (Watched("TestCase.assertAlmostEqual", _unittest),),
}


class Tapped(NamedTuple):
    """A function written in C, whose arguments are noted where it is called."""

    parameters: tuple[str, ...]
    measure: Measure


_ISCLOSE = Tapped(("a", "b"), _math_isclose)
_TORCH_ALLCLOSE = Tapped(("input", "other", "rtol", "atol"), _torch_allclose)
TAPPED = {
    "math.isclose": _ISCLOSE,
    "cmath.isclose": _ISCLOSE,
    "torch.allclose": _TORCH_ALLCLOSE,
    "torch.isclose": _TORCH_ALLCLOSE,
}
