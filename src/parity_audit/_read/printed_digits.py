"""How far a printed number may be from the one it was printed from.

That is half a unit of its last digit, unless its neighbours show that the writer dropped
trailing zeros: among `58.4184` and `1878.68`, a bare `100` is not anything from 99.5 to 100.5.
"""

from collections.abc import Collection, Mapping
from functools import cache

from parity_audit._read.cells import Number
from parity_audit._read.precision import COUNTS

_GENERAL_FORMAT = 6  # the digits of %g, which drops zeros
_FEWEST_DIGITS = 3  # what writers with a varying number of decimals keep at least


def printed_rounding(
    digits: Mapping[str, Mapping[int, Number]], *, keeps_zeros: bool
) -> dict[str, dict[int, float]]:
    """By quantity and position, half a unit of the last digit that the writer vouches for."""
    measured = {key: column for key, column in digits.items() if key not in COUNTS}
    everything = [number for column in measured.values() for number in column.values()]
    table = _Habit(everything, keeps_zeros)
    rounding = {}
    for key, column in measured.items():
        own = _Habit(column.values(), keeps_zeros or not table.drops_zeros)
        habit = table if table.is_general and not own.has_fixed_decimals else own
        rounding[key] = {
            position: half_unit(_last_place(number, habit, table))
            for position, number in column.items()
        }
    return rounding


@cache
def half_unit(place: int) -> float:
    """Of the digit at this power of ten."""
    return float(f"5e{place - 1}")


class _Habit:
    """What some numbers show about the format they share."""

    def __init__(self, numbers: Collection[Number], keeps_zeros: bool) -> None:
        fixed = [number for number in numbers if number.style == "fixed"]
        powers = [number for number in numbers if number.style == "exponent"]
        places = [number.place for number in fixed or powers] or [0]
        usual_digits = _median([number.significant for number in fixed or powers] or [0])
        self.has_fractions = bool(fixed or powers)
        self.has_fixed_decimals = len(fixed) == len(numbers) > 1 and len(set(places)) == 1
        self.drops_zeros = not keeps_zeros and not any(each.ends_in_zero for each in numbers)
        self.is_general = self.drops_zeros and usual_digits >= _GENERAL_FORMAT
        self.significant = usual_digits if self.drops_zeros else min(usual_digits, _FEWEST_DIGITS)
        self.power_digits = max((number.significant for number in powers), default=0)
        self.place = min(places) if self.is_general else _median(places)


def _last_place(number: Number, habit: _Habit, table: _Habit) -> int:
    first_place = number.place + number.significant
    if number.style == "whole" and number.value == 0:
        neighbours = habit if habit.has_fractions else table
        return min(0, neighbours.place)
    if number.style == "exponent" and table.is_general:
        return min(number.place, first_place - table.power_digits)
    if number.style == "whole" or (number.style == "fixed" and habit.drops_zeros):
        return min(number.place, max(first_place - habit.significant, habit.place))
    return number.place


def _median(values: list[int]) -> int:
    return sorted(values)[len(values) // 2]
