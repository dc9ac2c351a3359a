"""How strong an audit's evidence is: what agrees, what is weak, and what was not checked."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from parity_audit._budgets.budget import JudgedBudget
from parity_audit._budgets.listing import MAIN_QUANTITIES
from parity_audit._budgets.module import JudgedModule, unbounded_rows
from parity_audit._core.table import Mask
from parity_audit._core.words import budget_text, counted, gap_text, listed
from parity_audit._engine.evaluate import Evaluation
from parity_audit._engine.rounding import lost_digits
from parity_audit._join.advice import names_of
from parity_audit._render.sentences import sentence
from parity_audit._tolerances.rule import NEEDS_REASON, TIERS, tier_of
from parity_audit._tolerances.status import THIN_MARGIN

_MOST_QUANTITIES = 8


class WeakSpot(NamedTuple):
    judged: JudgedBudget
    why: dict[str, str]
    """By code, in words."""


class Omission(NamedTuple):
    """Something that was not checked."""

    code: str
    modules: list[str]
    what: str
    reason: str


def reach(judged: JudgedBudget) -> float:
    """The largest gap that would pass: the budget, or what the printed digits can hide."""
    if judged.breaches:
        return judged.budget.value
    return max(judged.budget.value, judged.hidden)


@dataclass(frozen=True, eq=False)
class Assessment:
    modules: Sequence[JudgedModule]

    @cached_property
    def _budgets(self) -> list[JudgedBudget]:
        return [budget for module in self.modules for budget in module.budgets]

    @cached_property
    def values_bounded(self) -> int:
        return sum(map(_values_bounded, self.modules))

    @cached_property
    def agreement(self) -> dict[str, int]:
        """Modules whose estimates all hold, by the tier of the widest budget that any is under."""
        counts = dict.fromkeys(TIERS, 0)
        for module in self.modules:
            used = _exercised(module.budgets, ["estimate"])
            unbounded = any(finding.code == "unbudgeted" for finding in module.findings)
            exceeded = any(each.breaches for each in used)
            if used and not (module.obstacles or unbounded or exceeded):
                counts[tier_of(max(map(reach, used)))] += 1
        return counts

    @cached_property
    def widest(self) -> list[JudgedBudget]:
        """For each metric of estimates and errors, the exercised budget that lets most through."""
        widest_last = sorted(_exercised(self._budgets, MAIN_QUANTITIES), key=reach)
        by_metric = {each.budget.metric: each for each in widest_last}
        metrics = sorted(by_metric, key=lambda metric: (metric.quantity, metric.kind != "rel"))
        return [by_metric[metric] for metric in metrics]

    @cached_property
    def weak_spots(self) -> list[WeakSpot]:
        spots = (WeakSpot(each, dict(_weaknesses(each))) for each in self._budgets)
        return [spot for spot in spots if spot.why]

    @cached_property
    def omissions(self) -> list[Omission]:
        """The same omission in several modules is one entry."""
        merged: dict[tuple[str, str, str], Omission] = {}
        for module in self.modules:
            for omission in _omissions(module):
                key = omission.code, omission.what, omission.reason
                merged.setdefault(key, omission).modules.append(module.name)
        return sorted(merged.values(), key=lambda each: each.code)


def _exercised(budgets: list[JudgedBudget], quantities: Sequence[str]) -> list[JudgedBudget]:
    return [each for each in budgets if each.cells and each.budget.metric.quantity in quantities]


def _values_bounded(module: JudgedModule) -> int:
    """Each cell counts once, however many budgets bound it."""
    bounded: dict[tuple[str, str], Mask] = {}
    for budget in module.budgets:
        for side in budget.sides:
            key = side.gaps.pair.side, side.gaps.metric.quantity
            bounded[key] = side.evidence | bounded.get(key, False)
    return sum(int(cells.sum()) for cells in bounded.values())


def _weaknesses(judged: JudgedBudget) -> Iterator[tuple[str, str]]:
    """Codes, and their words."""
    budget = judged.budget
    holds = judged.cells and not judged.breaches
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
    rounding = _rounding(judged)
    if rounding:
        yield "rounded", rounding
    if holds and judged.margin and 1 <= judged.margin < THIN_MARGIN:
        yield "thin_margin", f"a thin margin of {gap_text(judged.margin)}"


def _rounding(judged: JudgedBudget) -> str | None:
    if judged.rounded and not judged.breaches:
        return f"agrees only to the digits printed in {counted(judged.rounded, 'cell')}"
    for side in judged.sides:
        lost = next(lost_digits(side.gaps), None) if side.rows.any() else None
        if lost:
            return f"{lost.table.source} looks rounded ({lost.suspicion.cause})"
    return None


def _omissions(judged: JudgedModule) -> Iterator[Omission]:
    """Their lists of modules are left for the caller to fill."""
    for finding in judged.obstacles:
        yield Omission("evidence", [], "Part of the module", sentence(finding))
    for side in judged.absent_sides:
        reason = "that optional side has no results"
        yield Omission("absent_side", [], f"Everything against {side}", reason)
    for override in judged.module.overrides:
        if override.ignore:
            yield Omission("ignored", [], f"Ignored: {override.scope}", override.ignore)
    yield from _one_sided_rows(judged)
    for evaluation in judged.evaluations:
        yield from _unbudgeted_quantities(evaluation)


def _one_sided_rows(judged: JudgedModule) -> Iterator[Omission]:
    sides_lacking: dict[str, list[str]] = {}
    for evaluation in judged.evaluations:
        pair = evaluation.pair
        ours, theirs = pair.unjoined(evaluation.rules.ignored)
        if len(ours):
            sides_lacking.setdefault(names_of(pair.subject, ours), []).append(pair.side)
        if len(theirs):
            names = names_of(pair.reference, theirs)
            yield Omission("one_sided", [], names, f"only in {pair.side}")
    for names, sides in sides_lacking.items():
        yield Omission("one_sided", [], names, f"not in {' or '.join(sides)}")


def _unbudgeted_quantities(evaluation: Evaluation) -> Iterator[Omission]:
    pair = evaluation.pair
    measured = [quantity for quantity in pair.quantities if quantity != "n"]
    free = [quantity for quantity in measured if unbounded_rows(evaluation, quantity).any()]
    if free:
        what = f"{listed(free, most=_MOST_QUANTITIES)} against {pair.side}"
        reason = "both sides report it, in rows where no budget bounds it"
        yield Omission("unbudgeted", [], what, reason)
