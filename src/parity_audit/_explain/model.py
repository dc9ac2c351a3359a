"""The rows of one fitted model, whose quantities are looked at together."""

import re
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from parity_audit._core.table import Floats, Mask, Positions, RowKind
from parity_audit._explain.blurred import Blurred, Sides
from parity_audit._explain.comparison import VISIBLE, Comparison

SOLVER_NOISE = 1e-3
"""Two solvers that stop at different points agree to this part of what a real cause changes."""
NEGLIGIBLE = SOLVER_NOISE / 10

_SYMMETRIC = 1e-5
_MOST_MODELS = 50
_MOST_ROWS_SPLIT = 5_000
_ROWS_AT_EACH_END = 100
_INTERCEPT = re.compile(  # `(Intercept)`, `ols/_cons`, `beta_intercept`
    r"(?:^|[\W_])(?:intercept|const|constant|_cons)\)?$", re.IGNORECASE
)
_NO_COEFFICIENT = re.compile(  # `logLik`, `sigma_u`, `fit/r.squared`
    r"(?:^|/)(?:n|nobs|df|sigma|scale|log.?lik\w*|llf?|[ab]ic|deviance|(?:adj.)?r.?(?:2|sq\w*))"
    r"(?:[\W_][^/]*|2)?$",
    re.IGNORECASE,
)


class Model:
    """Every mask and array here is over `rows`."""

    def __init__(self, comparison: Comparison, rows: Positions) -> None:
        self.comparison = comparison
        self.side = comparison.side
        self.rows = rows
        self.estimates = self.numbers("estimate")
        self.errors = self.numbers("se")

    def numbers(self, quantity: str) -> Sides:
        return self.comparison[quantity].numbers.take(self.rows)

    def names(self, chosen: Mask) -> str:
        return self.comparison.names(self.rows[chosen])

    def cells(self, chosen: Mask) -> dict[str, Positions]:
        """Of a cause that moves an estimate and its standard error together."""
        return {"estimate": self.rows[chosen], "se": self.rows[chosen]}

    @cached_property
    def error(self) -> Floats:
        """The larger standard error, or NaN where neither side has one."""
        larger = np.fmax(self.errors.ours.values, self.errors.theirs.values)
        return np.where(larger > 0, larger, np.nan)

    @cached_property
    def spreads(self) -> Sides:
        """The standard errors or, in files without them, something in proportion to them."""
        if self.errors.known.any():
            return self.errors
        t = self.numbers("t")
        if t.known.any():
            return Sides(*map(Blurred.over, self.estimates, t))
        low, high = self.numbers("ci_lo"), self.numbers("ci_hi")
        return Sides(*map(symmetric_width, low, self.estimates, high))

    @cached_property
    def coefficients(self) -> Mask:
        """Fit statistics are told by their lack of a standard error, or else by name."""
        has_error = np.isfinite(self.error)
        if has_error.any():
            return has_error
        return ~self._named(_NO_COEFFICIENT)

    @cached_property
    def residual_degrees(self) -> list[int]:
        """n − k, for each n that the files give."""
        count = int(np.count_nonzero(self.coefficients))
        return [n - count for n in self.comparison.sample_sizes(self.rows) if n > count]

    @cached_property
    def intercept(self) -> Mask:
        return self._named(_INTERCEPT)

    @cached_property
    def slopes(self) -> Mask:
        return self.coefficients & ~self.intercept & self.estimates.known

    @cached_property
    def yardstick(self) -> Floats:
        """What a change of each estimate is measured by, even where the estimate is near 0."""
        larger = np.fmax(self.estimates.ours.size, self.estimates.theirs.size)
        return np.fmax(larger, self.error)

    @cached_property
    def moves(self) -> Floats:
        """How far each estimate differs beyond its rounding, in yardsticks."""
        shift = self.estimates.shift
        beyond = np.nan_to_num((shift.size - shift.blur) / self.yardstick)
        return np.where(self.coefficients, np.maximum(beyond, 0), 0)

    @cached_property
    def moved(self) -> Mask:
        """The estimates that differ by more than rounding and a solver's noise."""
        return self.moves > max(VISIBLE, SOLVER_NOISE * float(self.moves.max()))

    @cached_property
    def inputs_agree(self) -> bool:
        """Whether the estimates and standard errors are too close to matter for p or intervals."""
        errors = self.errors.take(self.errors.known)
        same_errors = errors.ours.matches(errors.theirs, NEGLIGIBLE).all()
        return bool(same_errors and self.moves.max() <= NEGLIGIBLE)

    def _named(self, pattern: re.Pattern[str]) -> Mask:
        """In a long table, only the first and the last rows are read."""
        count, name = len(self.rows), self.comparison.pair.name
        firsts = range(min(count, _ROWS_AT_EACH_END))
        lasts = range(max(count - _ROWS_AT_EACH_END, len(firsts)), count)
        found = np.zeros(count, dtype=bool)
        for index in (*firsts, *lasts):
            found[index] = bool(pattern.search(name(int(self.rows[index]))))
        return found


def symmetric_width(low: Blurred, estimate: Blurred, high: Blurred) -> Blurred:
    """Of each interval, or NaN where it is not centred on its estimate."""
    width = high.minus(low)
    is_symmetric = high.minus(estimate).matches(estimate.minus(low), _SYMMETRIC)
    return Blurred(np.where(is_symmetric, width.values, np.nan), width.blur)


def models_of(comparison: Comparison) -> Iterator[Model]:
    """A file holds one model, unless its rows are named `<model>/<term>`."""
    pair = comparison.pair
    in_table = pair.subject.rows_of(RowKind.TABLE)[pair.subject_rows]
    rows = np.flatnonzero(comparison.checked & in_table)
    if pair.subject.by_path or not len(rows):
        return
    for group in _by_prefix(comparison, rows) or [rows]:
        yield Model(comparison, group)


def prefix_of(name: str) -> str:
    """The `ols` of `ols/x`. A slash in a formula, as in `I(x/100)`, parts nothing."""
    before_formula, _, _ = name.partition("(")
    prefix, _, _ = before_formula.rpartition("/")
    return prefix


def _by_prefix(comparison: Comparison, rows: Positions) -> list[Positions]:
    if len(rows) > _MOST_ROWS_SPLIT:
        return []
    groups: dict[str, list[int]] = {}
    for row in rows.tolist():
        groups.setdefault(prefix_of(comparison.pair.name(row)), []).append(row)
    if len(groups) > min(_MOST_MODELS, len(rows) / 2):
        return []
    if "" in groups and not comparison.pair.subject.models:
        return []
    return [np.array(group) for group in groups.values()]
