"""The rows of a long file between its head and its tail, held by columns."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np
import pyarrow

from parity_audit._core.table import LARGEST_EXACT_INTEGER, Column, Floats, Value
from parity_audit._read.cells import WORDS, count_stars, is_number, is_whole, tidy
from parity_audit._read.layouts.compound import is_starred
from parity_audit._read.layouts.roles import Roles
from parity_audit._read.long_files import Irregular, arrays
from parity_audit._read.long_files.arrays import compute
from parity_audit._read.long_files.body import Body, Kind
from parity_audit._read.long_files.strings import Hashes, PackedStrings, combined, count_distinct
from parity_audit._read.numbers import to_columns
from parity_audit._read.quantities import clean_name
from parity_audit._read.source import Source

# -1.25e-3, but no integer that is too long for a float.
_PLAIN_NUMBER = r"^-?\d{1,15}(MARK\d+)?([eE][-+]?\d{1,3})?$"
_MOST_LEADING_LABELS = 6
_SHARE_OF_HASHES = np.uint64(1 << 60)  # a sixteenth
_SPACE, _QUOTE, _DELETE = b' "\x7f'


class Middle:
    """`sample` is some rows of the head, which show what each column is likely to hold."""

    def __init__(
        self, body: Body, span: range, lines: Sequence[int], sample: list[list[Value]]
    ) -> None:
        self.span = span
        self.lines = lines
        """Those of the span that are not empty."""
        self.roles: Roles | None = None
        self.quantities: dict[int, str] = {}
        """What the columns of values hold. Empty until a layout has claimed these rows."""
        self._body = body
        self._sample = list(zip(*sample, strict=True))
        self._floats: dict[int, Any] = {}
        self._strings: dict[int, Any] = {}
        self._labels: dict[int, PackedStrings] = {}
        self._numbers: dict[int, Floats] = {}
        self._distinct: dict[tuple[int, ...], int] = {}
        self._is_parsed = False

    def __len__(self) -> int:
        return len(self.lines)

    def read_as(self, roles: Roles, quantities: dict[int, str]) -> None:
        self.roles = roles
        self.quantities = quantities

    def count_distinct(self, positions: tuple[int, ...], others: list[list[str]]) -> int:
        """How many combinations these columns have, together with their cells in other rows."""
        if positions not in self._distinct:
            self._distinct[positions] = count_distinct(self._hashes(positions, others))
        return self._distinct[positions]

    def are_unique(self, positions: tuple[int, ...], others: list[list[str]]) -> bool:
        if positions not in self._distinct:
            hashes = self._hashes(positions, others)
            some = hashes[hashes < _SHARE_OF_HASHES]
            if count_distinct(some) < len(some):  # which spares sorting them all
                return False
            self._distinct[positions] = count_distinct(hashes)
        return self._distinct[positions] == len(self) + len(others[0])

    def count_numbers(self, position: int) -> int:
        if self._holds_numbers(position):
            return int(np.count_nonzero(np.isfinite(self.numbers(position))))
        labels = self.labels(position)
        may_be_numbers = np.isin(labels.first_bytes(), list(b"0123456789+-.,<>"))
        return sum(map(is_number, labels.take(np.flatnonzero(may_be_numbers))))

    def is_blank(self, position: int) -> bool:
        return not self.labels(position).first_bytes().any()

    def numbers(self, position: int) -> Floats:
        """Of a column of labels."""
        if position not in self._numbers:
            try:
                integers = arrays.cast(self.labels(position).strings, "int64")
                values = arrays.numpy_of(integers, np.int64).astype(np.float64)
            except pyarrow.ArrowInvalid:
                values = self.column(position, "label", Source("")).values
            self._numbers[position] = values
        return self._numbers[position]

    def labels(self, position: int) -> PackedStrings:
        self._parse()
        if position not in self._labels:
            if position not in self._strings:
                self._strings |= self._body.parse(len(self._sample), {position: "string"})
            self._labels[position] = _cleaned(PackedStrings(self._strings.pop(position)))
        return self._labels[position]

    def renumber(self, position: int, shift: int) -> None:
        counts = (self.numbers(position) + shift).astype(np.int64)
        strings = arrays.cast(arrays.arrow_integers(counts), "string")
        self._labels[position] = PackedStrings(pyarrow.chunked_array([strings]))

    def column(self, position: int, quantity: str, source: Source) -> Column:
        self._parse()
        if position in self._floats and quantity != "stars":
            column = arrays.column_of(self._floats[position])
            values = column.values
            huge = values[(values >= LARGEST_EXACT_INTEGER) | (values <= -LARGEST_EXACT_INTEGER)]
            if not np.isfinite(huge).any():  # else perhaps integers whose digits must be kept
                return column
        return self._column_of_strings(position, quantity, source)

    def release(self, position: int) -> None:
        """Free the memory of a column that will not be asked for again."""
        for held in (self._floats, self._strings, self._labels, self._numbers):
            held.pop(position, None)

    def _hashes(self, positions: tuple[int, ...], others: list[list[str]]) -> Hashes:
        columns = (
            np.concatenate([PackedStrings.of(cells).hashes, self.labels(position).hashes])
            for position, cells in zip(positions, others, strict=True)
        )
        return reduce(combined, columns)

    def _parse(self) -> None:
        if self._is_parsed:
            return
        width = len(self._sample)
        labels = self._likely_labels()
        kinds: dict[int, Kind] = dict.fromkeys(range(width), "string")
        numeric = [at for at in kinds if at not in labels and self._holds_numbers(at)]
        try:
            self._strings = self._body.parse(width, kinds | dict.fromkeys(numeric, "float64"))
            self._floats = {at: self._strings.pop(at) for at in numeric}
        except Irregular:  # perhaps only a cell such as <0.001
            self._strings = self._body.parse(width, kinds)
        self._is_parsed = True

    def _holds_numbers(self, position: int) -> bool:
        return all(map(_is_value, self._sample[position]))

    def _likely_labels(self) -> range:
        """A guess that saves parsing them a second time, as text."""
        for position, cells in enumerate(self._sample[:-1][:_MOST_LEADING_LABELS]):
            repeats = len(set(cells)) < len(cells)
            if self._holds_numbers(position) and not repeats and not all(map(is_whole, cells)):
                return range(position)
        return range(min(len(self._sample) - 1, _MOST_LEADING_LABELS))

    def _column_of_strings(self, position: int, quantity: str, source: Source) -> Column:
        """Arrow converts the plain numbers. Any other cell is read once, however often it comes."""
        mark = self._body.mark
        strings = self.labels(position).strings
        is_plain = arrays.matches(strings, _PLAIN_NUMBER.replace("MARK", f"[{mark}]"))
        plain = compute("filter", strings, is_plain)
        if mark == ",":
            plain = arrays.with_decimal_points(plain)
        numbers = arrays.numpy_of(arrays.cast(plain, "float64"), np.float64)
        plain_rows = arrays.mask_of(is_plain)
        if plain_rows.all():
            return Column(numbers, plain_rows)
        others = compute("filter", strings, compute("invert", is_plain))
        distinct = compute("unique", others)
        cells = distinct.to_pylist()
        if quantity == "stars":
            cells = [cell if count_stars(cell) is None else count_stars(cell) for cell in cells]
        expects_values = self._holds_numbers(position) or quantity == "se"
        if any(map(is_starred, cells)) or (expects_values and not all(map(_is_value, cells))):
            raise Irregular
        marked = replace(source, options=replace(source.options, decimal=mark))
        # The first cell stands for every plain number.
        known = to_columns({quantity: [0.0, *cells]}, None, marked)[quantity]
        which = np.zeros(len(self), dtype=np.intp)
        which[~plain_rows] = arrays.positions_in(others, distinct) + 1
        column = known.take(which)
        column.values[plain_rows] = numbers
        return column


def _is_value(cell: Value) -> bool:
    return is_number(cell) or tidy(str(cell)).lower() in WORDS


def _cleaned(labels: PackedStrings) -> PackedStrings:
    """The cells as the reader of short files has them."""
    is_padded, is_ascii = False, True
    for letters, edges in labels.encoded():
        if not len(letters):
            continue
        if letters.min() < _SPACE or (letters == _QUOTE).any():
            raise Irregular
        is_ascii &= bool(letters.max() < _DELETE)
        if (letters == _SPACE).any():
            outermost = np.concatenate([edges[:-1], edges[1:] - 1])
            is_padded |= bool((letters.take(outermost, mode="clip") == _SPACE).any())
    if not is_ascii:
        return PackedStrings.of(list(map(clean_name, labels)))
    return PackedStrings(compute("ascii_trim_whitespace", labels.strings)) if is_padded else labels
