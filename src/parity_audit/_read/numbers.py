"""Turn the cells of each quantity into a column of numbers."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from parity_audit._core.table import LARGEST_EXACT_INTEGER, Column, Value
from parity_audit._read.cells import NUMBER, WORDS, Mark, Number, Printed, parse_number, tidy
from parity_audit._read.printed_digits import printed_rounding
from parity_audit._read.source import Label, Source, listing
from parity_audit._read.vocabulary import QUANTITIES

Cells = Mapping[str, Sequence[Value]]
Lines = Sequence[int | None] | None

_STATE_MARK = "State the decimal mark with --decimal . or --decimal , (registry: decimal)."
_PLAIN = frozenset({float, int, type(None)})
_ACCOUNTING = re.compile(r"\(\d*[.,]\d+(e[-+]?\d+)?\)|\d*[.,]\d+-", re.IGNORECASE)
_LIKE_A_NUMBER = re.compile(r"[-+(\[<>$€£]*[.,]?\d")


def to_columns(cells: Cells, lines: Lines, source: Source) -> dict[str, Column]:
    columns = {key: _plain_column(column) for key, column in cells.items()}
    written = {key: cells[key] for key, column in columns.items() if column is None}
    mark = _decimal_mark(written, lines, source) if written else "."
    digits = {}
    for key in written:
        columns[key], digits[key] = _parsed_column(key, cells[key], mark, lines, source)
    ready = {key: column for key, column in columns.items() if column is not None}
    if source.options.rounded is False:
        return ready
    if source.printed:
        source.note("The numbers are printed ones, good to their last digit only.")
    rounding = printed_rounding(digits, keeps_zeros=source.keeps_zeros)
    for key, column in ready.items():
        half_units = rounding.get(key, {})
        for position, number in _printed(written.get(key, ())):
            half_units[position] = number.half_unit
        if source.printed or any(half_units.values()):
            ready[key] = _with_rounding(column, half_units)
    return ready


def _with_rounding(column: Column, half_units: Mapping[int, float]) -> Column:
    rounding = np.zeros(len(column.values))
    rounding[list(half_units)] = list(half_units.values())
    return replace(column, rounding=rounding)


def _printed(cells: Sequence[Value]) -> Iterator[tuple[int, Printed]]:
    return ((at, cell) for at, cell in enumerate(cells) if type(cell) is Printed)


def _plain_column(cells: Sequence[Value]) -> Column | None:
    """The column, if every cell is already a number or null."""
    kinds = set(map(type, cells))
    if not kinds <= _PLAIN:
        return None
    if kinds == {type(None)}:
        return Column(np.full(len(cells), np.nan), np.zeros(len(cells), dtype=bool))
    try:
        values = np.array(cells, dtype=np.float64)
    except OverflowError:
        return None
    if int in kinds and (np.abs(values) >= LARGEST_EXACT_INTEGER).any():
        return None
    if type(None) in kinds:
        return Column(values, np.array([cell is not None for cell in cells]))
    return Column(values, np.ones(len(cells), dtype=bool))


def _parsed_column(
    key: str, cells: Sequence[Value], mark: Mark, lines: Lines, source: Source
) -> tuple[Column, dict[int, Number]]:
    values: list[Value] = list(cells)
    digits = {}
    bounds: dict[int, Literal["<", ">"]] = {}
    unread = []
    for position, text in _texts(cells):
        if number := parse_number(text, mark) or (key == "n" and parse_number(text, ".")):
            values[position] = number.value
            if source.printed:
                digits[position] = number
            if number.bound:
                bounds[position] = "<" if number.bound == "<" else ">"
        elif text.lower() in WORDS:
            values[position] = WORDS[text.lower()]
        elif key in QUANTITIES and _ACCOUNTING.fullmatch(text):
            cause = f'"{text}" in the {key} column may or may not be a negative number'
            advice = "Write it as a plain number, with any minus sign first."
            raise source.refusal(cause, lines[position] if lines else None, advice)
        elif _LIKE_A_NUMBER.match(text):
            unread.append(text)
    for position, printed in _printed(cells):
        if printed.bound:
            bounds[position] = "<" if printed.bound == "<" else ">"
    if unread:
        source.note(f"In {key}, these are not numbers and are compared as text: {listing(unread)}.")
    plain = (str(value) if isinstance(value, Label) else value for value in values)
    return replace(Column.of(plain), bounds=bounds), digits


def _texts(cells: Sequence[Value]) -> Iterator[tuple[int, str]]:
    return ((at, tidy(cell)) for at, cell in enumerate(cells) if type(cell) is str)


def _decimal_mark(cells: Cells, lines: Lines, source: Source) -> Mark:
    """The one mark under which every number of the file can be read."""
    stated = source.options.decimal
    if not stated and not any("," in text for each in cells.values() for _, text in _texts(each)):
        return "."
    seen = _evidence(cells, lines)
    if stated:
        if against := seen.get("," if stated == "." else "."):
            cause = f'"{against[0]}" is not a number with the decimal mark "{stated}"'
            raise source.refusal(cause, against[1], "Correct --decimal (registry: decimal).")
        return stated
    if "." in seen and "," in seen:
        cause = f'mixes decimal points ("{seen["."][0]}") and decimal commas ("{seen[","][0]}")'
        raise source.refusal(cause, seen[","][1], "Save it with one decimal mark.")
    if "." not in seen and "," not in seen and "either ," in seen:
        text, line = seen["either ,"]
        cause = f'the comma in "{text}" may be a decimal mark or separate thousands'
        raise source.refusal(f"{cause}, and no other number decides", line, _STATE_MARK)
    if "," in seen:
        source.note("The decimal mark is a comma.")
    if grouped := seen.get("either ." if "," in seen else "either ,"):
        source.note(f'"{grouped[0]}" is read as thousands, given the mark of the other numbers.')
    return "," if "," in seen else "."


def _evidence(cells: Cells, lines: Lines) -> dict[str, tuple[str, int | None]]:
    """The first number that needs a point, that needs a comma, and that may be read either way."""
    seen: dict[str, tuple[str, int | None]] = {}
    for key, column in cells.items():
        for position, text in _texts(column):
            if "." not in text and "," not in text:
                continue
            marks = [mark for mark, pattern in NUMBER.items() if pattern.fullmatch(text)]
            if len(marks) == 1 or (marks and key != "n"):
                kind = marks[0] if len(marks) == 1 else f"either {',' if ',' in text else '.'}"
                seen.setdefault(kind, (text, lines[position] if lines else None))
    return seen
