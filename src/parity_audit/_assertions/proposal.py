"""The rule, for each tolerance of an assertion."""

import math
from typing import NamedTuple

from parity_audit._assertions.evidence import Evidence, Reading
from parity_audit._registry.model import Policy
from parity_audit._tolerances.rule import round_up, tightened

SINGLE_PRECISION_FLOOR = 1e-4
_MOST_DIGITS = 15


class Proposal(NamedTuple):
    value: float
    observed: float
    """The part of the tolerance that is used: its width times the share."""
    counts_digits: bool

    @property
    def looseness(self) -> float:
        return -self.value if self.counts_digits else self.value

    def is_stricter_than(self, value: float) -> bool:
        return self.value > value if self.counts_digits else self.value < value


def propose(evidence: Evidence, policy: Policy) -> dict[str, Proposal]:
    """By the argument's name. One that serves several comparisons gets what all of them permit."""
    worst = evidence.worst
    precisions = {each.measured.precision for each in evidence.readings}
    if worst is None or not evidence.elements or "half" in precisions:
        return {}
    if any(each.was_unbounded for each in evidence.readings):
        return {}
    takes_tolerance = any(each.measured.fed_by != {} for each in evidence.readings)
    candidates: dict[str, list[Proposal | None]] = {}
    for reading in evidence.readings:
        for tolerance in reading.tolerances:
            name = reading.measured.parameter_for(tolerance)
            if not takes_tolerance:
                name = tolerance  # it lies within a wrapper, where it can only be changed by hand
            if name:
                floor = _floor(reading, tolerance, evidence, policy)
                proposal = _proposal(reading, tolerance, worst.share, policy._replace(floor=floor))
                candidates.setdefault(name, []).append(proposal)
    return {
        name: max((each for each in proposals if each), key=lambda each: each.looseness)
        for name, proposals in candidates.items()
        if all(proposals)
    }


def _proposal(reading: Reading, tolerance: str, share: float, policy: Policy) -> Proposal | None:
    formula = reading.formula
    value = reading.tolerances[tolerance]
    width = formula.width(tolerance, value)
    observed = max(width * share, reading.used_when_recorded(tolerance))
    if formula.last_digit is None:
        new = tightened(value, observed, policy)
        return Proposal(new, observed, counts_digits=False) if new else None
    needed = max(policy.target * observed, observed, policy.floor, 10.0**-_MOST_DIGITS)
    # The allowance keeps float noise in 1.5 / (3 × 5e-5) from costing a whole digit.
    digits = math.floor(math.log10(formula.last_digit / needed) + 1e-12)
    if width > policy.trigger * observed and digits > value:
        return Proposal(digits, observed, counts_digits=True)
    return None


def _floor(reading: Reading, tolerance: str, evidence: Evidence, policy: Policy) -> float:
    floor = policy.floor
    if any(each.measured.precision != "double" for each in evidence.readings):
        floor = max(floor, SINGLE_PRECISION_FLOOR)
    formula = reading.formula
    stands_alone = tolerance == formula.absolute and not formula.relative_part(reading.tolerances)
    if not stands_alone or evidence.size <= 1:
        return floor
    scaled = floor * evidence.size
    return scaled if formula.counts_digits(tolerance) else round_up(scaled)


def gap_is_above_floor(evidence: Evidence, policy: Policy) -> bool:
    """Below the floor, a gap is rounding noise: it may vary freely, and sets no tolerance."""
    for reading in evidence.readings:
        for tolerance, value in reading.tolerances.items():
            floor = _floor(reading, tolerance, evidence, policy)
            observed = reading.formula.width(tolerance, value) * reading.share
            if observed > floor and reading.measured.relative_gap > policy.floor:
                return True
    return False
