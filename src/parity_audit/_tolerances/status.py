"""A budget's status, from its value and the evidence alone."""

from typing import Literal

from parity_audit._registry.model import Policy

Status = Literal["over", "loose", "vacuous", "sentinel", "ok"]

THIN_MARGIN = 1.5
"""Below it, another platform may break a tolerance."""


def status_of(
    value: float, policy: Policy, *, exercised: bool, exceeded: bool, proposed: float | None
) -> Status:
    """`proposed` is the smaller value that the rule gives, if it gives one."""
    if exceeded:
        return "over"
    if not exercised:
        return "vacuous" if value > policy.floor else "sentinel"
    return "ok" if proposed is None else "loose"
