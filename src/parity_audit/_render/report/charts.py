"""The page's charts."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from parity_audit._budgets.budget import JudgedBudget
from parity_audit._core.words import budget_text, counted, gap_text
from parity_audit._registry.model import Policy
from parity_audit._render.phrases import observed_text
from parity_audit._render.report.assertions import SHARE, assertion_anchor
from parity_audit._render.report.axis import Axis
from parity_audit._render.report.budgets import budget_anchor
from parity_audit._render.report.plot import Plot, Point

if TYPE_CHECKING:
    from parity_audit._assertions.result import JudgedAssertion


def budget_chart(budgets: Sequence[JudgedBudget], policy: Policy) -> str:
    points = [_budget_point(position, judged) for position, judged in enumerate(budgets)]
    values = [*(point.y for point in points), policy.floor]
    # Both axes span the budgets, so that the line on which they equal the gaps is in view.
    gaps = [*(point.x for point in points), *filter(None, values)]
    plot = Plot(Axis("Worst gap", gaps, lacking="no cell"), Axis("Budget", values))

    def diagonal(margin: float) -> str:
        shift = math.log10(margin)
        ends = (plot.corner(power - shift, power) for power in (plot.up.low, plot.up.high))
        return "M" + "L".join(ends)

    guides = [
        ("breach", f"{diagonal(1)}H100V100z"),
        ("limit", diagonal(1)),
        ("trigger", diagonal(policy.trigger)),
    ]
    caption = (
        "A budget in the shaded part is exceeded. One to the left of the dashed line is over "
        f"{budget_text(policy.trigger)} times its gap."
    )
    if policy.floor:
        guides.append(("floor", plot.level(policy.floor)))
        caption += f" None is tightened below the dotted line, at {budget_text(policy.floor)}."
    return plot.html(points, guides, caption)


def _budget_point(position: int, judged: JudgedBudget) -> Point:
    tooltip = (
        f"{judged.module} {judged.label}: {judged.status}, "
        f"budget {budget_text(judged.budget.value)}, gap {observed_text(judged)}"
    )
    return Point(
        x=judged.observed,
        y=judged.budget.value,
        status=judged.status,
        anchor=budget_anchor(position),
        tooltip=tooltip,
        name=judged.module if judged.breaches else None,
    )


def assertion_chart(assertions: Sequence["JudgedAssertion"], policy: Policy) -> str:
    points = [
        _assertion_point(position, judged)
        for position, judged in enumerate(assertions)
        if judged.share is not None
    ]
    loose_below = 1 / policy.trigger
    tolerances = [*(point.x for point in points), policy.floor]
    shares = [*(point.y for point in points), loose_below, 1]
    across = Axis("Tolerance", tolerances, powers=(-16, 1))
    plot = Plot(across, Axis("Share", shares, powers=(-12, 0)))
    guides = [("limit", plot.level(1)), ("trigger", plot.level(loose_below))]
    trigger = budget_text(policy.trigger)
    caption = f"{SHARE} One below the dashed line allows over {trigger} times its gap."
    if policy.floor:
        guides.append(("floor", f"M{across.at(policy.floor):.2f} 0V100"))
        caption += f" None is tightened past the dotted line, at {budget_text(policy.floor)}."
    unmeasured = len(assertions) - len(points)
    if unmeasured:
        caption += f" Not shown: {counted(unmeasured, 'assertion')} with no recorded share."
    return plot.html(points, guides, caption)


def _assertion_point(position: int, judged: "JudgedAssertion") -> Point:
    tooltip = f"{judged.place}: {judged.tolerance_text}, share {gap_text(judged.share)}"
    return Point(
        x=judged.width,
        y=judged.share,
        status=judged.status,
        anchor=assertion_anchor(position),
        tooltip=tooltip,
    )
