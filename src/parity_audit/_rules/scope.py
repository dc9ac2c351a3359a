"""Which of a module's budgets answers for which cell."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from parity_audit._core.table import Mask
from parity_audit._join.pair import Pair
from parity_audit._registry.model import Budget, Module, Override


class Scope:
    """A module's overrides, laid over some rows of one reference side."""

    def __init__(
        self, module: Module, side: str, count: int, matching: Callable[[Iterable[str]], Mask]
    ) -> None:
        self.module = module
        everything: Mask = np.ones(count, dtype=bool)
        self.overrides = {
            override: matching(override.rows) if override.rows else everything
            for override in module.overrides
            if override.side in (None, side)
        }
        self.checked = everything
        """The rows that no override ignores."""
        for override, rows in self.overrides.items():
            if override.ignore:
                self.checked = self.checked & ~rows

    @classmethod
    def of(cls, module: Module, pair: Pair) -> "Scope":
        return cls(module, pair.side, len(pair), pair.matching)

    @property
    def ignored_patterns(self) -> tuple[str, ...]:
        ignoring = [override for override in self.overrides if override.ignore]
        return tuple(pattern for override in ignoring for pattern in override.rows or ("*",))

    def claims(self, quantity: str) -> Iterator[tuple[Override, Mask]]:
        """The overrides that give a quantity a budget, with their rows. An `ignore` wins."""
        for override, rows in self.overrides.items():
            if any(budget.metric.quantity == quantity for budget in override.budgets):
                yield override, rows & self.checked

    def rows_of(self, budget: Budget, override: Override | None) -> Mask:
        if override is None:
            rows = self.checked
            for _, taken in self.claims(budget.metric.quantity):
                rows = rows & ~taken
            return rows
        if override not in self.overrides:  # it is about another side
            return np.zeros_like(self.checked)
        return self.overrides[override] & self.checked
