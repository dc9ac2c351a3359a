"""A log scale. Values that it cannot hold stand apart from it, in slots at its ends."""

import math
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

LABEL_WIDTH = 15
"""Like every length here, in percent of the axis."""
_SLOT_WIDTH = 12
_PADDING_IN_POWERS = 0.3
_MOST_TICKS = 9

_Slot = Literal["lacking", "below", "above"]


class Tick(NamedTuple):
    place: float
    label: str
    is_minor: bool = False
    """A narrow screen has no room for its label."""


class Axis:
    def __init__(
        self,
        title: str,
        values: Iterable[float | None],
        *,
        powers: tuple[int, int] = (-20, 20),
        lacking: str = "?",
    ) -> None:
        """`powers` of ten bound the scale, so that one outlier does not squeeze the rest."""
        self.title = title
        self._least, self._most = (10.0**power for power in powers)
        by_slot: dict[_Slot | None, set[float | None]] = {}
        for value in values:
            by_slot.setdefault(self._slot_of(value), set()).add(value)

        scaled = [math.log10(value) for value in by_slot.get(None, ()) if value] or [0]
        self.low = math.floor(min(scaled) - _PADDING_IN_POWERS)
        self.high = math.ceil(max(scaled) + _PADDING_IN_POWERS)
        self.start, self.end = 0, 100
        self._slots: dict[_Slot, Tick] = {}
        if "lacking" in by_slot:
            self._add_at_start("lacking", lacking)
        if "below" in by_slot:
            label = "0" if by_slot["below"] == {0} else f"<{_label(min(powers))}"
            self._add_at_start("below", label)
        if "above" in by_slot:
            label = "∞" if by_slot["above"] == {math.inf} else f">{_label(max(powers))}"
            self._slots["above"] = Tick(100 - _SLOT_WIDTH / 3, label)
            self.end -= _SLOT_WIDTH

    def _add_at_start(self, slot: _Slot, label: str) -> None:
        self._slots[slot] = Tick(self.start + _SLOT_WIDTH / 3, label)
        self.start += _SLOT_WIDTH

    def _slot_of(self, value: float | None) -> _Slot | None:
        if value is None or math.isnan(value):
            return "lacking"
        if value < self._least:
            return "below"
        return "above" if value > self._most else None

    def at(self, value: float | None) -> float:
        """The place of one of the values that the axis was made for."""
        slot = self._slot_of(value)
        if slot:
            return self._slots[slot].place
        assert value, "zero and None have slots"
        return self.at_power(math.log10(value))

    def at_power(self, power: float) -> float:
        part = (power - self.low) / (self.high - self.low)
        return self.start + part * (self.end - self.start)

    def ticks(self) -> Iterator[Tick]:
        slots = self._slots.values()
        yield from slots
        step = math.ceil((self.high - self.low) / _MOST_TICKS)
        for power in range(self.low, self.high + 1):
            if power % step == 0:
                place = self.at_power(power)
                crowded = any(abs(place - slot.place) < LABEL_WIDTH for slot in slots)
                yield Tick(place, _label(power), is_minor=crowded or power // step % 2 == 1)


def _label(power: int) -> str:
    return f"{10.0**power:g}" if abs(power) <= 3 else f"1e{power}"
