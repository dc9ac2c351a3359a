"""The tightening rule, and the tiers and grades that go by a budget's value."""

import math

from parity_audit._registry.model import Policy

TIERS = {"machine": 1e-6, "convention": 5e-2, "methodological": math.inf}
NEEDS_GRADE = 5e-2
NEEDS_REASON = 1e-4


def tier_of(value: float) -> str:
    return next(tier for tier, highest in TIERS.items() if value <= highest)


def round_up(value: float) -> float:
    """The least of 1, 2 or 5 times a power of ten that is not below `value`."""
    if value == 0 or math.isinf(value):
        return value
    exponent = math.floor(math.log10(value))
    steps = (float(f"{digit}e{exponent}") for digit in (1, 2, 5, 10, 20))
    # The allowance keeps float noise in 3 × (0.05 / 3) from costing a whole step.
    return next(step for step in steps if step >= value * (1 - 1e-14))


def fitted(observed: float, policy: Policy) -> float:
    """The budget that the rule gives to a gap."""
    return max(round_up(policy.target * observed), policy.floor, observed)


def tightened(value: float, observed: float | None, policy: Policy) -> float | None:
    """A smaller value for a budget, if the rule gives one. No gap at all gives the floor."""
    if observed is not None and not value > policy.trigger * observed:
        return None
    new = fitted(observed or 0.0, policy)
    return new if new < value else None
