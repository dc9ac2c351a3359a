"""The line that says what became of the numbers, and under --all the place of each."""

from collections.abc import Iterable
from itertools import groupby

from parity_audit._engine.accounting import Account, Coverage
from parity_audit._render.sentences.coverage import (
    coverage_legend,
    coverage_text,
    fate_text,
    uncompared,
)
from parity_audit._render.terminal.screen import Screen


def show_coverage(screen: Screen, coverage: Coverage) -> None:
    screen.blank()
    screen.text(f"Numbers: {coverage_text(coverage)}.", hang=2)
    legend = coverage_legend(coverage)
    if legend:
        screen.text(legend, "dim", indent=2)


def show_uncompared(screen: Screen, accounts: Iterable[Account]) -> None:
    for file, found in groupby(uncompared(accounts), key=lambda each: each.file):
        screen.heading(f"Not compared in {file}")
        rows = [
            (each.place, f"{each.numbers:,}", fate_text(each.fate), each.reason) for each in found
        ]
        screen.table(("place", "numbers", "counted as", "why"), rows)
