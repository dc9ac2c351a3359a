"""Trying each hypothesis on the rows that the ones before it left."""

from typing import NamedTuple

import numpy as np

from parity_audit._budgets.budget import JudgedBudget
from parity_audit._budgets.module import JudgedModule
from parity_audit._core.table import Positions
from parity_audit._explain import context, inputs, ratio, slips
from parity_audit._explain.case import Case, cases_under
from parity_audit._explain.hypothesis import Hypothesis

# Faults come first, so that none is mistaken for something that a budget may cover.
_DETECTORS = (
    slips.not_numbers,
    inputs.lost_precision,
    slips.wrong_scales,
    slips.swapped_rows,
    inputs.near_zero,
    inputs.different_samples,
    ratio.constant_ratios,
)


class Diagnosis(NamedTuple):
    case: Case
    causes: list[Hypothesis]
    """No two of them share a row."""
    context: list[Hypothesis]
    unexplained: Positions


def diagnose(case: Case) -> Diagnosis:
    causes: list[Hypothesis] = []
    left = np.zeros(len(case.pair), dtype=bool)
    left[case.differing] = True
    with np.errstate(all="ignore"):
        for detector in _DETECTORS:
            for found in detector(case, np.flatnonzero(left)) if left.any() else ():
                causes.append(found)
                left[found.rows] = False
        unexplained = np.flatnonzero(left)
        remarks = [
            *context.other_references(case, case.differing),
            *context.small_beside_error(case, unexplained),
        ]
    return Diagnosis(case, causes, remarks, unexplained)


def hint_for(judged: JudgedModule, budget: JudgedBudget) -> str | None:
    """It speaks of the worst cell, since it is printed beside that cell's gap."""
    side = budget.worst and budget.worst.side
    case = next((each for each in cases_under(judged, budget) if each.side == side), None)
    if case is None or not len(rows := case.differing):
        return None
    gaps = budget.sides[judged.pairs.index(case.pair)].gaps
    sizes = np.where(gaps.rounded[rows], 0, gaps.gap[rows])
    diagnosis, worst = diagnose(case), case.largest(rows, sizes)
    parts = []
    for each in (*diagnosis.causes, *diagnosis.context):
        if worst in each.rows:
            partly = f" (in {len(each.rows):,} of the {len(rows):,} rows that differ)"
            parts.append(each.summary + (partly if len(each.rows) < len(rows) else ""))
            if len(parts) == 1 and "other_side" in each.details:
                suspect = "our" if each.code == "references_agree" else f"{case.side}'s"
                parts[0] += f", so the cause may lie on {suspect} side"
    return "; ".join(parts[:2]) or None
