"""Sentences about broken rules, other than budgets."""

import numpy as np

from parity_audit._core.table import Mask
from parity_audit._core.words import budget_text, counted, gap_text, listed
from parity_audit._engine.evaluate import HiddenBreach
from parity_audit._engine.gaps import Gaps
from parity_audit._engine.outcome import Cell, Outcome, largest_cells
from parity_audit._engine.rounding import rounding_behind
from parity_audit._registry.model import Metric
from parity_audit._render.sentences.values import both_values, cells_text, cuts_text
from parity_audit._rules.rule import Rule, SameBand, Within

_MOST_EXAMPLES = 2
_MOST_SEARCHED = 200
_NESTED_NOUNS = {"estimate": "the value", "n": "an array's length"}


def about_breach(outcome: Outcome) -> str:
    rule, side = outcome.rule, outcome.pair.side
    if rule.code == "over" and outcome.gaps:
        return _over_tolerance(outcome, outcome.gaps)
    rows = _examples(outcome, outcome.broken)
    if isinstance(rule, SameBand):
        cuts = f"cuts at {cuts_text(rule.bands)}"
        return f"{rule.quantity} leads to another conclusion than {side}'s ({cuts}) in {rows}"
    if rule.code == "stars_changed":
        return f"significance stars change in {rows}"
    if rule.code == "sign_changed":
        noun = "value" if outcome.pair.subject.by_path else "estimate"
        return f"the {noun} changes sign in {rows}"
    return f"{rule.quantity} differs from {side} in {rows}"


def about_hidden_breach(breach: HiddenBreach) -> str:
    outcome, quantity = breach.outcome, breach.outcome.rule.quantity
    setting = f"{Metric('abs', quantity)} for these rows"
    if breach.rules.occasion.takes_flags:
        setting = "--abs"
    return (
        f"{quantity} is over its relative tolerance in {_examples(outcome, breach.rows)}. The "
        f"reference is within {budget_text(breach.rules.zero)} of zero, but nothing shows that to "
        f"be noise. If it is, use {setting}."
    )


def tolerance_text(relative: float | None, absolute: float | None) -> str:
    bounds = {"relative": relative, "absolute": absolute}
    return " or ".join(f"{k} {budget_text(v)}" for k, v in bounds.items() if v is not None)


def _bound_text(rule: Rule) -> str:
    if not isinstance(rule, Within):
        return "exact"
    return tolerance_text(rule.limit if rule.metric.kind == "rel" else None, rule.or_absolute)


def _examples(outcome: Outcome, rows: Mask) -> str:
    """How many rows there are, and the first of them with each side's value."""
    positions = np.flatnonzero(rows)
    examples = (
        f"{outcome.pair.name(row)} {' against '.join(both_values(outcome, row))}"
        for row in positions[:_MOST_EXAMPLES].tolist()
    )
    return f"{counted(len(positions), 'row')}: {listed(examples, len(positions), _MOST_EXAMPLES)}"


def _over_tolerance(outcome: Outcome, gaps: Gaps) -> str:
    noun = outcome.rule.quantity
    if outcome.pair.subject.by_path:
        noun = _NESTED_NOUNS.get(noun, noun)
    cells = largest_cells(gaps, gaps.gap, outcome.broken, _MOST_SEARCHED)
    # Prose is infinitely far from other prose, and would always be the worst.
    worst = next((cell for cell in cells if not _are_labels(cell)), cells[0])
    size = "a label" if _are_labels(worst) else f"with a gap of {gap_text(worst.gap)}"
    rows = f"{int(outcome.broken.sum()):,} of {counted(int(outcome.evidence.sum()), 'row')}"
    words = (
        f"{noun} differs in {rows} ({_bound_text(outcome.rule)}); the worst is {worst.row}, {size} "
        f"({' against '.join(cells_text(outcome.pair, outcome.rule.quantity, worst.position))})."
    )
    cause = rounding_behind(gaps, outcome.broken)
    if cause is None:
        return words
    return (
        f"{words} {cause.table.source} seems to have lost digits ({cause.suspicion.cause}). "
        f"{cause.suspicion.fix}, or accept the digits saved with --rounded."
    )


def _are_labels(cell: Cell) -> bool:
    return isinstance(cell.subject, str | bool) and isinstance(cell.reference, str | bool)
