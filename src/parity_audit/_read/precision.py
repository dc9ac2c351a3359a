"""Work out, from the values alone, the rule by which a data file was rounded."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from parity_audit._core.table import Column, Floats, Mask, Table

COUNTS = frozenset({"n", "stars"})

_SAMPLE = 400
_WITNESSES = 3
_TELLING_DIGITS = 4
_FULL_DIGITS = 12
_MOST_DECIMALS = 10
_UNLIMITED = 400
_CUT_AT = range(2, _MOST_DECIMALS + 1)
_JSONLITE_SMALL, _PANDAS_SMALL = 1e-5, 1e-15
_SAVE_IN_FULL = "Save the numbers with 17 significant digits"


class _Digits(NamedTuple):
    size: float
    significant: int
    decimals: int


@dataclass(frozen=True)
class Rule:
    """Where a writer stops. Below `small`, writers turn to exponents and keep other digits."""

    decimals: int = _UNLIMITED
    significant: int = _UNLIMITED
    small: float = 0.0
    small_significant: int = _UNLIMITED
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
            units = units + np.nan_to_num(np.spacing(np.abs(_as_single(values))))
            units[values == 0] = np.finfo(np.float32).tiny
        return units / 2

    def allows(self, values: Floats) -> Mask:
        """Which values have no digit beyond the rule's last."""
        if self.single and self.significant == _UNLIMITED:
            return np.asarray(~np.isfinite(values) | (_as_single(values) == values))
        with np.errstate(all="ignore"):
            steps = np.abs(values) / self.units(values)
            return np.asarray(~(np.abs(steps - np.round(steps)) > 1e-6 + steps * 1e-15))

    def ends_at(self, number: _Digits) -> bool:
        if number.size < self.small:
            return number.significant == self.small_significant
        return number.decimals == self.decimals or number.significant == self.significant


@dataclass(frozen=True)
class Suspicion:
    """A likely reason for small gaps: the file did not keep every digit."""

    cause: str
    fix: str
    rule: Rule

    def half_units(self, values: Floats) -> Floats:
        """How far each value may be from the number it was rounded from."""
        return self.rule.half_units(values)


def suspect_rounding(table: Table) -> Suspicion | None:
    """The rounding that the values betray, if they clearly do."""
    measured = [column.values for key, column in table.columns.items() if key not in COUNTS]
    if any(_is_full(value) for values in measured for value in values[:3].tolist()):
        return None
    sample = _sample(measured)
    rule = _single_precision(sample) or _evident_rule(sample)
    if rule is None or not all(rule.allows(values).all() for values in measured):
        return None
    return _suspicion(rule)


def accept_rounding(table: Table) -> Table:
    """The table with each number good only to the digits that its writer kept."""
    measured = {key: column for key, column in table.columns.items() if key not in COUNTS}
    sample = _sample(column.values for column in measured.values())
    single = _single_precision(sample)
    rule = single or _best_rule(sample)
    columns = {}
    for key, column in table.columns.items():
        rounding = np.zeros(len(table))
        if key in measured and rule:
            own = single or _column_rule(column, rule)
            rounding = np.where(own.allows(column.values), own.half_units(column.values), 0.0)
            rounding[~np.isfinite(column.values)] = 0.0
        columns[key] = replace(column, rounding=rounding)
    return replace(table, columns=columns)


def cut_from(short: Floats, full: Floats) -> Suspicion | None:
    """The rounding that turns these values of one side into the other side's, if one does."""
    if not short.any() or (short == full).all():
        return None
    single = _as_single(full)
    # A single is saved with all its digits, or with the fewest that identify it.
    shortest = single.astype(str).astype(np.float64)
    if (_is_same(short, single) | _is_same(short, shortest)).all():
        return _suspicion(Rule(single=True))
    rules = [Rule(decimals=count) for count in _CUT_AT]
    rules += [Rule(significant=count) for count in _CUT_AT]
    for cut in (np.round, np.trunc):
        for rule in rules:
            units = rule.units(full)
            with np.errstate(all="ignore"):
                shortened = np.where(full == 0, 0, cut(full / units) * units)
            if _is_same(short, shortened).all():
                return _suspicion(rule)
    return None


def _is_same(ours: Floats, theirs: NDArray[np.floating]) -> Mask:
    return np.isclose(ours, theirs.astype(np.float64), rtol=1e-14, atol=0)


def _suspicion(rule: Rule) -> Suspicion:
    cause, fix = _explain(rule)
    return Suspicion(cause, fix, rule)


def _column_rule(column: Column, shared: Rule) -> Rule:
    """A column has a rule of its own if none of its numbers reaches the table's last digit."""
    sample = _sample([column.values])
    own = _best_rule(sample)
    if own is None or any(map(shared.ends_at, sample)):
        return shared
    return own if sum(map(own.ends_at, sample)) >= _WITNESSES else shared


