"""Numbers that are known only to the digits saved."""

from typing import NamedTuple

import numpy as np

from parity_audit._core.table import Floats, Mask, Positions

CLEAR = 10
"""A difference counts once it is this many times what rounding could make."""


class Blurred(NamedTuple):
    values: Floats
    """NaN where there is no number to reason from."""
    blur: Floats
    """How far rounding may have moved each value."""

    @property
    def size(self) -> Floats:
        return np.abs(self.values)

    @property
    def known(self) -> Mask:
        return np.isfinite(self.values)

    @property
    def relative_blur(self) -> Floats:
        return np.where(self.blur > 0, self.blur / self.size, 0.0)

    def take(self, rows: Positions | Mask) -> "Blurred":
        return Blurred(self.values[rows], self.blur[rows])

    def times(self, factor: float) -> "Blurred":
        return Blurred(self.values * factor, self.blur * abs(factor))

    def minus(self, other: "Blurred") -> "Blurred":
        return Blurred(self.values - other.values, self.blur + other.blur)

    def over(self, other: "Blurred") -> "Blurred":
        quotient = self.values / other.values
        least_divisor = np.maximum(other.size - other.blur, 0)
        return Blurred(quotient, (self.blur + np.abs(quotient) * other.blur) / least_divisor)

    def matches(self, other: "Blurred", slack: float) -> Mask:
        """Whether they can be equal, give or take the part `slack` of their size."""
        difference = self.minus(other)
        return difference.size <= difference.blur + slack * other.size


class Sides(NamedTuple):
    """One quantity in the same rows of both sides."""

    ours: Blurred
    theirs: Blurred

    @property
    def known(self) -> Mask:
        return self.ours.known & self.theirs.known

    @property
    def shift(self) -> Blurred:
        return self.theirs.minus(self.ours)

    @property
    def ratio(self) -> Blurred:
        return self.theirs.over(self.ours)

    def take(self, rows: Positions | Mask) -> "Sides":
        return Sides(self.ours.take(rows), self.theirs.take(rows))
