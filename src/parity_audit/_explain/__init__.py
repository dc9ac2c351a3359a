"""What the numbers suggest about a gap. Nothing here changes a verdict."""

from parity_audit._budgets.budget import JudgedBudget
from parity_audit._budgets.module import JudgedModule
from parity_audit._tolerances.rule import NEEDS_REASON


def add_hints(judged: JudgedModule) -> None:
    """Give a likely cause, in a line, to each budget that is over or not yet justified."""
    wanting = [each for each in judged.budgets if _wants_hint(each)]
    if not wanting:
        return
    from parity_audit._explain.hint import Hints

    hints = Hints(judged)
    for each in wanting:
        each.hint = hints.for_budget(each)


def _wants_hint(judged: JudgedBudget) -> bool:
    unreasoned = (judged.observed or 0) >= NEEDS_REASON and not judged.budget.reason
    return judged.status == "over" or judged.budget.grade == "C" or unreasoned
