"""What helps to weigh a gap without explaining it."""

from collections.abc import Iterator

import numpy as np

from parity_audit._core.table import Floats, Positions
from parity_audit._core.words import counted, gap_text
from parity_audit._explain.blurred import Blurred
from parity_audit._explain.comparison import VISIBLE, Comparison, Quantity, blurred_column
from parity_audit._explain.hypothesis import Hypothesis
from parity_audit._join.pair import Pair

_SMALL_Z = 0.25
_MOST_LEAN = 0.6
_FEWEST_SCATTERED = 3


class ThirdSide:
    """Another reference's values of one quantity, in the rows of this comparison."""

    def __init__(self, quantity: Quantity, other: Pair) -> None:
        self._quantity = quantity
        self._side = other.side
        theirs = blurred_column(other.reference, quantity.name).take(other.reference_rows)
        length = max(len(other.subject), len(quantity.pair.subject))
        by_subject_row = Blurred(np.full(length, np.nan), np.zeros(length))
        by_subject_row.values[other.subject_rows] = theirs.values
        by_subject_row.blur[other.subject_rows] = theirs.blur
        self._numbers = by_subject_row.take(quantity.pair.subject_rows)

    def agreement(self, rows: Positions) -> Hypothesis | None:
        """If it takes our part, or theirs, in every one of the rows that it has."""
        shared = rows[self._numbers.take(rows).known]
        if not len(shared):
            return None
        third, side = self._numbers.take(shared), self._quantity.side
        ours, theirs = self._quantity.values(shared)
        gap = np.abs(ours - theirs)
        if _takes_part(third, ours, gap):
            code, summary, agreed = "other_reference_agrees", f"{self._side} agrees with us", ours
            advice = f"So the cause may lie in a default or convention of {side}."
        elif _takes_part(third, theirs, gap):
            code, summary, agreed = "references_agree", f"{self._side} agrees with {side}", theirs
            advice = "Two references stand against us, so look at our side first."
        else:
            return None
        worst = float(np.nan_to_num(np.abs(third.values - agreed) / third.size).max())
        return Hypothesis(
            code=code,
            kind="context",
            cells={self._quantity.name: shared},
            summary=summary,
            evidence=f"That holds, to {gap_text(worst)}, in {counted(len(shared), 'row')} where "
            f"{side}'s {self._quantity.noun} differ from ours.",
            advice=advice,
            details={"other_side": self._side},
        )


def _takes_part(third: Blurred, values: Floats, gap: Floats) -> bool:
    near = np.maximum(np.minimum(10 * VISIBLE * np.abs(values), gap / 100), third.blur)
    return bool(((np.abs(third.values - values) <= near) & (near < gap / 10)).all())


def small_beside_error(comparison: Comparison, rows: Positions) -> Iterator[Hypothesis]:
    """For estimates that have no cause."""
    estimates = comparison["estimate"]
    ours, theirs = estimates.values(rows)
    combined = np.hypot(*comparison["se"].values(rows))
    shifts = (theirs - ours) / combined
    largest = float(np.abs(shifts).max(initial=0))
    if not (len(rows) and np.isfinite(combined).all() and largest <= _SMALL_Z):
        return
    verdict = "is small"
    advice = "It does not scatter over the rows as chance would, so look for a cause."
    if len(rows) < _FEWEST_SCATTERED:
        advice = "So few rows cannot show whether it is chance or has a cause."
    elif 2 * len(rows) > estimates.row_count and _scatters(shifts, ours):
        verdict = "may be noise"
        advice = (
            "If the method draws random numbers, bound z_est instead; if it iterates, tighten "
            "each side's stopping rule."
        )
    yield Hypothesis(
        code="small_beside_se",
        kind="context",
        cells={"estimate": rows},
        summary=f"the gap to {comparison.side} {verdict}: at most {gap_text(largest)} of the "
        "combined standard error",
        evidence=f"That holds in {estimates.share(rows)}. It shows that the gap matters little "
        "for inference, and does not show its cause.",
        advice=advice,
        details={"z": largest, "scattered": verdict == "may be noise"},
    )


def _scatters(shifts: Floats, estimates: Floats) -> bool:
    """Whether the gaps lean neither up or down, nor toward zero or away from it."""
    leans = (abs(float(each.sum())) for each in (shifts, shifts * np.sign(estimates)))
    # The more rows there are, the less chance can lean.
    most = min(_MOST_LEAN, 3 / np.sqrt(len(shifts)))
    return bool(max(leans) <= most * np.abs(shifts).sum())
