"""What each library allows a gap to be, given its tolerances."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

Tolerances = Mapping[str, Any]
"""Numbers by the names that the library gives them. While measuring, they may be arrays."""

_MOST_DIGITS = 300


class Formula(NamedTuple):
    relative: str | None
    """The name of the tolerance that is multiplied by the size of the value."""
    absolute: str
    summed: bool = False
    """The two parts are added; otherwise the larger one holds."""
    symmetric: bool = False
    """The size is that of the larger side; otherwise that of the expected one."""
    last_digit: float | None = None
    """If the absolute tolerance counts decimals: how many units of the last one are allowed."""

    @property
    def names(self) -> tuple[str, ...]:
        return (self.relative, self.absolute) if self.relative else (self.absolute,)

    def counts_digits(self, name: str) -> bool:
        return self.last_digit is not None and name == self.absolute

    def width(self, name: str, value: Any) -> Any:
        """A tolerance as a number that grows with what it lets through."""
        if self.last_digit is None or name != self.absolute:
            return value
        return self.last_digit * 10.0 ** -max(value, -_MOST_DIGITS)

    def relative_part(self, tolerances: Tolerances) -> Any:
        return tolerances[self.relative] if self.relative else 0.0

    def absolute_part(self, tolerances: Tolerances) -> Any:
        return self.width(self.absolute, tolerances[self.absolute])

    def allowed(self, tolerances: Tolerances, size: Any, larger: Callable[..., Any] = max) -> Any:
        scaled = self.relative_part(tolerances) * size
        fixed = self.absolute_part(tolerances)
        return scaled + fixed if self.summed else larger(scaled, fixed)


FORMULAS = {
    # numpy's allclose, isclose and assert_allclose; torch's allclose and assert_close
    "allclose": Formula("rtol", "atol", summed=True),
    "approx": Formula("rel", "abs"),
    "isclose": Formula("rel_tol", "abs_tol", symmetric=True),
    "pandas": Formula("rtol", "atol", symmetric=True),
    "decimal": Formula(None, "decimal", last_digit=1.5),
    # numpy.ma's assert_almost_equal, when neither side is an array
    "rounded": Formula(None, "decimal", last_digit=0.5),
    "places": Formula(None, "places", last_digit=0.5),
    "delta": Formula(None, "delta"),
    "bound": Formula(None, "tol"),
}

APPROX_DEFAULTS = {"rel": 1e-6, "abs": 1e-12}
ISCLOSE_DEFAULTS = {"rel_tol": 1e-9, "abs_tol": 0.0}
ALLCLOSE_DEFAULTS = {"rtol": 1e-5, "atol": 1e-8}
PANDAS_DEFAULTS = {"rtol": 1e-5, "atol": 1e-8}
DEFAULT_PLACES = 7


def approx_defaults(*, rel_given: bool, abs_given: bool) -> dict[str, float]:
    """`abs` on its own turns the default `rel` off, but not the other way round."""
    if abs_given and not rel_given:
        return APPROX_DEFAULTS | {"rel": 0.0}
    return dict(APPROX_DEFAULTS)


def given(arguments: Mapping[str, Any], defaults: Tolerances) -> Tolerances:
    """The tolerances that were passed, and the defaults for the others."""
    return {
        name: default if arguments.get(name) is None else arguments[name]
        for name, default in defaults.items()
    }
