"""Two versions of a module's claims, compared by what they demand of each cell."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from parity_audit._core.patterns import matching
from parity_audit._core.table import Mask
from parity_audit._core.words import budget_text
from parity_audit._loosening.record import Loosening
from parity_audit._registry.model import Budget, Metric, Module, Override
from parity_audit._rules.scope import Scope

_Slot = tuple[Metric, str | None, frozenset[str]]


def _slot(budget: Budget, override: Override | None) -> _Slot:
    side, rows = (override.side, override.rows) if override else (None, ())
    return budget.metric, side, frozenset(rows)


def _label(budget: Budget, override: Override | None) -> str:
    return f"{budget.metric}" + (f" ({override.scope})" if override else "")


def changed_value(
    module: str, label: str, before: Sequence[Budget], now: Budget, same_slot: Budget | None
) -> Loosening | None:
    """`before` are the budgets whose cells `now` has; `same_slot` is the one it was written as."""
    raised = [each.value for each in before if now.value > each.value]
    thawed = [e.value for e in before if e.frozen and (now.value != e.value or not now.frozen)]
    if not raised and not thawed:
        return None
    previous = min(raised or thawed)
    values = f"from {budget_text(previous)} to {budget_text(now.value)}"
    frozen_words = (
        "is no longer frozen" if previous == now.value else f"was frozen, and went {values}"
    )
    change = f"{module}: {label} {f'raised {values}' if raised else frozen_words}"
    note = now.loosened
    # A note that was already there was written for an earlier rise.
    fresh = note and note.previous == previous and not (same_slot and same_slot.loosened == note)
    return Loosening(change, module, now.place, previous, note.reason if note and fresh else None)


class ClaimsComparison:
    """`names` holds, for each reference side, the rows on which the claims are compared."""

    def __init__(self, old: Module, new: Module, names: dict[str, Sequence[str]]) -> None:
        self.old, self.new, self.names = old, new, names
        self.scopes = {
            side: tuple(
                Scope(m, side, len(rows), partial(matching, names=rows)) for m in (old, new)
            )
            for side, rows in names.items()
        }

    def _found(self, change: str) -> Loosening:
        return Loosening(f"{self.new.name}: {change}", self.new.name, self.new.place)

    def loosenings(self) -> Iterator[Loosening]:
        yield from self._budgets()
        yield from self._ignores()
        yield from self._bands()
        for quantity in self.old.exact:
            if quantity not in self.new.exact:
                yield self._found(f"{quantity} dropped from exact")

    def _budgets(self) -> Iterator[Loosening]:
        old_slots = {_slot(*each): each[0] for each in self.old.all_budgets()}
        new_slots = {_slot(*each): each[0] for each in self.new.all_budgets()}
        inherited: dict[Budget, list[Budget]] = {}
        for budget, override in self.old.all_budgets():
            heirs, had_cells, orphaned = self._heirs(budget, override)
            if successor := new_slots.get(_slot(budget, override)):
                heirs.add(successor)
            for heir in heirs:
                inherited.setdefault(heir, []).append(budget)
            what = f"{_label(budget, override)} = {budget_text(budget.value)}"
            if not successor and (orphaned or not had_cells or budget.frozen):
                yield self._found(f"{what} removed")
            elif orphaned:
                yield self._found(f"{what} no longer bounds {orphaned}")
        for budget, override in self.new.all_budgets():
            label, same_slot = _label(budget, override), old_slots.get(_slot(budget, override))
            before = inherited.get(budget, [])
            if found := changed_value(self.new.name, label, before, budget, same_slot):
                yield found

    def _heirs(self, budget: Budget, override: Override | None) -> tuple[set[Budget], bool, str]:
        """The budgets that now have its cells, whether it had any, and those left unbounded."""
        heirs, had_cells, orphaned = set(), False, []
        for side, (old_scope, new_scope) in self.scopes.items():
            rows = old_scope.rows_of(budget, override)
            had_cells |= bool(rows.any())
            left = rows & new_scope.checked
            for candidate, its_override in self.new.all_budgets():
                taken = rows & new_scope.rows_of(candidate, its_override)
                if candidate.metric == budget.metric and taken.any():
                    heirs.add(candidate)
                    left &= ~taken
            if left.any():
                orphaned.append(f"{self._rows(side, left)} on side {side}")
        return heirs, had_cells, "; ".join(orphaned)

    def _rows(self, side: str, rows: Mask) -> str:
        names = sorted(self.names[side][row] for row in np.flatnonzero(rows).tolist())
        return names[0] + (f" and {len(names) - 1:,} more" if len(names) > 1 else "")

    def _ignores(self) -> Iterator[Loosening]:
        known = {(each.side, frozenset(each.rows)) for each in self.old.overrides if each.ignore}
        for override in self.new.overrides:
            if override.ignore and (override.side, frozenset(override.rows)) not in known:
                taken = [
                    (new_scope.overrides[override], old_scope.checked)
                    for old_scope, new_scope in self.scopes.values()
                    if override in new_scope.overrides
                ]
                # Only a respelling of rows that were all ignored before is no loosening.
                if any((a & b).any() for a, b in taken) or not any(a.any() for a, _ in taken):
                    yield self._found(f"ignores {override.scope}")._replace(place=override.place)

    def _bands(self) -> Iterator[Loosening]:
        names = sorted({name for rows in self.names.values() for name in rows})
        for bands in self.old.bands:
            for cut in bands.cuts:
                keeping = [
                    b for b in self.new.bands if b.quantity == bands.quantity and cut in b.cuts
                ]
                kept = matching([p for each in keeping for p in each.rows or ("*",)], names)
                if not keeping or (matching(bands.rows or ("*",), names) & ~kept).any():
                    rows = f" for rows {' '.join(bands.rows)}" if bands.rows else ""
                    yield self._found(f"cut {budget_text(cut)} on {bands.quantity} dropped{rows}")

    def narrowed_headline(self) -> Iterator[Loosening]:
        """Under `gate = "headline"`, a module without a headline is gated whole."""
        before, now = self.old.headline, self.new.headline
        if not now:
            return
        rows, metric = (before.rows, before.metric) if before else ((), None)
        names = [name for rows in self.names.values() for name in rows]
        lost = matching(rows or ("*",), names) & ~matching(now.rows or ("*",), names)
        if lost.any() or now.metric not in (None, metric):
            scope = " ".join([*now.rows, *([f"in {now.metric}"] if now.metric else [])])
            yield self._found(f"headline narrowed to {scope}")._replace(place=now.place)
