"""What helps to weigh a gap without explaining it."""

from collections.abc import Iterator

import numpy as np

from parity_audit._core.table import Floats, Positions
from parity_audit._core.words import counted, gap_text
from parity_audit._explain.case import VISIBLE, Case
from parity_audit._explain.hypothesis import Hypothesis
from parity_audit._join.pair import Pair

SMALL_Z = 0.25


def other_references(case: Case, rows: Positions) -> Iterator[Hypothesis]:
    """A third side that takes our part, or theirs, in every row that it has."""
    ours, theirs = case.values(rows)
    for other in case.others:
        third, rounding = _values_of(other, case, rows)
        if not (known := np.isfinite(third)).any():
            continue
        gap, count = np.abs(ours - theirs), int(np.count_nonzero(known))
        where = f"{count:,} of the {counted(len(rows), 'row')}"
        where = "every row" if count == len(rows) else where
        for values in (ours, theirs):
            distance = np.abs(third - values)
            near = np.maximum(np.minimum(10 * VISIBLE * np.abs(values), gap / 100), rounding)
            if not ((distance <= near) & (near < gap / 10))[known].all():
                continue
            worst = gap_text(float(np.nan_to_num(distance / np.abs(third))[known].max()))
            evidence = f"That holds, to {worst}, in {where} where {case.side} differs from us."
            if values is ours:
                code, summary = "other_reference_agrees", f"{other.side} agrees with us"
                advice = f"So the cause may lie in a default or convention of {case.side}."
            else:
                code, summary = "references_agree", f"{other.side} agrees with {case.side}"
                advice = "Two references stand against us, so look at our side first."
            details = {"other_side": other.side}
            yield Hypothesis(code, "context", rows[known], summary, evidence, advice, None, details)


def _values_of(other: Pair, case: Case, rows: Positions) -> tuple[Floats, Floats]:
    """Another reference's values in these rows, and their rounding."""
    column = other.cells(case.quantity)[1]
    values, rounding = np.full((2, max(len(other.subject), len(case.pair.subject))), np.nan)
    values[other.subject_rows] = np.where(column.reported, column.values, np.nan)
    rounding[other.subject_rows] = 0 if column.rounding is None else column.rounding
    wanted = case.pair.subject_rows[rows]
    return values[wanted], rounding[wanted]


def in_standard_errors(case: Case, rows: Positions) -> Floats:
    """Each gap over the combined standard error; NaN where there is none."""
    if case.quantity != "estimate":
        return np.full(len(rows), np.nan)
    ours, theirs = case.values(rows)
    combined = np.hypot(*case.values(rows, "se"))
    return np.where(np.isfinite(combined), np.abs(ours - theirs) / combined, np.nan)


def small_beside_error(case: Case, rows: Positions) -> Iterator[Hypothesis]:
    if len(rows) and (largest := float(in_standard_errors(case, rows).max())) <= SMALL_Z:
        yield Hypothesis(
            "small_beside_se",
            "context",
            rows,
            f"the gap to {case.side} may be noise: at most {gap_text(largest)} of the combined "
            "standard error",
            f"That holds in {case.share(rows)}. It shows that the gap matters little for "
            "inference, and does not show its cause.",
            "If the method draws random numbers, bound z_est instead; if it iterates, tighten "
            "each side's stopping rule.",
            details={"z": largest},
        )
