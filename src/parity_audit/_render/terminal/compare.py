"""Two results files, or two folders of them, compared."""

from typing import NamedTuple

from parity_audit._commands.compare import Comparison
from parity_audit._commands.compare.files import FileComparison, Tally
from parity_audit._core.words import counted, gap_text, shortened
from parity_audit._engine.outcome import Cell
from parity_audit._render.phrases import counts_text
from parity_audit._render.sentences.breaches import tolerance_text
from parity_audit._render.sentences.values import cells_text
from parity_audit._render.terminal.coverage import show_coverage, show_uncompared
from parity_audit._render.terminal.findings import show_findings, show_verdict
from parity_audit._render.terminal.screen import Screen

_MOST_DIFFERENCES = 15
_MOST_FILES = 20
_WIDEST_CELL = 34


class _Difference(NamedTuple):
    cell: Cell
    quantity: str


def compare_screen(result: Comparison, *, everything: bool) -> Screen:
    screen = Screen()
    errors = [each for each in result.findings if each.severity == "error"]
    warnings = [each for each in result.findings if each.severity == "warning"]
    show_findings(screen, errors, everything=everything)
    differing = [file for file in result.files if any(tally.listed for tally in file.tallies)]
    for file in differing if everything else differing[:_MOST_FILES]:
        _differences(screen, file, everything)
    show_findings(screen, warnings, everything=everything)
    if len(result.files) == 1:
        _quantities(screen, *result.files)
    if everything:
        show_uncompared(screen, result.accounts)
    show_coverage(screen, result.coverage)
    counts = f"{counted(len(errors), 'error')}, {counted(len(warnings), 'warning')}"
    show_verdict(screen, result.exit_code, f"{_agreement(result)}; {counts}.")
    return screen


def _agreement(result: Comparison) -> str:
    tolerance = result.settings.tolerance
    tallies = [tally for file in result.files for tally in file.tallies]
    cells = sum(tally.cells for tally in tallies)
    rounded = sum(tally.rounded for tally in tallies)
    breaches = sum(tally.breaches for tally in tallies)
    within = f"within {tolerance_text(tolerance.relative, tolerance.absolute)}"
    groups = {
        within: cells - rounded - breaches,
        "agreeing to the digits printed": rounded,
        "different": breaches,
    }
    rows = counted(sum(file.rows for file in result.files), "row")
    words = f"{counted(cells, 'value')} compared in {rows}"
    if len(result.files) != 1:
        words += f" of {counted(len(result.files), 'file')}"
    return f"{words} ({counts_text(groups)})" if any(groups.values()) else words


def _differences(screen: Screen, file: FileComparison, everything: bool) -> None:
    cells = [_Difference(cell, tally.quantity) for tally in file.tallies for cell in tally.listed]
    # Labels and prose are infinitely far apart, and must not crowd the numbers out.
    cells.sort(key=lambda each: (isinstance(each.cell.subject, str), -each.cell.gap))
    most = 2 * _MOST_DIFFERENCES if file.by_path else _MOST_DIFFERENCES
    shown = cells if everything else cells[:most]
    screen.heading(f"Largest differences in {file.name}" if file.name else "Largest differences")
    screen.table(("row", "subject", "reference", "gap"), [_row(file, *each) for each in shown])
    rest = sum(tally.breaches for tally in file.tallies) - len(shown)
    if rest:
        screen.text(f"and {rest:,} more", "dim", indent=2)


def _row(file: FileComparison, cell: Cell, quantity: str) -> tuple[str, ...]:
    name = cell.row if file.by_path else f"{cell.row} {quantity}"
    values = cells_text(file.evaluation.pair, quantity, cell.position)
    gap = "differs" if isinstance(cell.subject, str | bool) else gap_text(cell.gap)
    return name, *(shortened(value, _WIDEST_CELL) for value in values), gap


def _quantities(screen: Screen, file: FileComparison) -> None:
    if not file.tallies:
        return
    names = {"estimate": "value"} if file.by_path else {}
    rows = [
        (
            names.get(tally.quantity, tally.quantity),
            f"{tally.cells:,}",
            gap_text(tally.worst.gap),
            _result(tally),
        )
        for tally in file.tallies
    ]
    screen.blank()
    screen.table(("quantity", "rows", "worst gap", "result"), rows, indent=0)


def _result(tally: Tally) -> str:
    if tally.breaches:
        return f"{tally.breaches:,} differ"
    if tally.misprinted.any():
        return "within the tolerance"
    return "agrees to the digits printed" if tally.rounded else "agrees"
