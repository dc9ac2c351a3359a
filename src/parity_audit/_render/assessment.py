"""How strong an audit's evidence is: what agrees, what is weak, and what was not checked."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from parity_audit._budgets.budget import JudgedBudget
from parity_audit._budgets.listing import MAIN_QUANTITIES
from parity_audit._budgets.module import JudgedModule, unbounded_rows
from parity_audit._core.table import Mask
from parity_audit._core.words import budget_text, counted, gap_text, listed
from parity_audit._engine.rounding import lost_digits
from parity_audit._join.advice import names_of
from parity_audit._render.sentences import sentence
from parity_audit._tolerances.rule import NEEDS_REASON, TIERS, tier_of
from parity_audit._tolerances.status import THIN_MARGIN


class WeakSpot(NamedTuple):
    judged: JudgedBudget
    why: dict[str, str]
    """By code, in words."""


class Omission(NamedTuple):
    code: str
    modules: list[str]
    what: str
    reason: str


def reach(judged: JudgedBudget) -> float:
    """The largest gap that would pass: the budget, or what the printed digits can hide."""
    return max(judged.budget.value, 0 if judged.breaches else judged.hidden)


@dataclass(frozen=True, eq=False)
class Assessment:
    modules: Sequence[JudgedModule]

    @cached_property
    def _budgets(self) -> list[JudgedBudget]:
        return [budget for module in self.modules for budget in module.budgets]

    @cached_property
    def values_bounded(self) -> int:
        """Each cell counts once, however many budgets bound it."""
        total = 0
        for module in self.modules:
            bounded: dict[tuple[str, str], Mask] = {}
            for side in (side for budget in module.budgets for side in budget.sides):
                key = side.gaps.pair.side, side.gaps.metric.quantity
                bounded[key] = side.evidence | bounded.get(key, False)
            total += sum(int(cells.sum()) for cells in bounded.values())
        return total

    @cached_property
    def agreement(self) -> dict[str, int]:
        """Modules whose estimates all hold, by the tier of the widest budget that any is under."""
        counts = dict.fromkeys(TIERS, 0)
        for module in self.modules:
            used = [b for b in module.budgets if b.cells and b.budget.metric.quantity == "estimate"]
            unbounded = any(finding.code == "unbudgeted" for finding in module.findings)
            if used and not (module.obstacles or unbounded or any(b.breaches for b in used)):
                counts[tier_of(max(map(reach, used)))] += 1
        return counts

    @cached_property
    def widest(self) -> list[JudgedBudget]:
        """For each metric of estimates and errors, the exercised budget that lets most through."""
        used = [b for b in self._budgets if b.cells and b.budget.metric.quantity in MAIN_QUANTITIES]
        by_metric = {each.budget.metric: each for each in sorted(used, key=reach)}
        return [
            by_metric[m] for m in sorted(by_metric, key=lambda m: (m.quantity, m.kind != "rel"))
        ]

    @cached_property
    def weak_spots(self) -> list[WeakSpot]:
        spots = (WeakSpot(each, dict(_weaknesses(each))) for each in self._budgets)
        return [spot for spot in spots if spot.why]

    @cached_property
    def omissions(self) -> list[Omission]:
        """The same omission in several modules is one entry."""
        grouped: dict[tuple[str, str, str], list[str]] = {}
        for module in self.modules:
            for omission in _omissions(module):
                grouped.setdefault(omission, []).append(module.name)
        found = [Omission(code, names, what, why) for (code, what, why), names in grouped.items()]
        return sorted(found, key=lambda each: each.code)


def _weaknesses(judged: JudgedBudget) -> Iterator[tuple[str, str]]:
    budget, holds = judged.budget, judged.cells and not judged.breaches
    if budget.grade == "C":
        yield "grade_c", "grade C, not yet justified"
    elif budget.value >= NEEDS_REASON and not budget.reason:
        yield "no_reason", "no reason is given"
    if judged.breaches and not judged.gated:
        yield "ungated", "exceeded outside the headline, which only warns"
    if judged.status == "vacuous":
        yield "vacuous", "vacuous: no cell exercises it"
    if holds and judged.tier == "methodological":
        yield "methodological", f"holds only under a methodological {budget_text(budget.value)}"
    if holds and judged.rounded:
        yield "rounded", f"agrees only to the digits printed in {counted(judged.rounded, 'cell')}"
    else:
        lost = (each for side in judged.sides if side.rows.any() for each in lost_digits(side.gaps))
        for found in islice(lost, 1):
            yield "rounded", f"{found.table.source} looks rounded ({found.suspicion.cause})"
    if holds and judged.margin and 1 <= judged.margin < THIN_MARGIN:
        yield "thin_margin", f"a thin margin of {gap_text(judged.margin)}"


def _omissions(judged: JudgedModule) -> Iterator[tuple[str, str, str]]:
    for finding in judged.obstacles:
        yield "evidence", "Part of the module", sentence(finding)
    for side in judged.absent_sides:
        yield "absent_side", f"Everything against {side}", "that optional side has no results"
    for override in judged.module.overrides:
        if override.ignore:
            yield "ignored", f"Ignored: {override.scope}", override.ignore
    lacking: dict[str, list[str]] = {}
    for evaluation in judged.evaluations:
        pair = evaluation.pair
        ours, theirs = pair.unjoined(evaluation.rules.ignored)
        if len(ours):
            lacking.setdefault(names_of(pair.subject, ours), []).append(pair.side)
        if len(theirs):
            yield "one_sided", names_of(pair.reference, theirs), f"only in {pair.side}"
        free = [q for q in pair.quantities if q != "n" and unbounded_rows(evaluation, q).any()]
        if free:
            what = f"{listed(free, len(free), 8)} against {pair.side}"
            yield "unbudgeted", what, "both sides report it, in rows where no budget bounds it"
    for names, sides in lacking.items():
        yield "one_sided", names, f"not in {' or '.join(sides)}"
