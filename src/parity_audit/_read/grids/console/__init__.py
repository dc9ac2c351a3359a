"""Tables in what R, statsmodels, Stata, SAS, MATLAB and Julia print to the console.

Each finder claims the lines of the tables that it knows. What none claims stays text.
"""

from parity_audit._read.grids.console import across, headed, models
from parity_audit._read.grids.console.lines import Found, cleaned
from parity_audit._read.grids.console.stata_tables import without_stata_frames
from parity_audit._read.grids.printed import check_length
from parity_audit._read.source import Grid, Piece, Source, TextLine

# The first finder to find anything has found the file's main tables.
_FINDERS = (
    headed.coefficient_tables,
    models.model_tables,
    across.first_vector,
    headed.sole_table,
    across.vectors,
    headed.listings,
)


def console_pieces(pieces: list[Piece], source: Source) -> list[Piece]:
    """The pieces, with a grid in place of the lines of each printed table."""
    pieces = [_cleaned(piece, source) for piece in pieces]
    texts = {at: piece for at, piece in enumerate(pieces) if isinstance(piece, TextLine)}
    lines = without_stata_frames(
        [texts[at].text if at in texts else "" for at in range(len(pieces))]
    )
    tables = _tables(lines, has_markup=bool(source.form))
    if not source.form:
        _name_the_form(tables, lines, source)
    starts = {table.positions[0]: table for table in tables}
    claimed = {position for table in tables for position in table.claimed}
    ordered: list[Piece] = []
    for position, piece in enumerate(pieces):
        if position in starts:
            ordered.append(_grid(starts[position], texts))
        if position not in claimed:
            ordered.append(piece)
    return ordered


def _cleaned(piece: Piece, source: Source) -> Piece:
    if isinstance(piece, Grid):
        return piece
    check_length(piece, source)
    return TextLine(cleaned(piece, source), piece.line)


def _tables(lines: list[str], *, has_markup: bool) -> list[Found]:
    free = list(lines)
    tables: list[Found] = []
    for finder in _FINDERS:
        is_further = has_markup or bool(tables)
        if is_further and finder is headed.sole_table:
            continue
        for table in finder(free):
            table.is_further = is_further
            tables.append(table)
            for position in table.claimed:
                free[position] = ""
    return tables


def _name_the_form(tables: list[Found], lines: list[str], source: Source) -> None:
    rows = (lines[position].strip() for table in tables for position in table.positions)
    if not tables:
        source.form, source.printed = "free text", True
    elif any("  " in row for row in rows):
        source.form, source.printed = "console output", True
    else:
        source.form = "text separated by spaces"


def _grid(table: Found, texts: dict[int, TextLine]) -> Grid:
    left_over = [TextLine(cell, texts[at].line, label) for at, label, cell in table.left_over]
    return Grid(
        [list(row) for row in table.rows],
        [texts[position].line or 0 for position in table.positions],
        is_further=table.is_further,
        cut_from=[texts[position] for position in sorted(table.claimed)],
        repeats=left_over,
    )
