"""What the numbers suggest, and which cells it accounts for."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from parity_audit._core.jsonable import Json
from parity_audit._core.table import Positions

Kind = Literal["fault", "convention", "near_zero", "pattern", "context"]
"""A fault is mended and never budgeted. A pattern has no one cause. Context explains no row."""
Grade = Literal["A", "B", "C"]

_NOUNS = {
    "estimate": "estimates",
    "se": "standard errors",
    "t": "t statistics",
    "p": "p-values",
    "ci_lo": "lower interval ends",
    "ci_hi": "upper interval ends",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Hypothesis:
    code: str
    kind: Kind
    cells: Mapping[str, Positions]
    """The joined rows of each quantity. The first quantity is the one that shows the cause."""
    summary: str
    """One short line, without a full stop."""
    evidence: str
    advice: str | None = None
    grade: Grade | None = None
    """Of the override to offer. None if no budget should cover the gap."""
    reason: str = ""
    """Its words in the registry."""
    details: Json = field(default_factory=dict)
    mechanism: str | None = None
    """Equal in hypotheses that are one cause, although their summaries name other quantities."""


@dataclass(eq=False)
class Cause:
    """The hypotheses that say one thing, about any number of quantities."""

    parts: list[Hypothesis]

    @property
    def lead(self) -> Hypothesis:
        return self.parts[0]

    @property
    def cells(self) -> dict[str, Positions]:
        found: dict[str, list[Positions]] = {}
        for part in self.parts:
            for quantity, rows in part.cells.items():
                found.setdefault(quantity, []).append(rows)
        return {
            name: np.sort(np.concatenate(found[name]), kind="stable")
            for name in in_usual_order(found)
        }


def in_usual_order(quantities: Collection[str]) -> list[str]:
    """As the columns of a regression table."""
    return [name for name in dict.fromkeys((*_NOUNS, *quantities)) if name in quantities]


def noun_of(quantity: str) -> str:
    return _NOUNS.get(quantity, f"values of {quantity}")
