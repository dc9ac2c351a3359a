"""How far one side's slopes lean toward zero, and whether chance could make them."""

import math
from typing import NamedTuple

import numpy as np

from parity_audit._core.table import Floats, Mask
from parity_audit._explain.model import Model
from parity_audit._explain.student import tail

_LEAST_SHARE_TOUCHED = 0.75
_LEAST_SHRINKAGE = 1e-4
_MOST_SLOPES_COUNTED = 200


class Shrinkage(NamedTuple):
    """Of the slopes that differ."""

    ours_are_smaller: bool
    rows: Mask
    small: Floats
    free: Floats
    errors: Floats | None

    @property
    def shrunk(self) -> Mask:
        return np.abs(self.small) < np.abs(self.free)

    @property
    def lost(self) -> Floats:
        return self.free - self.small


def shrinkage_in(model: Model) -> Shrinkage | None:
    # A penalty leaves no slope alone, though the digits saved may hide what it does.
    shift = model.estimates.shift
    touched = shift.size > shift.blur + _LEAST_SHRINKAGE / 100 * model.yardstick
    rows = model.slopes & touched
    telling = rows | (model.slopes & (shift.blur < _LEAST_SHRINKAGE * model.yardstick))
    count = np.count_nonzero(rows)
    if count < max(2, _LEAST_SHARE_TOUCHED * np.count_nonzero(telling)):
        return None
    ours, theirs = (each.values[rows] for each in model.estimates)
    errors = model.error[rows] if np.isfinite(model.error[rows]).all() else None
    ours_are_smaller = _is_smaller(ours, theirs)
    small, free = (ours, theirs) if ours_are_smaller else (theirs, ours)
    found = Shrinkage(ours_are_smaller, rows, small, free, errors)
    # Among correlated regressors, a small slope may gain some of what a large one loses.
    if found.shrunk.mean() < 0.5 or model.moves[rows].max() < _LEAST_SHRINKAGE:
        return None
    return found


def _is_smaller(ours: Floats, theirs: Floats) -> bool:
    """By a clear majority of the slopes, or else by the sum of squares, which a ridge lowers."""
    share = float(np.mean(np.abs(ours) < np.abs(theirs)))
    if abs(share - 0.5) >= 0.25:
        return share > 0.5
    return bool(ours @ ours < theirs @ theirs)


def luck_of_penalty(found: Shrinkage) -> float:
    """The chance that gaps with no direction would look as much like a penalty.

    A ridge of strength λ takes about λ × se² × slope off each slope, and a lasso λ × se².
    The weights share the false alarms out, in favour of the commonest default.
    """
    by_signs = _luck_of_signs(found)
    if found.errors is None:
        return min(by_signs, 8 * luck_of_direction(found.lost, found.small))
    lost, pull = found.lost / found.errors, found.small * found.errors
    strength = float(lost @ pull / (pull @ pull))
    ridge = luck_of_direction(lost, pull) * _weight_of_strength(strength)
    lasso = luck_of_direction(lost, np.sign(found.free) * found.errors)
    return min(by_signs, ridge, 8 * lasso)


def _weight_of_strength(strength: float) -> float:
    """scikit-learn's default is 1, which correlated regressors blur."""
    if 0.8 < strength < 1.25:
        return 0.06
    return 0.25 if 0.4 < strength < 2 else 3


def _luck_of_signs(found: Shrinkage) -> float:
    shrunk = found.shrunk[:_MOST_SLOPES_COUNTED]
    count, hits = len(shrunk), int(shrunk.sum())
    luck = 2 * sum(math.comb(count, more) for more in range(hits, count + 1)) / 2.0**count
    if ((found.small == 0) & (found.free != 0)).any():
        return luck / 20  # a lasso's exact zeros
    # Neighbouring slopes move together, so a mere majority shows little.
    return luck if hits >= 0.9 * count else 1.0


def luck_of_direction(observed: Floats, expected: Floats) -> float:
    """That a random direction would make so small an angle with the expected one."""
    cosine = float(observed @ expected / (np.linalg.norm(observed) * np.linalg.norm(expected)))
    if not cosine > 0:
        return 1.0
    degrees = len(observed) - 1
    t = cosine * np.sqrt(degrees / max(1 - cosine**2, 1e-16))
    return float(tail(np.array(t), 1 / degrees))
