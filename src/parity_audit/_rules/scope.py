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
        self.everything: Mask = np.ones(count, dtype=bool)
        self.overrides = {
            override: matching(override.rows) if override.rows else self.everything
            for override in module.overrides
            if override.side in (None, side)
        }
        self.checked = self.everything
        """The rows that no override ignores."""
        for override, rows in self.overrides.items():
            if override.ignore:
                self.checked = self.checked & ~rows

    @classmethod
    def of(cls, module: Module, pair: Pair) -> "Scope":
        return cls(module, pair.side, len(pair), pair.matching)

    @property
    def ignored_patterns(self) -> list[str]:
        return [p for each in self.overrides if each.ignore for p in each.rows or ("*",)]

    def claims(self, quantity: str) -> Iterator[tuple[Override, Mask]]:
        """The overrides that take cells of a quantity, with their rows."""
        for override, rows in self.overrides.items():
            if override.ignore or any(b.metric.quantity == quantity for b in override.budgets):
                yield override, rows

    def rows_of(self, budget: Budget, override: Override | None) -> Mask:
        if override:
            return self.overrides.get(override, ~self.everything)
        rows = self.everything
        for _, taken in self.claims(budget.metric.quantity):
            rows = rows & ~taken
        return rows
