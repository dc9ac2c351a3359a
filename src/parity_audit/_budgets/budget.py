"""One budget against the cells that it covers on every side: observed gap, status, proposal."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from parity_audit._core.findings import Finding, Severity
from parity_audit._core.table import Mask
from parity_audit._engine.gaps import Gaps
from parity_audit._engine.outcome import Cell, Outcome, largest_cells
from parity_audit._engine.rounding import supported_gaps
from parity_audit._registry.model import Budget, Module, Override, Policy
from parity_audit._tolerances.rule import NEEDS_GRADE, NEEDS_REASON, tier_of, tightened
from parity_audit._tolerances.status import Status, status_of


class Reach(NamedTuple):
    """A budget's cells against one reference."""

    gaps: Gaps
    rows: Mask
    """Those that it bounds."""
    evidence: Mask
    broken: Mask

    @classmethod
    def of(cls, outcome: Outcome) -> "Reach":
        assert outcome.gaps, "a budget is always measured"
        return cls(outcome.gaps, outcome.tested, outcome.evidence, outcome.broken)

    @property
    def telling(self) -> Mask:
        """The rows among which the worst is: the breaches, if there are any."""
        return self.broken if np.count_nonzero(self.broken) else self.evidence


@dataclass(eq=False)
class JudgedBudget:
    module: str
    budget: Budget
    override: Override | None
    sides: list[Reach]
    """One for each pair of the module, in their order."""
    status: Status = "sentinel"
    cells: int = 0
    """How many cells exercise it."""
    breaches: int = 0
    rounded: int = 0
    """How many cells agree only to the digits printed."""
    absolute: int = 0
    """How many cells are so near zero that they were compared absolutely."""
    gated: bool = False
    """Whether a breach is an error rather than a warning."""
    by_side: dict[str, float] = field(default_factory=dict)
    proposed: float | None = None
    hint: str | None = None
    """The likely cause of a breach, in a line."""

    @cached_property
    def observed(self) -> float | None:
        side = self._worst_side()
        return self.by_side[side.gaps.pair.side] if side else None

    @cached_property
    def worst(self) -> Cell | None:
        side = self._worst_side()
        if side is None:
            return None
        (cell,) = largest_cells(side.gaps, side.gaps.observed, side.telling, 1)
        return cell

    def _worst_side(self) -> Reach | None:
        exercised = [side for side in self.sides if side.gaps.pair.side in self.by_side]
        broken = [side for side in exercised if self.breaches and side.broken.any()]
        return max(
            broken or exercised, key=lambda side: self.by_side[side.gaps.pair.side], default=None
        )

    @property
    def hidden(self) -> float:
        """The largest gap that the printed digits could hide."""
        printed = [side for side in self.sides if side.gaps.resolution is not None]
        rounded = [side.gaps.vouched[side.evidence & side.gaps.rounded] for side in printed]
        return max((float(gaps.max(initial=0)) for gaps in rounded), default=0.0)

    @property
    def margin(self) -> float | None:
        if self.observed is None:
            return None
        return self.budget.value / self.observed if self.observed else math.inf

    @property
    def tier(self) -> str:
        return tier_of(self.budget.value)

    @property
    def label(self) -> str:
        return self.budget.label(self.override)


def observe(
    module: Module, budget: Budget, override: Override | None, outcomes: list[Outcome]
) -> JudgedBudget:
    judged = JudgedBudget(module.name, budget, override, [Reach.of(each) for each in outcomes])
    for outcome, side in zip(outcomes, judged.sides, strict=True):
        count = int(np.count_nonzero(side.evidence))
        if not count:
            continue
        judged.cells += count
        judged.breaches += int(np.count_nonzero(side.broken))
        judged.rounded += int(np.count_nonzero(side.evidence & side.gaps.rounded))
        if outcome.near_zero:
            judged.absolute += int(np.count_nonzero(outcome.near_zero.absolute))
        judged.by_side[outcome.pair.side] = float(side.gaps.observed[side.telling].max())
    return judged


def settle(judged: JudgedBudget, module: Module, policy: Policy, *, may_tighten: bool) -> None:
    """Give an observed budget its status and its proposed value."""
    value, exceeded = judged.budget.value, judged.breaches > 0
    if exceeded:
        judged.gated = _is_gated(judged, module, policy)
    elif may_tighten and not judged.budget.frozen:
        judged.proposed = _proposal(judged, policy)
    judged.status = status_of(
        value, policy, exercised=judged.cells > 0, exceeded=exceeded, proposed=judged.proposed
    )


def _proposal(judged: JudgedBudget, policy: Policy) -> float | None:
    value = judged.budget.value
    if tightened(value, judged.observed, policy) is None:
        return None
    # Files that only look rounded cannot vouch for a small gap either.
    exercised = [side for side in judged.sides if side.evidence.any()]
    supported = [float(supported_gaps(side.gaps)[side.evidence].max()) for side in exercised]
    return tightened(value, max(supported, default=None), policy)


def _is_gated(judged: JudgedBudget, module: Module, policy: Policy) -> bool:
    """A module without a headline is gated whole, since otherwise nothing could fail it."""
    if policy.gate == "all" or not module.headline:
        return True
    return any((side.broken & headline_rows(module, side.gaps)).any() for side in judged.sides)


def headline_rows(module: Module, gaps: Gaps) -> Mask:
    headline = module.headline
    if not headline or headline.metric not in (None, gaps.metric):
        return np.zeros(len(gaps.pair), dtype=bool)
    return gaps.pair.matching(headline.rows or ("*",))


def budget_findings(judged: JudgedBudget, *, complete: bool) -> Iterator[Finding]:
    """`complete`: the module has all its evidence, so a budget without cells is to blame."""
    budget = judged.budget

    def finding(code: str, severity: Severity) -> Finding:
        return Finding(code, severity, judged.module, judged, budget.place)

    if judged.status == "over":
        yield finding("over", "error" if judged.gated else "warning")
    elif judged.status == "loose":
        yield finding("loose", "warning")
    elif judged.status == "vacuous" and complete:
        yield finding("vacuous", "warning")
    elif judged.rounded and judged.hidden > budget.value:
        yield finding("rounded", "warning")
    if budget.value >= NEEDS_GRADE and not (budget.grade and budget.reason):
        yield finding("ungraded", "error")
    elif budget.value >= NEEDS_REASON and not budget.reason:
        yield finding("no_reason", "warning")
