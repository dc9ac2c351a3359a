"""Turn the cells of each quantity into a column of numbers."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from parity_audit._core.table import LARGEST_EXACT_INTEGER, Column, Value
from parity_audit._read.cells import WORDS, Mark, Number, Printed, parse_number
from parity_audit._read.decimal_mark import Cells, Lines, decimal_mark, texts_of
from parity_audit._read.printed_digits import printed_rounding
from parity_audit._read.source import Label, Source, listing
from parity_audit._read.vocabulary import QUANTITIES

_PLAIN = frozenset({float, int, type(None)})
_ACCOUNTING = re.compile(r"\(\d*[.,]\d+(e[-+]?\d+)?\)|\d*[.,]\d+-", re.IGNORECASE)  # (1.5) or 1.5-
# $12, 5.1 kg or ±14, but no date or time
_LIKE_A_NUMBER = re.compile(r"(?!\d+([-/:.])\d+\1\d)[-+(\[<>$€£±≈~]*[.,]?\d")


@dataclass
class _Parsed:
    """A column of written numbers, and what their writing shows, by position."""

    values: list[Value]
    bounds: dict[int, Literal["<", ">"]] = field(default_factory=dict)
    digits: dict[int, Number] = field(default_factory=dict)
    half_units: dict[int, float] = field(default_factory=dict)

    def add_bound(self, position: int, bound: str | None) -> None:
        if bound:
            self.bounds[position] = "<" if bound == "<" else ">"

    def column(self) -> Column:
        plain = (str(value) if isinstance(value, Label) else value for value in self.values)
        return replace(Column.of(plain), bounds=self.bounds)


def to_columns(cells: Cells, lines: Lines, source: Source) -> dict[str, Column]:
    plain = {quantity: _plain_column(column) for quantity, column in cells.items()}
    written = {quantity: cells[quantity] for quantity, column in plain.items() if column is None}
    mark = decimal_mark(written, lines, source)
    parsed = {each: _parsed(each, cells[each], mark, lines, source) for each in written}
    columns = {quantity: column or parsed[quantity].column() for quantity, column in plain.items()}
    if source.options.rounded is False or not (parsed or source.printed):
        return columns
    if source.printed:
        source.note("The numbers are printed ones, good to their last digit only.")
    digits = {quantity: each.digits for quantity, each in parsed.items()}
    rounding = printed_rounding(digits, keeps_zeros=source.keeps_zeros)
    for quantity, column in columns.items():
        half_units = rounding.get(quantity, {})
        if quantity in parsed:
            half_units |= parsed[quantity].half_units
        if source.printed or any(half_units.values()):
            columns[quantity] = _with_rounding(column, half_units)
    return columns


def _with_rounding(column: Column, half_units: Mapping[int, float]) -> Column:
    rounding = np.zeros(len(column.values))
    rounding[list(half_units)] = list(half_units.values())
    return replace(column, rounding=rounding)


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


def _parsed(
    quantity: str, cells: Sequence[Value], mark: Mark, lines: Lines, source: Source
) -> _Parsed:
    parsed = _Parsed(list(cells))
    almost_numbers = []
    for position, text in texts_of(cells):
        number = parse_number(text, mark)
        if number is None and quantity == "n":  # 1,200 among decimal commas
            number = parse_number(text, ".")
        if number:
            parsed.values[position] = number.value
            parsed.add_bound(position, number.bound)
            if source.printed:
                parsed.digits[position] = number
        elif text.lower() in WORDS:
            parsed.values[position] = WORDS[text.lower()]
        elif quantity in QUANTITIES and _ACCOUNTING.fullmatch(text):
            cause = f'"{text}" in the {quantity} column may or may not be a negative number'
            advice = "Write it as a plain number, with any minus sign first."
            raise source.unclear(cause, lines[position] if lines else None, advice)
        elif _LIKE_A_NUMBER.match(text):
            almost_numbers.append(text)
    for position, cell in enumerate(cells):
        if type(cell) is Printed:
            parsed.half_units[position] = cell.half_unit
            parsed.add_bound(position, cell.bound)
    if almost_numbers:
        listed = listing(almost_numbers)
        source.note(f"In {quantity}, these are not numbers and are compared as text: {listed}.")
        source.ignore(None, "\n".join(almost_numbers), f"column {quantity}, compared as text")
    return parsed
