"""Two files under one tolerance for everything, as `compare` judges them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from parity_audit._core.findings import Finding, Severity
from parity_audit._core.jsonable import Json
from parity_audit._core.patterns import matching
from parity_audit._core.table import Mask
from parity_audit._core.words import budget_text, counted, gap_text, value_text
from parity_audit._engine.conclusions import same_signs, same_stars
from parity_audit._engine.gaps import Gaps, lacking, measure
from parity_audit._engine.module import respelling_remark
from parity_audit._engine.outcome import Cell, largest_cells
from parity_audit._engine.rounding import rounding_behind
from parity_audit._engine.rows import differences, joined_names
from parity_audit._join.advice import joining_advice, names_of
from parity_audit._join.pair import Pair
from parity_audit._registry.model import Metric, Policy

MOST_LISTED = 200


class Tolerance(NamedTuple):
    """A cell agrees when it is within either bound that is set."""

    relative: float | None
    absolute: float | None
    ignore: tuple[str, ...] = ()
    allow_missing: bool = False

    def __str__(self) -> str:
        bounds = {"relative": self.relative, "absolute": self.absolute}
        return " or ".join(f"{k} {budget_text(v)}" for k, v in bounds.items() if v is not None)


class QuantityDifference(NamedTuple):
    metric: Metric
    bound: str
    cells: int
    rounded: int
    misprinted: int
    """Within the tolerance, though the printed digits differ."""
    worst: Cell
    breaches: int
    listed: list[Cell]
    """The largest breaches, up to `MOST_LISTED`."""

    def to_dict(self) -> Json:
        return {
            "quantity": self.metric.quantity,
            "metric": str(self.metric),
            "cells": self.cells,
            "cells_rounded": self.rounded,
            "cells_over": self.breaches,
            "worst": self.worst.to_dict(),
            "differences": [cell.to_dict() for cell in self.listed],
        }


@dataclass
class FileDifference:
    name: str | None
    """The file's path within its folder, when folders are compared."""
    subject: str
    reference: str
    rows: int
    by_path: bool
    ignored_by: list[str]
    quantities: list[QuantityDifference] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)
    new: list[str] = field(default_factory=list)

    def report(self, code: str, severity: Severity, message: str) -> None:
        self.findings.append(Finding(code, severity, self.name, message.strip()))

    def to_dict(self) -> Json:
        return {
            "subject": self.subject,
            "reference": self.reference,
            "rows_compared": self.rows,
            "quantities": [each.to_dict() for each in self.quantities],
            "missing": self.missing,
            "new": self.new,
            "remarks": self.remarks,
        }


def judge_files(name: str | None, pair: Pair, tolerance: Tolerance) -> FileDifference:
    checked = ~pair.matching(tolerance.ignore)
    tables = pair.subject, pair.reference
    used = [
        pattern
        for pattern in tolerance.ignore
        if any(matching([pattern], table.names, pair.prefix).any() for table in tables)
    ]
    by_path = any(table.by_path for table in tables)
    result = FileDifference(
        name, pair.subject.source, pair.reference.source, int(checked.sum()), by_path, used
    )
    result.remarks += [respelling_remark(pair)] if pair.respelled else []
    for quantity in pair.quantities:
        if quantity != "stars":
            _judge_quantity(pair, quantity, checked, tolerance, result)
            _judge_holes(pair, quantity, checked, tolerance, result)
    _judge_unjoined(pair, tolerance, result)
    for code, severity, message in _changed_conclusions(pair, checked, by_path):
        result.report(code, severity, message)
    return result


def _judge_quantity(
    pair: Pair, quantity: str, checked: Mask, tolerance: Tolerance, result: FileDifference
) -> None:
    bounds = {
        Metric("rel", quantity): tolerance.relative,
        Metric("abs", quantity): tolerance.absolute,
    }
    if quantity == "n":
        bounds = {Metric("abs", quantity): 0}
    measured = [(measure(pair, m, Policy().zero), v) for m, v in bounds.items() if v is not None]
    gaps = measured[0][0]
    if not (rows := gaps.evidence & checked).any():
        return
    breaches = rows.copy()
    for each, bound in measured:
        breaches &= ~each.within(bound)
    listed = largest_cells(gaps, breaches, MOST_LISTED)
    misprinted = rows & ~breaches & ~gaps.rounded
    misprinted &= False if gaps.resolution is None else gaps.resolution > 0
    found = QuantityDifference(
        gaps.metric,
        "exact" if quantity == "n" else str(tolerance),
        int(rows.sum()),
        int((rows & gaps.rounded).sum()),
        int(misprinted.sum()),
        (listed or largest_cells(gaps, rows, 1))[0],
        int(breaches.sum()),
        listed,
    )
    result.quantities.append(found)
    if listed:
        result.report("over", "error", _breach_message(found, gaps, breaches))
    if found.misprinted:
        result.remarks.append(
            f"{quantity} is within the tolerance, but differs in the digits printed, for "
            f"{joined_names(pair, misprinted)}; --rel 0 would fail that"
        )


