"""Which cause accounts for which cell."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from parity_audit._core.table import Positions
from parity_audit._explain.hypothesis import Cause, Hypothesis

# Any other owner of a cell is the number of its cause.
_AGREES, _SET_ASIDE, _OPEN = -3, -2, -1


class Ledger:
    """A cell goes to the first hypothesis that claims it."""

    def __init__(self, differing: dict[str, Positions], row_count: int) -> None:
        self.differing = differing
        self.causes: list[Cause] = []
        self._numbers: dict[tuple[str, str], int] = {}
        self._owners = {quantity: np.full(row_count, _AGREES, np.int32) for quantity in differing}
        for quantity, rows in differing.items():
            self._owners[quantity][rows] = _OPEN

    def left(self, quantity: str, among: Positions | None = None) -> Positions:
        """The rows that differ, and have no cause yet."""
        if quantity not in self._owners:
            return np.empty(0, np.intp)
        rows = self.differing[quantity] if among is None else among
        return rows.compress(self._owners[quantity][rows] == _OPEN)

    def set_aside(self, quantity: str, rows: Positions) -> None:
        """Keeps open cells from the detectors, since their gap is only that of another cell."""
        if quantity in self._owners:
            self._owners[quantity][self.left(quantity, rows)] = _SET_ASIDE

    def reopen(self) -> None:
        for owners in self._owners.values():
            owners[owners == _SET_ASIDE] = _OPEN

    @property
    def is_settled(self) -> bool:
        return not any(_OPEN in owners for owners in self._owners.values())

    def differing_among(self, quantity: str, rows: Positions) -> Positions:
        return rows.compress(self._owners[quantity][rows] != _AGREES)

    def by_cause(self, quantity: str, rows: Positions) -> dict[Cause, Positions]:
        """Those of the rows that have a cause."""
        if quantity not in self._owners:
            return {}
        owners = self._owners[quantity][rows]
        rows, owners = rows[owners >= 0], owners[owners >= 0]
        order = np.argsort(owners, kind="stable")
        rows, owners = rows[order], owners[order]
        starts = np.flatnonzero(np.diff(owners, prepend=_OPEN))
        groups = zip(owners[starts].tolist(), np.split(rows, starts[1:]), strict=False)
        return {self.causes[number]: group for number, group in groups}

    def enter(self, hypotheses: Iterable[Hypothesis]) -> None:
        """One is dropped if another cause already has a cell that is meant to show it."""
        for hypothesis in hypotheses:
            quantity, rows = next(iter(hypothesis.cells.items()))
            if not self.by_cause(quantity, rows):
                self._enter(hypothesis)

    def _enter(self, hypothesis: Hypothesis) -> None:
        cells = {name: self.left(name, rows) for name, rows in hypothesis.cells.items()}
        cells = {name: rows for name, rows in cells.items() if len(rows)}
        if not cells:
            return
        number = self._numbers.setdefault(_identity(hypothesis), len(self.causes))
        if number == len(self.causes):
            self.causes.append(Cause([]))
        self.causes[number].parts.append(replace(hypothesis, cells=cells))
        for name, rows in cells.items():
            self._owners[name][rows] = number


def grouped(hypotheses: Sequence[Hypothesis]) -> list[Cause]:
    """For hypotheses that claim no cell, and so may share some."""
    causes: dict[tuple[str, str], Cause] = {}
    for hypothesis in hypotheses:
        causes.setdefault(_identity(hypothesis), Cause([])).parts.append(hypothesis)
    return list(causes.values())


def _identity(hypothesis: Hypothesis) -> tuple[str, str]:
    return hypothesis.code, hypothesis.mechanism or hypothesis.summary
