"""Which budget now answers for the rows of each earlier one, and whether it is wider."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from parity_audit._core.table import Mask, Positions
from parity_audit._core.words import budget_text, listed
from parity_audit._loosening.demands import Overlay, conclusions_held
from parity_audit._loosening.record import Loosening, from_to
from parity_audit._registry.model import Budget, Metric, Module, Override
from parity_audit._rules.rule import Within

_NOBODY = -1

_Slot = tuple[Metric, str | None, frozenset[str]]
"""Where a budget is written: its metric, and the side and rows of its override."""


def changed_value(
    module: str, label: str, before: Sequence[Budget], now: Budget, same_slot: Budget | None
) -> Iterator[Loosening]:
    """`before` are the budgets whose cells `now` has; `same_slot` is the one it was written as."""
    raised = [each.value for each in before if now.value > each.value]
    frozen = [each.value for each in before if each.frozen]
    thawed = [value for value in frozen if now.value != value or not now.frozen]
    if not raised and not thawed:
        return
    previous = min(raised or thawed)
    if raised:
        words = f"raised {from_to(previous, now.value)}"
    elif previous == now.value:
        words = "is no longer frozen"
    else:
        words = f"was frozen, and went {from_to(previous, now.value)}"
    note = now.loosened
    # A note that was already there was written for an earlier rise.
    is_new = same_slot is None or same_slot.loosened != note
    yield Loosening(
        change=f"{module}: {label} {words}",
        module=module,
        place=now.place,
        about=_subject_of(now),
        own_note=f'loosened = {{ from = {budget_text(previous)}, reason = "..." }}',
        holder="note to the budget",
        reason=note.reason if note and is_new and note.previous == previous else None,
    )


def _subject_of(budget: Budget) -> str:
    return "repro" if budget.metric.kind == "scaled" else budget.metric.quantity


def changed_budgets(old: Module, new: Module, overlays: Sequence[Overlay]) -> Iterator[Loosening]:
    succession = _Succession()
    for overlay in overlays:
        succession.follow(overlay)
    old_slots, new_slots = _by_slot(old), _by_slot(new)
    for budget, override in old.all_budgets():
        successor = new_slots.get(_slot(budget, override))
        orphans = succession.orphans[budget]
        what = f"{budget.label(override)} = {budget_text(budget.value)}"
        if successor:
            succession.inherited[successor].append(budget)
        if successor and orphans:
            words = f"{what} no longer bounds {'; '.join(orphans)}"
            yield Loosening.in_module(new, words, _subject_of(budget))
        if not successor and (orphans or budget.frozen or budget not in succession.had_rows):
            yield Loosening.in_module(new, f"{what} removed", _subject_of(budget))
    for budget, override in new.all_budgets():
        before, same_slot = succession.inherited[budget], old_slots.get(_slot(budget, override))
        yield from changed_value(new.name, budget.label(override), before, budget, same_slot)


def _slot(budget: Budget, override: Override | None) -> _Slot:
    if override is None:
        return budget.metric, None, frozenset()
    return budget.metric, override.side, frozenset(override.rows)


def _by_slot(module: Module) -> dict[_Slot, Budget]:
    return {_slot(budget, override): budget for budget, override in module.all_budgets()}


class _Bounds:
    """The rule that bounds each row in each metric, so that no two rules need be compared."""

    def __init__(self, overlay: Overlay) -> None:
        rules = overlay.new.rule_set.rules
        self.exact = conclusions_held(rules)
        self.rules = [rule for rule in rules if isinstance(rule, Within)]
        count = len(overlay.new.pair)
        self.holders: dict[Metric, Positions] = defaultdict(lambda: np.full(count, _NOBODY))
        for position, rule in enumerate(self.rules):
            self.holders[rule.metric][rule.rows] = position

    def budgets_on(self, rows: Mask, metric: Metric) -> list[Budget]:
        positions = set(self.holders[metric][rows].tolist()) - {_NOBODY}
        budgets = (self.rules[position].budget for position in positions)
        return [budget for budget in budgets if budget]

    def at_most(self, limit: float, metric: Metric) -> Mask:
        limits = np.array([*(rule.limit for rule in self.rules), np.inf])  # the last is nobody's
        return limits[self.holders[metric]] <= limit


@dataclass
class _Succession:
    inherited: dict[Budget, list[Budget]] = field(default_factory=lambda: defaultdict(list))
    """For each new budget, the old ones and the defaults that had some of its rows."""
    orphans: dict[Budget, list[str]] = field(default_factory=lambda: defaultdict(list))
    """For each old budget, its rows that are now left free, in words."""
    had_rows: set[Budget] = field(default_factory=set)

    def follow(self, overlay: Overlay) -> None:
        bounds = _Bounds(overlay)
        for rule in overlay.old.rule_set.rules:
            if not isinstance(rule, Within) or not rule.rows.any():
                continue
            rows = overlay.still_checked(rule) & ~bounds.exact.get(rule.quantity, np.False_)
            if rule.budget is None:
                self._follow_default(rule, rows, bounds)
                continue
            self.had_rows.add(rule.budget)
            for heir in bounds.budgets_on(rows, rule.metric):
                self.inherited[heir].append(rule.budget)
            free = np.flatnonzero(rows & (bounds.holders[rule.metric] == _NOBODY))
            names = sorted(map(overlay.new.pair.name, free.tolist()))
            if names:
                side = overlay.new.pair.side
                self.orphans[rule.budget].append(f"{listed(names, most=1)} on side {side}")

    def _follow_default(self, default: Within, rows: Mask, bounds: _Bounds) -> None:
        """A default allows the larger of an absolute and a relative gap, so either may match it."""
        metrics = [Metric("abs", default.quantity), Metric("rel", default.quantity)]
        for metric in metrics:
            rows = rows & ~bounds.at_most(default.limit, metric)
        for metric in metrics:
            for heir in bounds.budgets_on(rows, metric):
                self.inherited[heir].append(Budget(metric, default.limit))
