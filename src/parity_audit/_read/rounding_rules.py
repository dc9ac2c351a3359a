"""The rules by which writers round, and which of them some values obey."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from parity_audit._core.table import Floats, Mask

UNLIMITED = 400
MOST_DECIMALS = 10

_SAMPLE = 400
_WITNESSES = 3
_TELLING_DIGITS = 4
_FULL_DIGITS = 12
_SINGLE_DIGITS = 9
# Below these sizes, the writers turn to exponents.
_PANDAS_SMALL, _JSONLITE_SMALL, _PRINTF_SMALL = 1e-15, 1e-5, 1e-4


class Digits(NamedTuple):
    size: float
    significant: int
    decimals: int


class Rule(NamedTuple):
    """Where a writer stops. Below `small`, writers turn to exponents and keep other digits."""

    decimals: int = UNLIMITED
    significant: int = UNLIMITED
    small: float = 0.0
    small_significant: int = UNLIMITED
    single: bool = False

    def units(self, values: Floats) -> Floats:
        sizes = np.where(np.isfinite(values), np.abs(values), 0.0)
        with np.errstate(divide="ignore", under="ignore"):
            lead = np.floor(np.log10(sizes)) + 1
            usual = np.maximum(lead - self.significant, -self.decimals)
            places = np.where(sizes < self.small, lead - self.small_significant, usual)
            return np.asarray(10.0**places, dtype=np.float64)

    def half_units(self, values: Floats) -> Floats:
        units = self.units(values)
        if self.single:
            units = units + np.nan_to_num(np.spacing(np.abs(as_single(values))))
            units[values == 0] = np.finfo(np.float32).tiny
        return units / 2

    def allows(self, values: Floats) -> Mask:
        """Which values have no digit beyond the rule's last."""
        if self.single and self.significant == UNLIMITED:
            return np.asarray(~np.isfinite(values) | (as_single(values) == values))
        with np.errstate(all="ignore"):
            steps = np.abs(values) / self.units(values)
            return np.asarray(~(np.abs(steps - np.round(steps)) > 1e-6 + steps * 1e-15))

    def ends_at(self, number: Digits) -> bool:
        if number.size < self.small:
            return number.significant == self.small_significant
        return number.decimals == self.decimals or number.significant == self.significant


def column_rule(values: Floats, shared: Rule) -> Rule:
    """A column has a rule of its own if none of its numbers reaches the table's last digit."""
    sample = digits_sample([values])
    own = best_rule(sample)
    if own is None or any(map(shared.ends_at, sample)):
        return shared
    return own if sum(map(own.ends_at, sample)) >= _WITNESSES else shared


def as_single(values: Floats) -> NDArray[np.float32]:
    with np.errstate(over="ignore"):
        return values.astype(np.float32)


def _digits(value: float) -> Digits:
    mantissa, _, exponent = repr(abs(value)).partition("e")
    whole, _, fraction = mantissa.partition(".")
    kept = (whole + fraction).rstrip("0")
    return Digits(abs(value), len(kept.lstrip("0")), len(kept) - len(whole) - int(exponent or 0))


def is_full(value: float) -> bool:
    _, significant, decimals = _digits(value)
    long = significant >= _FULL_DIGITS and decimals > MOST_DECIMALS
    return long and (abs(value) > 1e38 or float(np.float32(value)) != value)


def digits_sample(columns: Iterable[Floats]) -> list[Digits]:
    sizes: set[float] = set()
    for values in columns:
        some = values[:: len(values) // _SAMPLE + 1]
        sizes.update(np.abs(some[np.isfinite(some) & (some != 0)]).tolist())
    return [_digits(size) for size in sorted(sizes)]


def _candidates(sample: list[Digits]) -> Iterator[Rule]:
    """Every rule that the sample obeys, the plainer and stricter ones first."""
    for small in (0.0, _PANDAS_SMALL, _JSONLITE_SMALL, _PRINTF_SMALL):
        usual = [number for number in sample if number.size >= small]
        tiny = max((number.significant for number in sample if number.size < small), default=0)
        if not usual or (small and not tiny):
            continue
        decimals = max(0, *(number.decimals for number in usual))
        # Whole numbers are mostly counts, which a limit on digits leaves alone.
        fractional = [number for number in usual if number.decimals > 0] or usual
        significant = max(number.significant for number in fractional)
        if small < _PRINTF_SMALL:
            kept = {_JSONLITE_SMALL: decimals + 1, _PANDAS_SMALL: decimals}.get(small, 0)
            yield Rule(decimals, UNLIMITED, small, max(tiny, kept))
        yield Rule(UNLIMITED, significant, small, tiny)
        if 0 <= significant - decimals <= 1:  # a fixed width, as in Excel and Stata
            yield Rule(decimals, significant, small, tiny)


def best_rule(sample: list[Digits]) -> Rule | None:
    def support(rule: Rule) -> float:
        # A clause that can be fitted to any sample must explain more than one number.
        clauses = bool(rule.small) + (max(rule.decimals, rule.significant) < UNLIMITED)
        return sum(map(rule.ends_at, sample)) - 1.1 * clauses

    return max(_candidates(sample), key=support, default=None)


def evident_rule(sample: list[Digits]) -> Rule | None:
    rule = best_rule(sample)
    if rule is None or (rule.significant >= _FULL_DIGITS and rule.decimals > MOST_DECIMALS):
        return None
    telling = [n for n in sample if n.significant >= _TELLING_DIGITS and n.decimals > 0]
    # Halves, quarters and eighths are short because they are exact.
    witnesses = sum(rule.ends_at(n) and not (n.size * 1024).is_integer() for n in telling)
    return rule if witnesses >= _WITNESSES else None


def single_precision(sample: list[Digits]) -> Rule | None:
    """Singles are saved with all their digits, or with no more than a single can hold."""
    sizes = np.array([number.size for number in sample])
    singles = as_single(sizes)
    if (singles == sizes).all():
        busy = np.count_nonzero(singles.view(np.uint32) & 0xFF)  # the last bits are in use
        long = sum(number.significant > _SINGLE_DIGITS for number in sample)
        return Rule(single=True) if min(int(busy), long) >= _WITNESSES else None
    luck = 1.0  # the chance that doubles would fit as well
    for number, single in zip(sample, singles, strict=True):
        printed = float(f"{float(single):.{number.significant}g}")
        if number.significant > _SINGLE_DIGITS or printed != number.size:
            return None
        luck *= min(1.0, 10.0**-number.decimals / float(np.spacing(single)))
    rule = evident_rule(sample)
    return rule._replace(single=True) if rule and luck < 0.02 else None
