"""The search for a degrees-of-freedom or cluster factor behind a ratio.

With enough free integers anything fits. So each trial solves for at most one integer, and counts
only if a random ratio would seldom come as near; those chances add up to `FALSE_ALARMS`.
"""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from typing import NamedTuple

FALSE_ALARMS = 0.01

DIVISOR, TWO_DIVISORS = "n/(n − k)", "(n − a)/(n − b)"
CLUSTERS, CLUSTERS_AND_DIVISOR = "G/(G − 1)", "G/(G − 1) × (n − 1)/(n − k)"

_MOST_SUBTRACTED = 30
"""The largest integer that is tried in turn. The one that is solved for may be larger."""
_FEWEST_CLUSTERS = 3
_MOST_OF_N = 0.6
"""No model spends more of its n on parameters."""


class Factor(NamedTuple):
    """A ratio of variances above 1, as a quotient of whole numbers."""

    form: str
    integers: dict[str, int]
    above: tuple[int, ...]
    below: tuple[int, ...]
    complexity: int

    @property
    def value(self) -> Fraction:
        return Fraction(math.prod(self.above), math.prod(self.below))


class Match(NamedTuple):
    factor: Factor
    misfit: float
    luck: float
    """The chance of so near a match, over the part of the false alarms that its trial may use."""


class Search(NamedTuple):
    """All in logs of a ratio of variances."""

    size: float
    tolerance: float
    uncertainty: float
    coefficients: int | None
    """How many the file shows."""


class _Solution(NamedTuple):
    factor: Factor
    spacing: float
    """The distance in logs to the next factor that the trial could have given."""


class _Trial(NamedTuple):
    share: float
    """Of the false alarms allowed."""
    solve: Callable[[float], _Solution | None]


def matches(search: Search, n: int | None) -> Iterator[Match]:
    """Every factor within the tolerance, whether or not luck could have put it there."""
    if not 0 < search.size < 2:
        return
    trials = _trials(n, search.coefficients) if n else _trials_without_n(search.coefficients)
    for trial in trials:
        solution = trial.solve(math.exp(search.size))
        if solution is None:
            continue
        misfit = abs(math.log(solution.factor.value) - search.size)
        if misfit <= search.tolerance:
            chance = 2 * max(misfit, search.uncertainty) / solution.spacing
            yield Match(solution.factor, misfit, chance / trial.share)


def _trials(n: int, coefficients: int | None) -> Iterator[_Trial]:
    yield _Trial(0.075, partial(_clusters, most=n))
    for a in range(_MOST_SUBTRACTED + 1):
        # These shares fall as 1/2, 1/6, 1/12…, and add up to less than 1.
        yield _Trial(0.25 / ((a + 1) * (a + 2)), partial(_divisors, n=n, a=a))
    for k in range(2, min(_MOST_SUBTRACTED, n // 2) + 1):
        yield _Trial(0.025 / _MOST_SUBTRACTED, partial(_clusters_and_divisor, n=n, k=k))
    if coefficients and 1 < coefficients <= _MOST_OF_N * n:
        yield _Trial(0.075, partial(_clusters_and_divisor, n=n, k=coefficients))
        # The commonest factor gets the largest share, so that a printed table can show it.
        yield _Trial(0.475, partial(_shown_divisors, n=n, a=0, b=coefficients))
        yield _Trial(0.1, partial(_shown_divisors, n=n, a=1, b=coefficients))


def _trials_without_n(coefficients: int | None) -> Iterator[_Trial]:
    yield _Trial(0.25, partial(_clusters, most=math.inf))
    for k in range(2, _MOST_SUBTRACTED + 1):
        yield _Trial(0.125 / _MOST_SUBTRACTED, partial(_unknown_size, k=k))
    if coefficients:
        yield _Trial(0.125, partial(_unknown_size, k=coefficients))


def _divisor_factor(n: int, a: int, b: int) -> Factor:
    if a == 0:
        return Factor(DIVISOR, {"n": n, "k": b}, (n,), (n - b,), complexity=b)
    integers = {"n": n, "a": a, "b": b}
    return Factor(TWO_DIVISORS, integers, (n - a,), (n - b,), complexity=2 * (a + 1) * b)


def _divisors(ratio: float, n: int, a: int) -> _Solution | None:
    b = n - round((n - a) / ratio)
    if not a < b <= _MOST_OF_N * n:
        return None
    return _Solution(_divisor_factor(n, a, b), spacing=1 / (n - b))


def _shown_divisors(ratio: float, n: int, a: int, b: int) -> _Solution:
    """No integer is free, so a random ratio could have lain anywhere over several powers of e."""
    return _Solution(_divisor_factor(n, a, b), spacing=5 * math.log(ratio))


def _clusters(ratio: float, most: float) -> _Solution | None:
    count = round(ratio / (ratio - 1)) if ratio > 1 else 0
    if not _FEWEST_CLUSTERS <= count <= most:
        return None
    factor = Factor(CLUSTERS, {"G": count}, (count,), (count - 1,), complexity=count)
    return _Solution(factor, spacing=1 / count**2)


def _clusters_and_divisor(ratio: float, n: int, k: int) -> _Solution | None:
    clusters = _clusters(ratio * (n - k) / (n - 1), most=n / 2)
    if clusters is None:
        return None
    count = clusters.factor.integers["G"]
    factor = Factor(
        form=CLUSTERS_AND_DIVISOR,
        integers={"n": n, "G": count, "k": k},
        above=(count, n - 1),
        below=(count - 1, n - k),
        complexity=count * k,
    )
    return _Solution(factor, clusters.spacing)


def _unknown_size(ratio: float, k: int) -> _Solution | None:
    n = round(k * ratio / (ratio - 1)) if ratio > 1 else 0
    if n < 3 * k:
        return None
    return _Solution(_divisor_factor(n, 0, k)._replace(complexity=n * k), spacing=k / n**2)
