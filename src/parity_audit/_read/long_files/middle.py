"""The rows of a long file between its head and its tail, held by columns."""

from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow

from parity_audit._core.packed_names import PackedNames, arrow_strings
from parity_audit._core.table import LARGEST_EXACT_INTEGER, Column, Floats, Value
from parity_audit._read.cells import WORDS, is_number, is_whole, tidy
from parity_audit._read.layouts.compound import is_starred
from parity_audit._read.layouts.roles import Roles
from parity_audit._read.layouts.row_names import NO_LABEL
from parity_audit._read.long_files import Irregular
from parity_audit._read.long_files.arrays import column_of, compute, mask_of, numpy_of
from parity_audit._read.long_files.body import Body, Kind
from parity_audit._read.numbers import to_columns
from parity_audit._read.quantities import clean_name
from parity_audit._read.source import Source

# -1.25e-3, but no integer that is too long for a float.
_PLAIN_NUMBER = r"^-?\d{1,15}(MARK\d+)?([eE][-+]?\d{1,3})?$"
_MOST_LEADING_LABELS = 6
_SPACE, _QUOTE, _DELETE = b' "\x7f'


class Middle:
    """`sample` is some rows of the head, which show what each column is likely to hold."""

    def __init__(self, body: Body, lines: range, sample: list[list[Value]]) -> None:
        self.lines = lines
        self.roles: Roles | None = None
        self.quantities: dict[int, str] = {}
        """What the columns of values hold. Empty until a layout has claimed these rows."""
        self._body = body
        self._sample = list(zip(*sample, strict=True))
        self._floats: dict[int, Any] = {}
        self._strings: dict[int, Any] = {}
        self._cleaned: set[int] = set()
        self._names: dict[tuple[int, ...], PackedNames] = {}
        self._distinct: dict[tuple[int, ...], int] = {}
        self._is_parsed = False

    def __len__(self) -> int:
        return len(self.lines)

    def read_as(self, roles: Roles, quantities: dict[int, str]) -> None:
        self.roles = roles
        self.quantities = quantities

    def count_distinct(self, positions: tuple[int, ...], others: list[str]) -> int:
        """How many different names these columns give, here and among the other rows."""
        if positions not in self._distinct:
            everything = PackedNames.concatenated([others, self.names(positions)])
            self._distinct[positions] = everything.count_distinct()
        return self._distinct[positions]

    def count_numbers(self, position: int) -> int:
        if self._holds_numbers(position):
            return int(np.count_nonzero(np.isfinite(self.numbers(position))))
        labels = PackedNames(self.strings(position))
        may_be_numbers = np.isin(labels.first_bytes(), list(b"0123456789+-.,<>"))
        return sum(map(is_number, labels.take(np.flatnonzero(may_be_numbers))))

    def is_blank(self, position: int) -> bool:
        return not PackedNames(self.strings(position)).first_bytes().any()

    def numbers(self, position: int) -> Floats:
        return self.column(position, "label", Source("")).values

    def names(self, positions: tuple[int, ...]) -> PackedNames:
        """The cells of these columns, joined by slashes."""
        if positions not in self._names:
            first, *others = map(self.strings, positions)
            if others:
                parts = [first, *map(_null_where_no_label, others), arrow_strings(["/"])[0]]
                first = compute("binary_join_element_wise", *parts, null_handling="skip")
            # A search for the key tries one naming after another, and keeps the last.
            self._names = {positions: PackedNames(first)}
        return self._names[positions]

    def renumber(self, position: int, shift: int) -> None:
        counts = (self.numbers(position) + shift).astype(np.int64)
        buffers = [None, pyarrow.py_buffer(counts)]
        integers = pyarrow.Array.from_buffers(pyarrow.int64(), len(counts), buffers)
        self._strings[position] = pyarrow.chunked_array([compute("cast", integers, "string")])
        self._names.clear()

    def strings(self, position: int) -> Any:
        self._parse()
        if position not in self._strings:
            self._strings |= self._body.parse(len(self._sample), {position: "string"})
        if position not in self._cleaned:
            self._strings[position] = _cleaned(self._strings[position])
            self._cleaned.add(position)
        return self._strings[position]

    def column(self, position: int, quantity: str, source: Source) -> Column:
        self._parse()
        if position in self._floats:
            column = column_of(self._floats[position])
            values = column.values
            huge = values[(values >= LARGEST_EXACT_INTEGER) | (values <= -LARGEST_EXACT_INTEGER)]
            if not np.isfinite(huge).any():  # else perhaps integers whose digits must be kept
                return column
        return self._column_of_strings(position, quantity, source)

    def release(self, position: int) -> None:
        """Free the memory of a column that will not be asked for again."""
        self._floats.pop(position, None)
        self._strings.pop(position, None)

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
        strings = self.strings(position)
        pattern = _PLAIN_NUMBER.replace("MARK", f"[{mark}]")
        is_plain = compute("match_substring_regex", strings, pattern)
        plain = compute("filter", strings, is_plain)
        if mark == ",":
            plain = compute("replace_substring", plain, ",", ".")
        others = compute("filter", strings, compute("invert", is_plain))
        distinct = compute("unique", others)
        cells = distinct.to_pylist()
        expects_values = self._holds_numbers(position) or quantity == "se"
        if any(map(is_starred, cells)) or (expects_values and not all(map(_is_value, cells))):
            raise Irregular
        marked = replace(source, options=replace(source.options, decimal=mark))
        known = to_columns({quantity: [0.0, *cells]}, None, marked)[quantity]
        plain_rows = mask_of(is_plain)
        which = np.zeros(len(self), dtype=np.intp)
        which[~plain_rows] = numpy_of(compute("index_in", others, distinct), np.int32) + 1
        column = known.take(which)
        column.values[plain_rows] = numpy_of(compute("cast", plain, "float64"), np.float64)
        return column


def _is_value(cell: Value) -> bool:
    return is_number(cell) or tidy(str(cell)).lower() in WORDS


def _null_where_no_label(strings: Any) -> Any:
    if not np.isin(PackedNames(strings).first_bytes(), list(b"\0Nn<")).any():
        return strings
    is_no_label = compute("is_in", strings, arrow_strings(NO_LABEL))
    return compute("if_else", is_no_label, pyarrow.nulls(1, "string")[0], strings)


def _cleaned(strings: Any) -> Any:
    """The cells as the reader of short files has them."""
    is_padded, is_ascii = False, True
    for letters, edges in PackedNames(strings).encoded():
        if not len(letters):
            continue
        if letters.min() < _SPACE or (letters == _QUOTE).any():
            raise Irregular
        is_ascii &= bool(letters.max() < _DELETE)
        outermost = np.concatenate([edges[:-1], edges[1:] - 1])
        is_padded |= bool((letters.take(outermost, mode="clip") == _SPACE).any())
    if not is_ascii:
        return pyarrow.chunked_array([arrow_strings(list(map(clean_name, PackedNames(strings))))])
    return compute("ascii_trim_whitespace", strings) if is_padded else strings