def _as_single(values: Floats) -> NDArray[np.float32]:
    with np.errstate(over="ignore"):
        return values.astype(np.float32)


def _digits(value: float) -> _Digits:
    mantissa, _, exponent = repr(abs(value)).partition("e")
    whole, _, fraction = mantissa.partition(".")
    kept = (whole + fraction).rstrip("0")
    return _Digits(abs(value), len(kept.lstrip("0")), len(kept) - len(whole) - int(exponent or 0))


def _is_full(value: float) -> bool:
    _, significant, decimals = _digits(value)
    long = significant >= _FULL_DIGITS and decimals > _MOST_DECIMALS
    return long and (abs(value) > 1e38 or float(np.float32(value)) != value)


def _sample(columns: Iterable[Floats]) -> list[_Digits]:
    sizes: set[float] = set()
    for values in columns:
        some = values[:: len(values) // _SAMPLE + 1]
        sizes.update(np.abs(some[np.isfinite(some) & (some != 0)]).tolist())
    return [_digits(size) for size in sorted(sizes)]


def _candidates(sample: list[_Digits]) -> Iterator[Rule]:
    """Every rule that the sample obeys, the plainer and stricter ones first."""
    for small in (0.0, _PANDAS_SMALL, _JSONLITE_SMALL, 1e-4):
        usual = [number for number in sample if number.size >= small]
        tiny = max((number.significant for number in sample if number.size < small), default=0)
        if not usual or (small and not tiny):
            continue
        decimals = max(0, *(number.decimals for number in usual))
        # Whole numbers are mostly counts, which a limit on digits leaves alone.
        fractional = [number for number in usual if number.decimals > 0] or usual
        significant = max(number.significant for number in fractional)
        if small < 1e-4:
            kept = {_JSONLITE_SMALL: decimals + 1, _PANDAS_SMALL: decimals}.get(small, 0)
            yield Rule(decimals, _UNLIMITED, small, max(tiny, kept))
        yield Rule(_UNLIMITED, significant, small, tiny)
        if 0 <= significant - decimals <= 1:  # a fixed width, as in Excel and Stata
            yield Rule(decimals, significant, small, tiny)


def _best_rule(sample: list[_Digits]) -> Rule | None:
    def support(rule: Rule) -> float:
        # A clause that can be fitted to any sample must explain more than one number.
        clauses = bool(rule.small) + (max(rule.decimals, rule.significant) < _UNLIMITED)
        return sum(map(rule.ends_at, sample)) - 1.1 * clauses

    return max(_candidates(sample), key=support, default=None)


def _evident_rule(sample: list[_Digits]) -> Rule | None:
    rule = _best_rule(sample)
    if rule is None or (rule.significant >= _FULL_DIGITS and rule.decimals > _MOST_DECIMALS):
        return None
    telling = [n for n in sample if n.significant >= _TELLING_DIGITS and n.decimals > 0]
    # Halves, quarters and eighths are short because they are exact.
    witnesses = sum(rule.ends_at(n) and not (n.size * 1024).is_integer() for n in telling)
    return rule if witnesses >= _WITNESSES else None


def _single_precision(sample: list[_Digits]) -> Rule | None:
    sizes = np.array([number.size for number in sample])
    singles = _as_single(sizes)
    if (singles == sizes).all():
        busy = np.count_nonzero(singles.view(np.uint32) & 0xFF)  # the last bits are in use
        long = sum(number.significant > 9 for number in sample)
        return Rule(single=True) if min(int(busy), long) >= _WITNESSES else None
    luck = 1.0
    for number, single in zip(sample, singles, strict=True):
        printed = float(f"{float(single):.{number.significant}g}")
        if number.significant > 9 or printed != number.size:
            return None
        luck *= min(1.0, 10.0**-number.decimals / float(np.spacing(single)))
    rule = _evident_rule(sample)
    return replace(rule, single=True) if rule and luck < 0.02 else None


def _explain(rule: Rule) -> tuple[str, str]:
    if rule.single:
        return "single precision", "Store the numbers as doubles (in Stata, the `double` option)"
    if rule.significant < _UNLIMITED:
        return f"{rule.significant} significant digits", _SAVE_IN_FULL
    cause = f"rounded to {rule.decimals} decimal{'s' * (rule.decimals != 1)}"
    if rule.decimals == 4:
        return f"{cause}, as jsonlite does by default", "Write the file with `digits = NA`"
    if rule.decimals == 10:
        fix = "Write the file with `to_csv` or `json.dump`, which keep every digit"
        return f"{cause}, as pandas' to_json does by default", fix
    return cause, _SAVE_IN_FULL
