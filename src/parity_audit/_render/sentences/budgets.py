"""Sentences about a module's budgets."""

from parity_audit._budgets.budget import JudgedBudget
from parity_audit._budgets.module import UnboundedEstimates
from parity_audit._core.words import budget_text, counted, gap_text
from parity_audit._render.sentences.values import cell_words, joined_names
from parity_audit._tolerances.rule import NEEDS_GRADE


def about_budget(code: str, judged: JudgedBudget) -> str:
    value = budget_text(judged.budget.value)
    if code == "over" and judged.worst:
        cells = f"{judged.breaches:,} of {counted(judged.cells, 'cell')}"
        worst = cell_words(judged.worst)
        return f"{judged.label} exceeds its budget of {value} in {cells}; the worst is {worst}"
    if code == "loose" and judged.proposed is not None:
        gap, proposed = gap_text(judged.observed), budget_text(judged.proposed)
        return f"{judged.label} is {value} over a gap of {gap}; the rule gives {proposed}"
    if code == "rounded":
        return (
            f"{judged.label} agrees to the digits printed, which cannot confirm a budget of "
            f"{value}: they show no gap below {gap_text(judged.hidden)}. Save more digits to "
            "confirm it."
        )
    endings = {
        "vacuous": " and bounds nothing: no number falls under it",
        "ungraded": f", and a budget of {NEEDS_GRADE} or more needs a grade and a reason",
        "no_reason": " and gives no reason",
    }
    return f"{judged.label} is {value}{endings[code]}"


def about_unbounded(estimates: UnboundedEstimates) -> str:
    pair = estimates.pair
    names = joined_names(pair, estimates.rows)
    words = f"no budget bounds the estimates of {names} against {pair.side}"
    if estimates.idle_z:
        return f"{words}: z_est needs a standard error on both sides. Save them, or use rel_est."
    return words
