"""The table of modules, and each module row by row."""

import math
from collections.abc import Iterator

from parity_audit._budgets.listing import CellStatus, Listing, listings
from parity_audit._budgets.module import JudgedModule
from parity_audit._commands.audit_result import Audit
from parity_audit._core.words import budget_text, counted, differing_texts, gap_text
from parity_audit._engine.accounting import Account
from parity_audit._engine.outcome import Cell
from parity_audit._render.markdown import Block, Bullets, Grid, Paragraph
from parity_audit._render.phrases import brief, headline_text
from parity_audit._render.report.section import Section, table_section, without_empty_columns
from parity_audit._render.sentences.coverage import Uncompared, fate_text, uncompared
from parity_audit._render.sentences.remarks import module_remarks
from parity_audit._render.sentences.values import cuts_text

ROWS_TITLE = "Row by row"
ROWS_LEAD = (
    "Values have six digits, or more where a difference needs them. Gaps are computed from all "
    "the digits saved."
)
_MOST_CELLS = 100
_MOST_PLACES = 4
_DIGITS = 6
_NOISE = 1e-9
"""A smaller relative difference is not worth the digits that would show it."""


def overview(audit: Audit) -> Section:
    numeric = ("Compared", "Not compared")
    header = ("Module", "About", "Headline", "Rows joined", *numeric, "Tier", "Verdict")
    rows = [
        (
            each.name,
            each.module.about or "",
            headline_text(each.module.headline) if each.module.headline else "",
            ", ".join(f"{pair.side} {len(pair):,}" for pair in each.pairs),
            f"{each.coverage.compared:,}",
            f"{each.coverage.uncompared:,}",
            each.tier or "",
            each.verdict,
        )
        for each in audit.modules
    ]
    lead = "The counts are of the numbers in the files of all sides."
    return table_section("Modules", lead, without_empty_columns(Grid(header, rows, numeric)))


def row_by_row(judged: JudgedModule) -> Section:
    blocks = [*_notes(judged), *_cells(judged), *_not_compared(judged)]
    return Section(f"{judged.name}: {judged.verdict}", blocks)


def _notes(judged: JudgedModule) -> Iterator[Block]:
    module = judged.module
    notes = [module.about] if module.about else []
    if module.exact:
        notes.append(f"Must be equal: {', '.join(module.exact)}")
    for bands in module.bands:
        rows = " ".join(bands.rows) or "all rows"
        cuts = cuts_text(bands)
        notes.append(f"Must fall in the same band: {bands.quantity} of {rows}, with cuts at {cuts}")
    notes += module_remarks(judged)
    if notes:
        yield Bullets(notes)


def _cells(judged: JudgedModule) -> Iterator[Block]:
    breaches: list[tuple[str, ...]] = []
    others: list[tuple[str, ...]] = []
    omitted = 0
    for listing in listings(judged, _MOST_CELLS):
        omitted += listing.omitted
        for cell, status in listing.cells:
            rows = breaches if status == "over" else others
            rows.append(_cell_row(listing, cell, status))
    if breaches or others:
        numeric = ("Subject", "Reference", "Gap", "Budget")
        header = ("Row", "Side", "Metric", *numeric, "Status")
        yield Grid(header, sorted(breaches) + sorted(others), numeric)
    else:
        yield Paragraph("No value was compared under a budget.")
    if omitted:
        yield Paragraph(f"Left out for their smaller gaps: {counted(omitted, 'cell')}.")


def _cell_row(listing: Listing, cell: Cell, status: CellStatus) -> tuple[str, ...]:
    if status != "over" and _nearly_equal(cell):
        values = brief(cell.subject, _DIGITS), brief(cell.reference, _DIGITS)
    else:
        values = differing_texts(cell.subject, cell.reference)
    budget = budget_text(listing.budget.budget.value) if listing.budget else ""
    return cell.row, cell.side, str(listing.metric), *values, gap_text(cell.gap), budget, status


def _nearly_equal(cell: Cell) -> bool:
    if isinstance(cell.subject, float) and isinstance(cell.reference, float):
        return math.isclose(cell.subject, cell.reference, rel_tol=_NOISE)
    return False


def _not_compared(judged: JudgedModule) -> Iterator[Block]:
    rows = [row for account in judged.accounts for row in _uncompared_rows(account)]
    if rows:
        yield Grid(("Not compared in", "Numbers", "Why", "First places"), rows, ["Numbers"])


def _uncompared_rows(account: Account) -> Iterator[tuple[str, ...]]:
    """One for each fate that some numbers of the file had."""
    by_fate: dict[str, list[Uncompared]] = {}
    for each in uncompared([account], _MOST_PLACES):
        by_fate.setdefault(each.fate, []).append(each)
    counts = account.coverage._asdict()
    for fate, found in by_fate.items():
        reasons = "; ".join(dict.fromkeys(each.reason for each in found))
        why = f"{fate_text(fate)}: {reasons}"
        places = ", ".join(each.place for each in found[:_MOST_PLACES])
        yield account.table.source, f"{counts[fate]:,}", why, places
