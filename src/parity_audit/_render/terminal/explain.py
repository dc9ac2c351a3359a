"""One module: its rows, what the numbers suggest, and the override to paste."""

from parity_audit._budgets.listing import Listing
from parity_audit._commands.explain import Explanation
from parity_audit._core.words import budget_text, counted, gap_text
from parity_audit._edit.registry_text import override_text
from parity_audit._explain.diagnose import Diagnosis
from parity_audit._render.phrases import brief, headline_text
from parity_audit._render.terminal.findings import show_findings, show_verdict
from parity_audit._render.terminal.screen import Screen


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
    for diagnosis in result.diagnoses:
        _diagnosis(screen, diagnosis)
    _remedies(screen, result)
    over = counted(sum(budget.status == "over" for budget in judged.budgets), "budget")
    summary = f"{module.name} is in the {judged.tier} tier" if judged.tier else module.name
    errors = counted(sum(finding.severity == "error" for finding in judged.findings), "error")
    show_verdict(screen, result.exit_code, f"{summary}, with {over} exceeded and {errors}.")
    return screen


def _listing(screen: Screen, listing: Listing) -> None:
    if judged := listing.budget:
        budget = judged.budget
        bound = f"budget {budget_text(budget.value)}, set at {budget.place}"
        screen.heading(f"{judged.label} against {listing.side}: {bound}")
        if budget.reason:
            screen.text(f"Grade {budget.grade or 'none'}: {budget.reason}", "dim", indent=2, hang=2)
    else:
        screen.heading(f"{listing.metric} against {listing.side}: no budget")
    rows = [
        (cell.row, brief(cell.subject), brief(cell.reference), gap_text(cell.gap), status)
        for cell, status in listing.cells
    ]
    styles = ["red" * (status == "over") for _, status in listing.cells]
    screen.table(("row", "ours", listing.side, "gap", "status"), rows, styles)
    if listing.omitted:
        screen.text(
            f"and {listing.omitted:,} with smaller gaps (--all lists them)", "dim", indent=2
        )


def _diagnosis(screen: Screen, diagnosis: Diagnosis) -> None:
    case = diagnosis.case
    scope = f" ({case.override.scope})" if case.override else ""
    screen.heading(f"What the numbers suggest: {case.noun} against {case.side}{scope}")
    for each in (*diagnosis.causes, *diagnosis.context):
        word = "also " if each.kind == "context" else "maybe"
        screen.text(f"{word}  {each.summary}.", "bold" * (word == "maybe"), indent=2, hang=7)
        screen.text(f"{each.evidence} {each.advice or ''}", indent=9)
    if len(rows := diagnosis.unexplained):
        screen.text(
            f"No known cause fits {case.share(rows)}: {case.names(rows)}.", indent=2, hang=2
        )


def _remedies(screen: Screen, result: Explanation) -> None:
    if not result.remedies:
        return
    name, yaml_form = result.judged.name, result.registry.document.untyped
    where = f"under the `override` of {name} in" if yaml_form else "into"
    screen.heading(f"Once you have confirmed the cause, paste {where} {result.registry.label}")
    for remedy in result.remedies:
        screen.blank()
        if remedy.replaces:
            screen.text(
                f"# Take these cells out of the override at {remedy.replaces.place}.", "dim"
            )
        screen.verbatim(override_text(name, remedy.entry, yaml_form=yaml_form).rstrip(), "cyan")
    if any(remedy.loosens for remedy in result.remedies):
        screen.blank()
        screen.text("That loosens a claim, so `audit --against` will ask for a note.", "dim")
