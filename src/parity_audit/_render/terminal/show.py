"""One results file, as it was read."""

from parity_audit._commands.show import Reading
from parity_audit._core.table import Column
from parity_audit._core.words import budget_text, cell_text, counted, value_text
from parity_audit._render.terminal.screen import Screen

_MOST_ROWS = 100


def show_screen(reading: Reading, *, everything: bool) -> Screen:
    screen, table = Screen(), reading.table
    screen.text(f"{table.source}: {table.form}, {counted(len(table), 'row')}", "bold", hang=2)
    for note in reading.notes:
        screen.text(f"- {note}", hang=2)
    if table.star_levels:
        screen.text(f"- Stars mean p below {', '.join(map(budget_text, table.star_levels))}.")
    screen.blank()
    count = len(table) if everything else min(len(table), _MOST_ROWS)
    columns = {key: column for key, column in table.columns.items() if column.reported.any()}
    rows = [
        (
            table.names[row] + (" (not an estimate)" if row in table.placeholders else ""),
            *(_shown(column, row, everything) for column in columns.values()),
        )
        for row in range(count)
    ]
    screen.table(("row", *columns), rows, indent=0)
    if count < len(table):
        screen.text(f"and {len(table) - count:,} more rows (--all lists them)", "dim")
    return screen


def _shown(column: Column, row: int, every_digit: bool) -> str:
    value = column.cell(row)
    if value is None:
        return "-"
    if isinstance(value, float) and not every_digit and row not in column.bounds:
        short = float(f"{value:.7g}")
        return value_text(short) + ("~" if short != value and value == value else "")
    return cell_text(column, row)