def _are_labels(cell: Cell) -> bool:
    return isinstance(cell.subject, str | bool) and isinstance(cell.reference, str | bool)


def _breach_message(found: QuantityDifference, gaps: Gaps, breaches: Mask) -> str:
    cause = rounding_behind(gaps, breaches)
    noun = found.metric.quantity
    if gaps.pair.subject.by_path:
        noun = {"estimate": "the value", "n": "an array's length"}.get(noun, noun)
    # Prose is infinitely far from other prose, and would always be the worst.
    worst = next((cell for cell in found.listed if not _are_labels(cell)), found.worst)
    size = "a label" if _are_labels(worst) else f"with a gap of {gap_text(worst.gap)}"
    return (
        f"{noun} differs in {found.breaches:,} of {counted(found.cells, 'row')} "
        f"({found.bound}); the worst is {worst.row}, {size} "
        f"({value_text(worst.subject)} against {value_text(worst.reference)}). "
        + (cause.advice("--rounded") if cause else "")
    )


def _judge_holes(
    pair: Pair, quantity: str, checked: Mask, tolerance: Tolerance, result: FileDifference
) -> None:
    ours_lack, theirs_lack = (rows & checked for rows in lacking(pair, quantity))
    for rows, table in ((ours_lack, pair.subject), (theirs_lack, pair.reference)):
        if not rows.any():
            continue
        noun = "value" if table.by_path else quantity
        message = f"{table.source} has no {noun} for {joined_names(pair, rows)}"
        if quantity == "estimate" and table is pair.subject and not tolerance.allow_missing:
            result.report("estimate_missing", "error", f"{message}, and the reference has one")
        elif quantity == "estimate" or pair.shared(quantity).any():
            result.report("value_missing", "warning", f"{message}, and the other file has one")
        else:
            result.remarks.append(f"{quantity} is not compared: {table.source} has none")


def _judge_unjoined(pair: Pair, tolerance: Tolerance, result: FileDifference) -> None:
    ours, theirs = pair.unjoined(tolerance.ignore)
    result.new = [pair.subject.names[row] for row in ours[:MOST_LISTED].tolist()]
    result.missing = [pair.reference.names[row] for row in theirs[:MOST_LISTED].tolist()]
    advice = joining_advice(pair, ours, theirs, flags=True)
    if len(ours):
        result.remarks.append(f"{counted(len(ours), 'new row')}: {names_of(pair.subject, ours)}")
    if len(theirs):
        rows = f"{counted(len(theirs), 'row')} of the reference"
        message = f"{pair.subject.source} lacks {rows}: {names_of(pair.reference, theirs)}"
        if tolerance.allow_missing:
            result.remarks.append(message)
        elif result.quantities:
            advice = advice or "If that is intended, use --allow-missing."
            result.report("row_missing", "error", f"{message}. {advice}")
    # Two sample sizes that agree say nothing about two fits.
    substance = [each for each in result.quantities if each.metric.quantity != "n"]
    if not (substance or (result.quantities and pair.quantities == ["n"])):
        lacks = f" The subject lacks {names_of(pair.reference, theirs)}." if len(theirs) else ""
        message = f"the files have nothing in common to compare.{lacks} {advice}"
        result.report("nothing_joined", "error", message)


def _changed_conclusions(
    pair: Pair, checked: Mask, by_path: bool
) -> Iterator[tuple[str, Severity, str]]:
    stars = same_stars(pair, (*Policy().stars, 0.001))
    if (rows := stars.differs & checked).any():
        # Printed stars are part of a table; stars that we derive from p are only a warning.
        printed = any(np.any(column.reported & rows) for column in pair.cells("stars"))
        message = f"significance stars change in {differences(pair, stars, rows)}"
        yield "stars_changed", "error" if printed else "warning", message
    signs = same_signs(pair)
    if (rows := signs.differs & checked).any():
        noun = "value" if by_path else "estimate"
        yield (
            "sign_changed",
            "warning",
            f"the {noun} changes sign in {differences(pair, signs, rows)}",
        )
