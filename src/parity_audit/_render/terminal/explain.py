"""One module: its rows, what the numbers suggest, and the override to paste."""

from collections.abc import Mapping

from parity_audit._budgets.listing import Listing
from parity_audit._commands.explain import ExplainedSide, Explanation
from parity_audit._core.table import Positions
from parity_audit._core.words import budget_text, counted, differing_texts, gap_text, series
from parity_audit._edit.registry_text import override_text
from parity_audit._engine.outcome import Cell
from parity_audit._explain.comparison import Comparison
from parity_audit._explain.hypothesis import Hypothesis
from parity_audit._render.phrases import brief, headline_text
from parity_audit._render.terminal.findings import show_findings, show_verdict
from parity_audit._render.terminal.screen import Screen

_SAME_TO_THE_EYE = 1e-9


def explain_screen(result: Explanation) -> Screen:
    screen, judged = Screen(), result.judged
    module = judged.module
    screen.text(f"{module.name}: {module.about}" if module.about else module.name, "bold", hang=2)
    if module.headline:
        screen.text(f"Headline: {headline_text(module.headline)}", hang=2)
    for listing in result.listings:
        _listing(screen, listing)
    for override in module.overrides:
        if override.ignore:
            screen.heading(f"Ignored: {override.scope}, at {override.place}")
            screen.text(override.ignore, indent=2)
    for severity in ("error", "warning"):
        others = (f for f in judged.findings if f.severity == severity and f.code != "over")
        show_findings(screen, others, everything=True)
    for side in result.sides:
        _suggestions(screen, side)
    _overrides(screen, result)
    over = counted(sum(budget.status == "over" for budget in judged.budgets), "budget")
    errors = counted(sum(finding.severity == "error" for finding in judged.findings), "error")
    show_verdict(screen, result.exit_code, f"{module.name} has {over} exceeded and {errors}.")
    return screen


def _listing(screen: Screen, listing: Listing) -> None:
    if listing.budget:
        budget = listing.budget.budget
        bound = f"budget {budget_text(budget.value)}, set at {budget.place}"
        screen.heading(f"{listing.budget.label} against {listing.side}: {bound}")
        if budget.reason:
            screen.text(f"Grade {budget.grade or 'none'}: {budget.reason}", "dim", indent=2, hang=2)
    else:
        screen.heading(f"{listing.metric} against {listing.side}: no budget")
    rows = [
        (cell.row, *_values(cell, status), gap_text(cell.gap), status)
        for cell, status in listing.cells
    ]
    styles = ["red" if status == "over" else "" for _, status in listing.cells]
    screen.table(("row", "ours", listing.side, "gap", "status"), rows, styles)
    if listing.omitted:
        rest = f"and {listing.omitted:,} with smaller gaps (--all lists them)"
        screen.text(rest, "dim", indent=2)


def _values(cell: Cell, status: str) -> tuple[str, str]:
    """To the digits that show the difference, unless it is float noise that breaks no budget."""
    ours, theirs = cell.subject, cell.reference
    if not (isinstance(ours, float) and isinstance(theirs, float)):
        return brief(ours), brief(theirs)
    if status != "over" and abs(ours - theirs) <= _SAME_TO_THE_EYE * abs(theirs):
        return differing_texts(theirs, theirs)
    return differing_texts(ours, theirs)


def _suggestions(screen: Screen, side: ExplainedSide) -> None:
    diagnosis = side.diagnosis
    comparison, unexplained = diagnosis.comparison, diagnosis.unexplained
    if not (diagnosis.causes or unexplained):
        return
    screen.heading(f"What the numbers suggest against {comparison.side}")
    for cause in diagnosis.causes:
        screen.text(f"maybe  {cause.lead.summary}.", "bold", indent=2, hang=7)
        _grounds(screen, cause.lead)
        screen.text(f"It explains {_cells_text(comparison, cause.cells)}.", "dim", indent=9)
    if unexplained:
        cells = _cells_text(comparison, unexplained)
        screen.text(f"No known cause fits {cells}.", indent=2, hang=2)
    for remark in diagnosis.context:
        screen.text(f"also   {remark.lead.summary}.", indent=2, hang=7)
        _grounds(screen, remark.lead)
    if side.remedies.withheld:
        metrics = series(map(str, side.remedies.withheld), "or")
        screen.text(
            f"No budget is offered for {metrics}: it would be 1 or more, which bounds nothing.",
            indent=2,
            hang=2,
        )


def _grounds(screen: Screen, hypothesis: Hypothesis) -> None:
    screen.text(f"{hypothesis.evidence} {hypothesis.advice or ''}", indent=9)


def _cells_text(comparison: Comparison, cells: Mapping[str, Positions]) -> str:
    """`se and t in all 3 rows; p in 2 of 3 rows: age, dose`."""
    by_rows: dict[str, list[str]] = {}
    for name, rows in cells.items():
        where = comparison[name].share(rows)
        if len(rows) < comparison[name].row_count:
            where += f": {comparison.names(rows)}"
        by_rows.setdefault(where, []).append(name)
    return "; ".join(f"{series(names)} in {where}" for where, names in by_rows.items())


def _overrides(screen: Screen, result: Explanation) -> None:
    remedies = [remedy for side in result.sides for remedy in side.remedies.overrides]
    if not remedies:
        return
    name, yaml_form = result.judged.name, result.registry.document.untyped
    where = f"under the `override` of {name} in" if yaml_form else "into"
    screen.heading(f"Once you have confirmed the cause, paste {where} {result.registry.label}")
    for remedy in remedies:
        screen.blank()
        if remedy.replaces:
            note = f"# Take these cells out of the override at {remedy.replaces.place}."
            screen.text(note, "dim")
        screen.verbatim(override_text(name, remedy.entry, yaml_form=yaml_form).rstrip(), "cyan")
    if any(remedy.loosens for remedy in remedies):
        screen.blank()
        screen.text("That loosens a claim, so `audit --against` will ask for a note.", "dim")
