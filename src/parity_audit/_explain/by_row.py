"""Degrees of freedom that differ from row to row."""

from collections.abc import Iterator

import numpy as np

from parity_audit._core.table import Positions
from parity_audit._explain.conventions import DISTRIBUTION_ADVICE, other_recipes
from parity_audit._explain.hypothesis import Cause, Hypothesis
from parity_audit._explain.inference import contrasts
from parity_audit._explain.model import Model

_MOST_ROWS_ALONE = 30


def degrees_by_row(model: Model, rows: Positions) -> Iterator[Hypothesis]:
    """As in a mixed model, where each coefficient has degrees of freedom of its own."""
    if not (0 < len(rows) <= _MOST_ROWS_ALONE and len(model.rows) > 1 and model.inputs_agree):
        return
    found = []
    for row in rows:
        alone = Model(model.comparison, np.array([row]))
        own = list(other_recipes(alone, contrasts(alone)))
        if [(each.code, each.grade) for each in own] != [("t_distribution", "A")]:
            return
        found += own
    ours, theirs = (
        _degrees_text([each.details[key] for each in found])
        for key in ("subject_df", "reference_df")
    )
    yield Hypothesis(
        code="t_distribution",
        kind="convention",
        cells=Cause(found).cells,
        summary=f"row by row, we seem to use {ours}, and {model.side} {theirs}",
        evidence="No one distribution fits every row. Degrees of freedom that go by the row are "
        "usual in mixed models: Satterthwaite's, Kenward and Roger's, or those of nlme.",
        advice=DISTRIBUTION_ADVICE,
        grade="A",
        reason=f"we use {ours}, and {model.side} {theirs}",
        details={"by_row": True},
    )


def _degrees_text(degrees: list[float | None]) -> str:
    finite = sorted({each for each in degrees if each is not None})
    if not finite:
        return "the normal distribution"
    amount = f"{finite[0]} to {finite[-1]}" if len(finite) > 1 else finite[0]
    return f"Student's t with {amount} degrees of freedom"
