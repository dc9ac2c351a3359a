"""The functions that compare within a tolerance: their parameters and defaults."""

import functools
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from parity_audit._recorder.formulas import (
    ALLCLOSE_DEFAULTS,
    APPROX_DEFAULTS,
    DEFAULT_PLACES,
    ISCLOSE_DEFAULTS,
    PANDAS_DEFAULTS,
)

# decimal, decimal_params, DECIMAL_4, places, n_digits
DIGITS_NAME = re.compile(r"decimal|places|digits|(?:^|_)dec(?:$|_)", re.IGNORECASE)
# rtol, abs_tol, TOL_SE, tolerance, rel, delta, and the names above
TOLERANCE_NAME = re.compile(
    rf"(?:^|_)[ra]?tol(?:erance)?s?(?![a-z]{{2}})|^(?:rel|abs|delta|eps)$|{DIGITS_NAME.pattern}",
    re.IGNORECASE,
)
# assert_close, xp_assert_close, check_results, compare_fits, is_close
_CHECKING_NAME = re.compile(r"assert|check|compare|verify|close|almost|approx", re.IGNORECASE)
# xp_assert_close, assert_nearly_equal; but not assert_equal or assert_closed
ASSERTS_CLOSENESS = re.compile(r"assert\w*(?:close(?!d)|almost|approx|near)", re.IGNORECASE)
# assert_raises, assertNotAlmostEqual, assert_not_close
_DEMANDS_FAILURE = re.compile(r"raises|assert_?not", re.IGNORECASE)
MESSAGE_PARAMETERS = frozenset({"err_msg", "msg", "verbose", "obj"})


@dataclass(frozen=True)
class Form:
    name: str
    formula: str | None
    """None for a wrapper, whose formula only a recording tells."""
    parameters: tuple[str, ...]
    """Those that can be given by position."""
    defaults: Mapping[str, float | None] = field(default_factory=dict)
    """The tolerances. A default is None where the source does not show it."""
    verdict: Literal["raised", "returned", "compared", "either"] = "raised"
    all_or_none: bool = False
    """Writing one tolerance changes or forbids the other's default."""


def _pandas(name: str, flags: str) -> Form:
    return Form(name, "pandas", ("left", "right", *flags.split(), "rtol", "atol"), PANDAS_DEFAULTS)


def _allclose(name: str, sides: tuple[str, ...] = ("a", "b")) -> Form:
    return Form(name, "allclose", (*sides, "rtol", "atol"), ALLCLOSE_DEFAULTS, "returned")


def _almost_equal(name: str, decimal: int) -> Form:
    parameters = ("actual", "desired", "decimal", "err_msg", "verbose")
    return Form(name, "decimal", parameters, {"decimal": decimal})


_UNITTEST_PARAMETERS = ("first", "second", "places", "msg", "delta")
PLACES = Form("assertAlmostEqual", "places", _UNITTEST_PARAMETERS, {"places": DEFAULT_PLACES})
DELTA = Form("assertAlmostEqual", "delta", _UNITTEST_PARAMETERS, {"delta": None})
BOUND = Form("abs(a - b) < tol", "bound", ("a", "b", "tol"), {"tol": None}, "returned")
APPROX = Form(
    "approx", "approx", ("expected", "rel", "abs"), APPROX_DEFAULTS, "compared", all_or_none=True
)
_MATH_ISCLOSE = Form("math.isclose", "isclose", ("a", "b"), ISCLOSE_DEFAULTS, "returned")
_TORCH_CLOSE = Form(
    "torch.testing.assert_close",
    "allclose",
    ("actual", "expected"),
    {"rtol": None, "atol": None},
    all_or_none=True,
)

_BY_FULL_NAME = {
    "math.isclose": _MATH_ISCLOSE,
    "cmath.isclose": _MATH_ISCLOSE,
    "numpy.allclose": _allclose("allclose"),
    "numpy.isclose": _allclose("isclose"),
    "numpy.ma.allclose": _allclose("ma.allclose", ("a", "b", "masked_equal")),
    "torch.allclose": _allclose("torch.allclose", ("input", "other")),
    "torch.isclose": _allclose("torch.isclose", ("input", "other")),
    "torch.testing.assert_close": _TORCH_CLOSE,
    "pytest.approx": APPROX,
}
# Projects pass these on through modules of their own, so the last word decides.
_BY_LAST_WORD = {
    "allclose": _BY_FULL_NAME["numpy.allclose"],
    "isclose": _BY_FULL_NAME["numpy.isclose"],
    "assert_allclose": Form(
        "assert_allclose",
        "allclose",
        ("actual", "desired", "rtol", "atol", "equal_nan", "err_msg", "verbose"),
        {"rtol": 1e-7, "atol": 0.0},
    ),
    "assert_almost_equal": _almost_equal("assert_almost_equal", 7),
    "assert_array_almost_equal": _almost_equal("assert_array_almost_equal", 6),
    "assertAlmostEqual": PLACES,
    "assertAlmostEquals": PLACES,
    "assert_series_equal": _pandas(
        "assert_series_equal",
        "check_dtype check_index_type check_series_type check_names check_exact "
        "check_datetimelike_compat check_categorical check_category_order check_freq check_flags",
    ),
    "assert_frame_equal": _pandas(
        "assert_frame_equal",
        "check_dtype check_index_type check_column_type check_frame_type check_names by_blocks "
        "check_exact check_datetimelike_compat check_categorical check_like check_freq check_flags",
    ),
}
_OTHER_LIBRARIES = ("polars.", "cudf.", "sympy.", "mpmath.")


def known_form(full_name: str, starred_modules: list[str]) -> Form | None:
    for name in (full_name, *(f"{module}.{full_name}" for module in starred_modules)):
        if name in _BY_FULL_NAME:
            return _BY_FULL_NAME[name]
    if full_name.startswith(_OTHER_LIBRARIES):
        return None
    return _BY_LAST_WORD.get(last_word(full_name))


def last_word(full_name: str) -> str:
    _, _, word = full_name.rpartition(".")
    return word


@functools.cache
def may_wrap(full_name: str) -> bool:
    name = last_word(full_name)
    return bool(_CHECKING_NAME.search(name)) and not _DEMANDS_FAILURE.search(name)


def without_self(parameters: list[str]) -> list[str]:
    return parameters[1:] if parameters[:1] in (["self"], ["cls"]) else parameters


@dataclass
class Wrapper:
    """A function that hands its arguments on to one of the forms."""

    parameters: list[str]
    tolerances: list[str]

    def form(self, full_name: str) -> Form:
        defaults = dict.fromkeys(self.tolerances)
        return Form(last_word(full_name), None, tuple(self.parameters), defaults, "either")
