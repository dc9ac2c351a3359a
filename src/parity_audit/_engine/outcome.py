"""What judging a module yields."""

import math
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from parity_audit._core.findings import Finding, place_json
from parity_audit._core.jsonable import Json, cell_json, finite
from parity_audit._core.table import Mask, Value
from parity_audit._engine.gaps import Gaps
from parity_audit._join.pair import Pair
from parity_audit._registry.model import Budget, Module, Override
from parity_audit._tolerances.rule import tier_of

Status = Literal["over", "loose", "vacuous", "sentinel", "ok"]

MOST_TIES = 2_000


class Cell(NamedTuple):
    """One quantity of one row against one reference."""

    side: str
    row: str
    subject: Value
    reference: Value
    gap: float

    def to_dict(self) -> Json:
        values = {"subject": cell_json(self.subject), "reference": cell_json(self.reference)}
        return {"side": self.side, "row": self.row, **values, "gap": cell_json(self.gap)}


def largest_cells(gaps: Gaps, rows: Mask, most: int) -> list[Cell]:
    """The rows with the largest gaps. Ties go by name, so that row order does not matter."""
    pair, positions = gaps.pair, np.flatnonzero(rows)
    sizes = gaps.visible[positions]
    if len(positions) > most:
        least = sizes.max() if most == 1 else np.partition(sizes, -most)[-most]
        kept = np.append(np.flatnonzero(sizes > least), np.flatnonzero(sizes == least)[:MOST_TIES])
        positions, sizes = positions[kept], sizes[kept]
    ranked = sorted(
        (-size, pair.name(row), row)
        for size, row in zip(sizes.tolist(), positions.tolist(), strict=True)
    )
    ours, theirs = pair.cells(gaps.metric.quantity)
    return [
        Cell(pair.side, name, ours.cell(row), theirs.cell(row), -negated)
        for negated, name, row in ranked[:most]
    ]


class Coverage(NamedTuple):
    """The joined rows of one pair that a budget bounds."""

    gaps: Gaps
    rows: Mask


@dataclass(eq=False)
class JudgedBudget:
    module: str
    budget: Budget
    override: Override | None
    coverage: list[Coverage]
    status: Status = "sentinel"
    cells: int = 0
    """How many cells exercise it."""
    breaches: int = 0
    gated: bool = False
    """Whether a breach is an error rather than a warning."""
    worst: Cell | None = None
    by_side: dict[str, float] = field(default_factory=dict)
    rounded: int = 0
    """How many cells agree only to the digits printed."""
    proposed: float | None = None
    hint: str | None = None
    """The likely cause of a breach, in a line."""

    @property
    def observed(self) -> float | None:
        return self.worst.gap if self.worst else None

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
        """The metric, and the override's scope where it belongs to one."""
        return f"{self.budget.metric}" + (f" ({self.override.scope})" if self.override else "")

    def to_dict(self) -> Json:
        budget, override = self.budget, self.override
        return {
            "module": self.module,
            "metric": str(budget.metric),
            "value": budget.value,
            "observed": finite(self.observed),
            "margin": finite(self.margin),
            "status": self.status,
            "proposed": self.proposed,
            "tier": self.tier,
            "grade": budget.grade,
            "reason": budget.reason,
            "frozen": budget.frozen,
            "side": override.side if override else None,
            "rows": list(override.rows) if override else [],
            "cells": self.cells,
            "cells_over": self.breaches,
            "cells_rounded": self.rounded,
            "observed_by_side": {side: finite(gap) for side, gap in self.by_side.items()},
            "worst": self.worst.to_dict() if self.worst else None,
            "hint": self.hint,
            **place_json(budget.place),
        }


@dataclass(eq=False)
class JudgedModule:
    module: Module
    pairs: list[Pair]
    budgets: list[JudgedBudget]
    findings: list[Finding]
    remarks: list[str]
    absent_sides: list[str]
    """The optional sides that have no file for this module."""
    obstacles: list[Finding]
    """The findings that say its evidence is missing or unusable; with any, nothing is tightened."""

    @property
    def name(self) -> str:
        return self.module.name

    @property
    def tier(self) -> str | None:
        """That of its loosest own estimate budget, or failing that of what bounds it instead."""
        estimates = [each for each in self.budgets if each.budget.metric.quantity == "estimate"]
        own = [each for each in estimates if not each.override]
        if not any(each.cells for each in own):
            own = [each for each in estimates if each.cells] or own
        deciding = own or self.budgets
        return tier_of(max(each.budget.value for each in deciding)) if deciding else None

    @property
    def verdict(self) -> str:
        if any(finding.severity == "error" for finding in self.findings):
            return "fail"
        return "gap" if self.tier == "methodological" else "pass"

    def to_dict(self) -> Json:
        return {
            "name": self.name,
            "verdict": self.verdict,
            "tier": self.tier,
            "about": self.module.about,
            "rows_joined": {pair.side: len(pair) for pair in self.pairs},
            "absent_sides": self.absent_sides,
            "remarks": self.remarks,
        }
