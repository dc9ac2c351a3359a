"""The tables of budgets and of rows, which several documents share."""

from collections.abc import Iterator, Sequence

from parity_audit._budgets.budget import JudgedBudget
from parity_audit._budgets.listing import listings as listings_of
from parity_audit._budgets.module import JudgedModule
from parity_audit._commands.audit_result import Audit
from parity_audit._core.words import budget_text, counted, gap_text
from parity_audit._render.markdown import Block, Bullets, Grid, Paragraph
from parity_audit._render.phrases import brief
from parity_audit._render.sentences.remarks import module_remarks
from parity_audit._tolerances.rule import NEEDS_REASON

_MOST_ROWS = 100
ROWS_LEGEND = "Values are shown to ten digits; gaps are computed from all the digits saved."


GRADES = (
    "Grade A: the sides compute different, documented quantities. Grade B: like for like, with "
    "numerical or Monte Carlo noise. Grade C: not yet justified."
)


def graded_grid(audit: Audit) -> Grid:
    """The budgets that have a grade or a reason, or are large enough to need one."""
    graded = [
        each
        for each in audit.budgets
        if each.budget.grade or each.budget.reason or each.budget.value >= NEEDS_REASON
    ]
    return budget_grid(audit, graded, reasons=True)


def budget_grid(audit: Audit, budgets: Sequence[JudgedBudget], *, reasons: bool) -> Grid:
    sides = [side.name for side in audit.registry.references]
    numeric = ["Budget", *(f"Gap to {side}" for side in sides), "Margin"]
    rows = [
        [
            each.module,
            each.label,
            budget_text(each.budget.value),
            *(gap_text(each.by_side[side]) if side in each.by_side else "" for side in sides),
            "" if each.margin is None else gap_text(each.margin),
            each.status + ", frozen" * each.budget.frozen,
            each.budget.grade or "",
            _reason(each) if reasons else each.tier,
        ]
        for each in budgets
    ]
    last = "Reason" if reasons else "Tier"
    return Grid(["Module", "Metric", *numeric, "Status", "Grade", last], rows, numeric)


def _reason(judged: JudgedBudget) -> str:
    reason = judged.budget.reason or "None given."
    return f"{reason.rstrip('.')}. Possible cause: {judged.hint}." if judged.hint else reason


def module_title(judged: JudgedModule) -> str:
    return f"{judged.name}: {judged.verdict}"


def module_rows(audit: Audit, judged: JudgedModule) -> Iterator[Block]:
    module, listings = judged.module, list(listings_of(judged, _MOST_ROWS))
    notes = [module.about] if module.about else []
    notes += [f"Must be equal: {', '.join(module.exact)}"] if module.exact else []
    notes += [
        f"Must fall in the same band: {each.quantity} of {' '.join(each.rows) or 'all rows'}, "
        f"with cuts at {', '.join(map(budget_text, each.cuts))}"
        for each in module.bands
    ]
    if notes := notes + module_remarks(judged):
        yield Bullets(notes)
    rows = [
        (
            cell.row,
            cell.side,
            str(each.metric),
            brief(cell.subject),
            brief(cell.reference),
            gap_text(cell.gap),
            budget_text(each.budget.budget.value) if each.budget else "",
            status,
        )
        for each in listings
        for cell, status in each.cells
    ]
    header = ("Row", "Side", "Metric", "Subject", "Reference", "Gap", "Budget", "Status")
    yield Grid(header, sorted(rows), header[3:7]) if rows else Paragraph("No value was compared.")
    if omitted := sum(each.omitted for each in listings):
        yield Paragraph(f"Left out for their smaller gaps: {counted(omitted, 'cell')}.")
