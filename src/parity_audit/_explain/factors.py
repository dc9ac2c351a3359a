"""The search for a degrees-of-freedom or cluster factor behind a ratio.

With enough free integers anything fits. So each trial solves for one integer, and is accepted
only if a random ratio would seldom come as near; those chances add up to `FALSE_ALARMS`.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

FALSE_ALARMS = 0.005
MOST_SUBTRACTED = 30
"""The largest integer that is tried in turn. The one that is solved for may be larger."""

_FEWEST_CLUSTERS = 3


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


class Fit(NamedTuple):
    factor: Factor
    root: bool
    """The ratio is the factor's square root, as it is for standard errors."""
    misfit: float


class _Trial(NamedTuple):
    share: float
    """Of the false alarms allowed."""
    solve: Callable[[float], tuple[Factor, float] | None]
    """The factor nearest to a ratio of variances, and the distance in logs to its neighbour."""


def best_fit(
    log_ratio: float,
    *,
    tolerance: float,
    uncertainty: float,
    sizes: Sequence[int],
    roots: Sequence[bool],
    allowance: float = FALSE_ALARMS,
) -> Fit | None:
    """The simplest factor within `tolerance` of a ratio or its inverse, if luck is ruled out."""
    size = abs(log_ratio)
    if not 0 < size < 1:
        return None
    trials = [trial for n in sizes for trial in _trials(n)] or list(_trials_without_n())
    allowance /= max(len(sizes), 1)
    fits = []
    for root, weight in zip(roots, (0.8, 0.2), strict=False):
        power = 0.5 if root else 1.0
        for share, solve in trials:
            if found := solve(math.exp(size / power)):
                factor, spacing = found
                misfit = abs(power * math.log(factor.value) - size)
                chance = 2 * max(misfit, uncertainty) / (power * spacing)
                if misfit <= tolerance and chance <= allowance * weight * share:
                    fits.append(Fit(factor, root, misfit))
    return min(fits, key=lambda fit: (fit.root != roots[0], fit.factor.complexity), default=None)


def _falling(rank: int) -> float:
    """Shares for ranks 1, 2, 3… that add up to less than 1."""
    return 1 / (rank * (rank + 1))


def _trials(n: int) -> Iterator[_Trial]:
    yield _Trial(0.15, lambda ratio: _clusters(ratio, n))
    for a in range(MOST_SUBTRACTED + 1):
        yield _divisor_trial(n, a)
    for k in range(2, min(MOST_SUBTRACTED, n // 2) + 1):
        yield _cr1_trial(n, k)


def _divisor_trial(n: int, a: int) -> _Trial:
    def solve(ratio: float) -> tuple[Factor, float] | None:
        b = n - round((n - a) / ratio)
        if not a < b <= 0.6 * n:
            return None
        if a:
            form, integers, complexity = "(n − a)/(n − b)", {"a": a, "b": b}, 2 * (a + 1) * b
        else:
            form, integers, complexity = "n/(n − k)", {"k": b}, b
        return Factor(form, {"n": n, **integers}, (n - a,), (n - b,), complexity), 1 / (n - b)

    return _Trial(0.7 * _falling(a + 1), solve)


def _clusters(ratio: float, most: float) -> tuple[Factor, float] | None:
    if ratio <= 1 or not _FEWEST_CLUSTERS <= (count := round(ratio / (ratio - 1))) <= most:
        return None
    return Factor("G/(G − 1)", {"G": count}, (count,), (count - 1,), count), 1 / count**2


def _cr1_trial(n: int, k: int) -> _Trial:
    def solve(ratio: float) -> tuple[Factor, float] | None:
        if not (found := _clusters(ratio * (n - k) / (n - 1), n / 2)):
            return None
        count, form = found[0].integers["G"], "G/(G − 1) × (n − 1)/(n − k)"
        integers = {"n": n, "G": count, "k": k}
        return Factor(form, integers, (count, n - 1), (count - 1, n - k), count * k), found[1]

    return _Trial(0.15 / MOST_SUBTRACTED, solve)


def _trials_without_n() -> Iterator[_Trial]:
    yield _Trial(0.5, lambda ratio: _clusters(ratio, math.inf))
    for k in range(2, MOST_SUBTRACTED + 1):
        yield _unknown_size_trial(k)


def _unknown_size_trial(k: int) -> _Trial:
    def solve(ratio: float) -> tuple[Factor, float] | None:
        if ratio <= 1 or (n := round(k * ratio / (ratio - 1))) < 3 * k or math.gcd(n, k) > 1:
            return None
        return Factor("n/(n − k)", {"n": n, "k": k}, (n,), (n - k,), n * k), k / n**2

    return _Trial(0.5 / MOST_SUBTRACTED, solve)


def equivalents(factor: Factor, n: int | None) -> list[str]:
    """The simplest other integers that give exactly the same ratio."""
    above, below = factor.value.as_integer_ratio()
    others = []
    if above - below == 1 and factor.form != "G/(G − 1)" and above >= _FEWEST_CLUSTERS:
        others.append(f"G/(G − 1) with G = {above} clusters")
    if n is None:
        return [*others, f"n/(n − k) with n = {above}, k = {above - below} or any multiple of both"]
    for multiple in range(n // above, max(n // above - 2, 0), -1):
        a, b = n - multiple * above, n - multiple * below
        if (n - a,) != factor.above and b <= 0.6 * n:
            others.append(f"(n − {a})/(n − {b})" if a else f"n/(n − k) with k = {b}")
    return others
