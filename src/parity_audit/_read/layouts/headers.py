"""Find the row of a grid that is its header."""

import re

from parity_audit._core.table import Value
from parity_audit._read.cells import NOT_FINITE, has_number, is_number, is_text
from parity_audit._read.layouts.lines import (
    MODEL_NUMBER,
    SAMPLED_ROWS,
    filled,
    holds_whole_numbers,
    is_comment,
    is_footnote,
    row_text,
)
from parity_audit._read.quantities import header_text
from parity_audit._read.source import Source
from parity_audit._read.vocabulary import (
    INTERVALS,
    NAMES,
    UNNAMED_VALUES,
    is_among,
    quantity_of,
    word,
)

Rows = list[list[Value]]

_BARE_UNIT = r"(?:[kMGmcnµμu]?(?:m|g|s|K|Pa|J|W|N|V|A|Hz|mol|[lL])|atm|bar|h|min|sec|yr|°?[CF]|deg)"
_POWER = r"(?:\^?-?\d|[²³])?"
# (kg), [m/s], kg/m^3, % or a dash.
_UNIT = re.compile(rf"\([^()]*\)|\[[^\[\]]*\]|%|-+|(?:1/)?(?:{_BARE_UNIT}{_POWER}[/*· -]?)+")
_LONGEST_UNIT = 24
_SAMPLED_COLUMNS = 200
_YEAR = re.compile(r"(?:19|20)\d\d")  # 1960


def header_position(rows: Rows, source: Source) -> int | None:
    """Which row is the header, or None if the numbers have none."""
    stated = _stated_header(rows[:SAMPLED_ROWS], source)
    if stated is not None:
        return stated
    rows = [row[:_SAMPLED_COLUMNS] for row in rows[:SAMPLED_ROWS]]
    if all(len(row) < 2 for row in rows):
        return _header_of_one_column(rows)
    known = [at for at, row in enumerate(rows) if names_quantities(row)]
    numeric = (at for at, row in enumerate(rows) if any(map(_is_measured, row[1:])))
    first = next((at for at in numeric if at not in known), None)
    if known and (first is None or known[0] < first or not _has_header(rows, first)):
        # A model may be called `b`; the row of quantities under it names more.
        pair = [at for at in known[:2] if at <= known[0] + 1]
        return _above_units(rows, max(pair, key=lambda at: len(set(map(quantity_of, rows[at])))))
    if first is None:
        return next((at for at, row in enumerate(rows) if len(filled(row)) > 1), None)
    earlier = [at for at in range(first) if _could_be_header(rows[at], rows[first])]
    if earlier and _is_under_a_spanning_title(rows, first, rows[earlier[-1]]):
        return first
    if earlier:
        return _above_units(rows, earlier[-1])
    return first if _is_header_of_numbers(rows, first) else None


def names_quantities(row: list[Value], *, weak: bool = True) -> bool:
    """Whether a row holds a header such as `Std. Error`, and no number that is not one."""
    if len(row) < 2 or _is_plainly_a_number(row[1]):
        return False
    found = False
    for position in reversed(range(len(row))):  # a row of the body most often ends in a number
        cell = row[position]
        text = header_text(cell)
        if quantity_of(text, weak=weak) or word(text) in INTERVALS:
            found |= position > 0 and not is_number(text)
        elif has_number(cell):
            return False
    return found


def holds_units(row: list[Value]) -> bool:
    cells = [header_text(cell) for cell in filled(row)]
    if not cells or any(MODEL_NUMBER.fullmatch(cell) or has_number(cell) for cell in cells):
        return False
    return all(len(cell) <= _LONGEST_UNIT and _UNIT.fullmatch(cell) for cell in cells)


def _stated_header(rows: Rows, source: Source) -> int | None:
    headers = [*source.options.columns.values(), *source.options.key]
    stated = {word(header) for header in headers if not header.isdigit()}
    stated = stated or {word(header) for header in source.options.columns.values()}
    for position, row in enumerate(rows if stated else []):
        if len(row) > 1 and stated <= {word(header_text(cell)) for cell in row}:
            return position
    return None


def _header_of_one_column(rows: Rows) -> int | None:
    first = next((at for at, row in enumerate(rows) if any(map(is_number, row))), len(rows))
    texts = [at for at in range(first) if any(map(is_text, rows[at]))]
    if not texts or is_footnote(row_text(rows[texts[-1]])):
        return None
    return texts[-1]


def _is_plainly_a_number(cell: Value) -> bool:
    return isinstance(cell, str) and cell[-1:].isdigit() and is_number(cell)


def _is_measured(cell: Value) -> bool:
    text = str(cell)
    return text.lower() in NOT_FINITE or (has_number(cell) and not MODEL_NUMBER.fullmatch(text))


def _has_header(rows: Rows, first: int) -> bool:
    return first > 0 and len(filled(rows[first - 1])) >= max(2, len(filled(rows[first])) - 1)


def _could_be_header(row: list[Value], numbers: list[Value]) -> bool:
    if len(row) == 1:
        text = header_text(row[0])
        is_value = bool(quantity_of(text)) or word(text) in UNNAMED_VALUES
        return is_value and any(map(str.isalnum, text))
    if not filled(row[1:]) or not any(is_text(cell) or has_number(cell) for cell in row):
        return False
    if is_number(row[0]) and not any(map(is_text, row)):
        return False  # a row of the table, whose values are missing
    return not is_comment(row) or len(row) == len(numbers)


def _above_units(rows: Rows, position: int) -> int:
    """The row over this one, if this one only gives its units."""
    if position == 0 or not holds_units(rows[position]):
        return position
    above = filled(rows[position - 1])
    return position - 1 if len(above) >= max(2, len(filled(rows[position]))) else position


def _is_header_of_numbers(rows: Rows, position: int) -> bool:
    """As a row of years is, and pandas' `,0` and `0,1,2`."""
    texts = list(map(header_text, rows[position]))
    below = [cell for row in rows[position + 1 : position + 2] for cell in row]
    if not texts[0]:  # a corner, unless it is the first cell of a matrix and is missing
        return not _has_fractions(below[:1]) or not _has_fractions(rows[position])
    if is_among(texts[0], NAMES):
        return True
    numbers = [text for text in texts if not is_text(text)]
    years = sorted({text for text in numbers if _YEAR.fullmatch(text)})
    if is_text(texts[0]) and len(years) > 1 and years == numbers:
        return True
    counts_columns = rows[position] == [str(number) for number in range(len(texts))]
    return counts_columns and _has_fractions(below)


def _is_under_a_spanning_title(rows: Rows, position: int, title: list[Value]) -> bool:
    """Whether a row of whole numbers with no name heads the columns that a title spans."""
    row = rows[position]
    below = [cell for each in rows[position + 1 : position + 2] for cell in each[:1]]
    has_corner = row[0] == "" or is_among(header_text(row[0]), NAMES)
    if not has_corner or not any(map(is_text, below)) or _has_fractions(row):
        return False
    return len(filled(title[1:])) < len(filled(row[1:]))


def _has_fractions(cells: list[Value]) -> bool:
    return any(is_number(cell) and not holds_whole_numbers([cell]) for cell in cells)
