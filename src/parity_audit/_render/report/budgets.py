"""The sections about budgets."""

from collections.abc import Sequence
from dataclasses import replace

from parity_audit._budgets.budget import JudgedBudget
from parity_audit._commands.audit_result import Audit
from parity_audit._core.words import budget_text, gap_text
from parity_audit._render.assessment import Assessment
from parity_audit._render.markdown import Grid
from parity_audit._render.phrases import observed_text
from parity_audit._render.report.section import Section, table_section
from parity_audit._tolerances.rule import NEEDS_REASON, TIERS

GRADES = (
    "Grade A: the sides compute different, documented quantities. Grade B: like for like, with "
    "numerical or Monte Carlo noise. Grade C: not yet justified."
)
_TIER_SIZES = {
    "machine": f"up to {budget_text(TIERS['machine'])}",
    "convention": f"up to {budget_text(TIERS['convention'])}",
    "methodological": f"above {budget_text(TIERS['convention'])}",
}


def budget_anchor(position: int) -> str:
    return f"budget-{position}"


def budget_grid(audit: Audit, budgets: Sequence[JudgedBudget]) -> Grid:
    """Each budget with its gap to every reference."""
    sides = [side.name for side in audit.registry.references]
    numeric = ["Budget", *(f"Gap to {side}" for side in sides), "Margin"]
    rows = [
        [
            *_identity(each),
            *(_optional(each.by_side.get(side)) for side in sides),
            _optional(each.margin),
            f"{each.status}, frozen" if each.budget.frozen else each.status,
            each.budget.grade or "",
        ]
        for each in budgets
    ]
    return Grid(["Module", "Metric", *numeric, "Status", "Grade"], rows, numeric)


def _identity(judged: JudgedBudget) -> tuple[str, str, str]:
    return judged.module, judged.label, budget_text(judged.budget.value)


def _optional(gap: float | None) -> str:
    return "" if gap is None else gap_text(gap)


def _with_column(grid: Grid, title: str, cells: Sequence[str]) -> Grid:
    rows = [[*row, cell] for row, cell in zip(grid.rows, cells, strict=True)]
    return replace(grid, header=[*grid.header, title], rows=rows)


def all_budgets(audit: Audit) -> Section:
    tiers = [each.tier for each in audit.budgets]
    grid = _with_column(budget_grid(audit, audit.budgets), "Tier", tiers)
    anchors = [budget_anchor(position) for position in range(len(audit.budgets))]
    lead = "The margin is the budget over its worst gap."
    return table_section("All budgets", lead, replace(grid, anchors=anchors))


def tiers(audit: Audit) -> Section:
    numeric = ("Modules", "Failing", "Budgets", "Exceeded")
    rows = []
    for tier, size in _TIER_SIZES.items():
        modules = [each for each in audit.modules if each.tier == tier]
        budgets = [each for each in audit.budgets if each.tier == tier]
        failing = sum(each.verdict == "fail" for each in modules)
        exceeded = sum(each.status == "over" for each in budgets)
        counts = len(modules), failing, len(budgets), exceeded
        rows.append((tier, size, *(f"{count:,}" for count in counts)))
    lead = "A tier is a class of budgets by size. A module is in the tier of its estimates' budget."
    return table_section(
        "Counts by tier", lead, Grid(("Tier", "Budget size", *numeric), rows, numeric)
    )


def graded(audit: Audit) -> Section:
    budgets = [
        each
        for each in audit.budgets
        if each.budget.grade or each.budget.reason or each.budget.value >= NEEDS_REASON
    ]
    lead = (
        "Every budget that has a grade or a reason, or needs one because it is "
        f"{budget_text(NEEDS_REASON)} or more. {GRADES} A possible cause is a hypothesis drawn "
        "from the numbers."
    )
    reasons = [_reason(each) for each in budgets]
    grid = _with_column(budget_grid(audit, budgets), "Reason", reasons)
    return table_section("Graded budgets", lead, grid)


def _reason(judged: JudgedBudget) -> str:
    reason = judged.budget.reason or "None given."
    return f"{reason.rstrip('.')}. Possible cause: {judged.hint}." if judged.hint else reason


def tightenings(audit: Audit) -> Section:
    policy = audit.registry.policy
    numeric = ("Budget", "Worst gap", "Proposed")
    rows = [
        (*_identity(each), observed_text(each), budget_text(each.proposed))
        for each in audit.budgets
        if each.proposed is not None
    ]
    lead = (
        f"A budget more than {budget_text(policy.trigger)} times its worst gap becomes "
        f"{budget_text(policy.target)} times that gap, rounded up to 1, 2 or 5 times a power of "
        f"ten, and at least {budget_text(policy.floor)}."
    )
    grid = Grid(("Module", "Metric", *numeric), rows, numeric)
    return table_section("Proposed tightenings", lead, grid)


def sentinels(audit: Audit) -> Section:
    rows = [_identity(each) for each in audit.budgets if each.status == "sentinel"]
    lead = (
        "No cell exercises these budgets, so they are no evidence of agreement. They are tight "
        "enough to trip if a row ever joins and differs."
    )
    return table_section("Sentinels", lead, Grid(("Module", "Metric", "Budget"), rows, ["Budget"]))


def weak_spots(assessment: Assessment) -> Section:
    numeric = ("Budget", "Worst gap")
    rows = [
        (*_identity(judged), observed_text(judged), "; ".join(why.values()))
        for judged, why in assessment.weak_spots
    ]
    grid = Grid(("Module", "Metric", *numeric, "Why it is weak"), rows, numeric)
    return table_section("Known weak spots", "These budgets show less than a pass suggests.", grid)
