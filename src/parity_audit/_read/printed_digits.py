"""How far a printed number may be from the one it was printed from.

That is half a unit of its last digit, unless its neighbours show that the writer dropped
trailing zeros: among `58.4184` and `1878.68`, a bare `100` is not anything from 99.5 to 100.5.
"""

from collections.abc import Collection, Mapping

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
        pooled = table.general and not own.fixed_decimals
        rounding[key] = {
            position: float(f"5e{_last_place(number, table if pooled else own, table) - 1}")
            for position, number in column.items()
        }
    return rounding


class _Habit:
    """What some numbers show about the format they share."""

    def __init__(self, numbers: Collection[Number], keeps_zeros: bool) -> None:
        fixed = [number for number in numbers if number.style == "fixed"]
        powers = [number for number in numbers if number.style == "exponent"]
        places = sorted(number.place for number in fixed)
        self.has_fractions = bool(fixed or powers)
        self.fixed_decimals = len(fixed) == len(numbers) > 1 and places[0] == places[-1]
        self.drops_zeros = not keeps_zeros and not any(n.ends_in_zero for n in numbers)
        lengths = sorted(number.significant for number in fixed or powers)
        usual = lengths[len(lengths) // 2] if lengths else 0
        self.general = self.drops_zeros and usual >= _GENERAL_FORMAT
        self.significant = usual if self.drops_zeros else min(usual, _FEWEST_DIGITS)
        self.power_digits = max((number.significant for number in powers), default=0)
        places = places or sorted(number.place for number in powers) or [0]
        self.place = places[0] if self.general else places[len(places) // 2]


def _last_place(number: Number, habit: _Habit, table: _Habit) -> int:
    lead = number.place + number.significant
    if number.style == "whole" and number.value == 0:
        return min(0, (habit if habit.has_fractions else table).place)
    if number.style == "exponent":
        return min(number.place, lead - table.power_digits) if table.general else number.place
    if number.style == "whole" or habit.drops_zeros:
        return min(number.place, max(lead - habit.significant, habit.place))
    return number.place
