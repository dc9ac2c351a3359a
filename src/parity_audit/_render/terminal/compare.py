"""Two results files, or two folders of them, compared."""

from parity_audit._commands.compare import Comparison
from parity_audit._core.words import counted, gap_text
from parity_audit._engine.difference import FileDifference
from parity_audit._render.phrases import brief
from parity_audit._render.terminal.findings import show_findings, show_verdict
from parity_audit._render.terminal.screen import Screen

_MOST_DIFFERENCES = 15
_MOST_FILES = 20


def compare_screen(result: Comparison, *, everything: bool) -> Screen:
    screen = Screen()
    findings = result.findings
    errors = [each for each in findings if each.severity == "error"]
    show_findings(screen, errors, everything=everything)
    differing = [file for file in result.files if any(each.listed for each in file.quantities)]
    for file in differing if everything else differing[:_MOST_FILES]:
        _differences(screen, file, everything)
    show_findings(screen, (f for f in findings if f.severity == "warning"), everything=everything)
    if len(result.files) == 1 and result.files[0].quantities:
        _quantities(screen, result.files[0])
    quantities = [each for file in result.files for each in file.quantities]
    cells, rounded = sum(q.cells for q in quantities), sum(q.rounded for q in quantities)
    breaches = sum(each.breaches for each in quantities)
    agreement = []
    if within := cells - breaches - rounded:
        agreement.append(f"{within:,} within {result.settings.tolerance}")
    if rounded:
        agreement.append(f"{rounded:,} agreeing to the digits printed")
    if breaches:
        agreement.append(f"{breaches:,} different")
    files = f" of {counted(len(result.files), 'file')}" if len(result.files) != 1 else ""
    rows = counted(sum(file.rows for file in result.files), "row")
    counts = f"{counted(len(errors), 'error')}, {counted(len(findings) - len(errors), 'warning')}"
    detail = f" ({', '.join(agreement)})" if agreement else ""
    summary = f"{counted(cells, 'value')} compared in {rows}{files}{detail}; {counts}."
    show_verdict(screen, result.exit_code, summary)
    return screen


def _differences(screen: Screen, file: FileDifference, everything: bool) -> None:
    # Labels and prose are infinitely far apart, and must not crowd the numbers out.
    ranked = sorted(
        ((cell, each.metric.quantity) for each in file.quantities for cell in each.listed),
        key=lambda entry: (isinstance(entry[0].subject, str), -entry[0].gap),
    )
    shown = ranked if everything else ranked[: _MOST_DIFFERENCES * (2 if file.by_path else 1)]
    screen.heading("Largest differences" + (f" in {file.name}" if file.name else ""))
    rows = [
        (
            cell.row if file.by_path else f"{cell.row} {quantity}",
            brief(cell.subject),
            brief(cell.reference),
            "differs" if isinstance(cell.subject, str | bool) else gap_text(cell.gap),
        )
        for cell, quantity in shown
    ]
    screen.table(("row", "subject", "reference", "gap"), rows)
    if rest := sum(each.breaches for each in file.quantities) - len(shown):
        screen.text(f"and {rest:,} more", "dim", indent=2)


def _quantities(screen: Screen, file: FileDifference) -> None:
    screen.blank()
    rows = []
    for each in file.quantities:
        outcome = "agrees to the digits printed" if each.rounded else "agrees"
        outcome = "within the tolerance" if each.misprinted else outcome
        rows.append(
            (
                "value"
                if file.by_path and each.metric.quantity == "estimate"
                else each.metric.quantity,
                f"{each.cells:,}",
                gap_text(each.worst.gap),
                f"{each.breaches:,} differ" if each.breaches else outcome,
            )
        )
    screen.table(("quantity", "rows", "worst gap", "result"), rows, indent=0)
