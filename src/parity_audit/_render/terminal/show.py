"""One results file, as it was read."""

import math

from parity_audit._commands.show import Reading
from parity_audit._core.table import Column, Positions, Table
from parity_audit._core.words import budget_text, cell_text, counted, value_text
from parity_audit._render.sentences.reading import reading_notes
from parity_audit._render.terminal.screen import Screen

_MOST_ROWS = 100
_MOST_SET_ASIDE = 20


def show_screen(reading: Reading, *, everything: bool) -> Screen:
    screen, table = Screen(), reading.table
    screen.text(f"{table.source}: {table.form}, {counted(len(table), 'row')}", "bold", hang=2)
    for note in reading_notes(reading):
        screen.text(f"- {note}", hang=2)
    if table.star_levels:
        screen.text(f"- Stars mean p below {', '.join(map(budget_text, table.star_levels))}.")
    if len(reading.main_rows):
        screen.blank()
        _rows(screen, table, reading.main_rows, everything, with_lines=False)
    if len(reading.rows_beside):
        where = "Beside the table" if len(reading.main_rows) else "In the text"
        screen.heading(f"{where} ({counted(len(reading.rows_beside), 'row')})")
        _rows(screen, table, reading.rows_beside, everything, with_lines=True)
    if table.set_aside:
        _set_aside(screen, table, everything)
    return screen


def _rows(
    screen: Screen, table: Table, rows: Positions, everything: bool, *, with_lines: bool
) -> None:
    listed = rows.tolist() if everything else rows[:_MOST_ROWS].tolist()
    headers, columns = ["row"], [[_name(table, row) for row in listed]]
    for quantity, column in table.columns.items():
        if column.reported[rows].any():
            headers.append(quantity)
            columns.append([_cell(column, row, everything) for row in listed])
    if with_lines and table.lines and any(table.lines[row] for row in listed):
        headers.append("line")
        columns.append([str(table.lines[row] or "") for row in listed])
    screen.table(headers, list(zip(*columns, strict=True)), indent=0)
    _the_rest(screen, len(rows) - len(listed), "rows")


def _name(table: Table, row: int) -> str:
    name = table.names[row]
    return f"{name} (not an estimate)" if row in table.placeholders else name


def _cell(column: Column, row: int, every_digit: bool) -> str:
    value = column.cell(row)
    if value is None:
        return "-"
    if every_digit or not isinstance(value, float) or math.isnan(value) or row in column.bounds:
        return cell_text(column, row)
    short = float(f"{value:.7g}")
    return value_text(short) if short == value else f"{value_text(short)}~"


def _set_aside(screen: Screen, table: Table, everything: bool) -> None:
    total = sum(aside.numbers for aside in table.set_aside)
    screen.heading(f"Never compared ({counted(total, 'number')})")
    # What could not be read matters most, so it is the last to be cut off.
    ordered = sorted(table.set_aside, key=lambda aside: aside.convention is not None)
    listed = ordered if everything else ordered[:_MOST_SET_ASIDE]
    rows = [
        (aside.place, f"{aside.numbers:,}", aside.convention or "could not be read")
        for aside in listed
    ]
    screen.table(("place", "numbers", "why"), rows, indent=0)
    _the_rest(screen, len(ordered) - len(listed), "places")


def _the_rest(screen: Screen, count: int, things: str) -> None:
    if count:
        screen.text(f"and {count:,} more {things} (--all lists them)", "dim")
