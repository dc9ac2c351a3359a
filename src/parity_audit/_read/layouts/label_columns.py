"""Which columns of a table hold labels, and so may be part of a key."""

from collections.abc import Iterator, Sequence
from itertools import takewhile

from parity_audit._read.cells import has_number, is_unreported
from parity_audit._read.layouts import labels
from parity_audit._read.layouts.lines import holds_whole_numbers
from parity_audit._read.layouts.row_names import Naming, count_distinct
from parity_audit._read.layouts.sections import Section
from parity_audit._read.quantities import INDEXES
from parity_audit._read.vocabulary import (
    DESCRIPTIONS,
    NAMES,
    QUALIFIERS,
    SAMPLE_SIZES,
    is_among,
    quantity_of,
    word,
)

_MOST_KEY_COLUMNS = 12
_NEAR = 4


class LabelColumns:
    """`free` are the columns that no setting has claimed.

    In a table in long form, `given` holds the column that says which quantity a line is of. It
    tells lines apart without being part of their names.
    """

    def __init__(self, section: Section, free: list[int], given: tuple[int, ...]) -> None:
        self._section = section
        self._header = section.header
        self._free = free
        self._given = given
        self.texts = {at for at in free if labels.holds_text(section.sample(at))}

    def composites(self, model: int | None) -> Iterator[Naming]:
        """The leading labels, one more at a time, and then the labels that stand further right."""
        naming = Naming((), model)
        is_leading = True
        for at in self._free:
            if at == model or self.is_passed_over(at):
                continue
            is_leading = is_leading and self._is_leading_label(at, naming.columns)
            if not is_leading and not self._is_later_label(at, naming):
                continue
            naming = Naming((*naming.parts, at), model)
            # In a table of one row, any number would do as a name.
            if self._section.height > 1 or not self.texts.isdisjoint(naming.parts):
                yield naming
            if len(naming.parts) == _MOST_KEY_COLUMNS:
                return

    def is_index(self, at: int) -> bool:
        return self._section.height > 1 and labels.index_start(self._section, at) is not None

    def is_passed_over(self, at: int) -> bool:
        """Row numbers that a writer added, an empty column, and a description of the whole file."""
        header = self._header[at]
        if labels.is_row_number(header) and self.is_index(at):
            return self._count([at]) == self._section.height
        if is_among(header, DESCRIPTIONS) and not any(map(has_number, self._section.sample(at))):
            return self._count([at]) == 1
        return not self._section.middle and all(map(is_unreported, self._section.cells(at)))

    def repeat(self, columns: Sequence[int]) -> bool:
        """Whether labels come again by design, and not by a slip."""
        return self._count([*columns, *self._given]) * 2 <= self._section.height

    def _is_leading_label(self, at: int, before: tuple[int, ...]) -> bool:
        header, sample = self._header[at], self._section.sample(at)
        if at in self.texts or labels.holds_booleans(sample):
            return not quantity_of(header, weak=False)
        is_result = labels.names_a_result(header) and not is_among(header, SAMPLE_SIZES)
        if is_result or at == len(self._header) - 1:
            return False
        if labels.is_axis(header) and holds_whole_numbers(sample):
            return True
        if quantity_of(header) == "t" and self._has_standard_errors():
            return False
        if not before and labels.is_series(header, sample):
            return True
        if before and labels.is_axis(header):
            return quantity_of(header) != "t" or self.repeat(before)
        return self._is_among_labels(at, before) or self._is_crossed_with(at, before)

    def _is_among_labels(self, at: int, before: tuple[int, ...]) -> bool:
        """As `n` is in `n,rho,method,bias`, and `cyl` in `term,cyl,estimate`."""
        if self._precedes_a_label(at) and self._count([at]) < self._section.height:
            return True
        later = range(at + 1, len(self._header))
        others = [*before, *takewhile(self.texts.__contains__, later)]
        precedes_estimates = any(quantity_of(self._header[each]) == "estimate" for each in later)
        return bool(others) and precedes_estimates and self.repeat(others)

    def _precedes_a_label(self, at: int) -> bool:
        for later in range(at + 1, min(at + _NEAR, len(self._header) - 1)):
            if later in self.texts:
                return later == at + 1 or _is_header_of_labels(self._header[later])
        return False

    def _is_crossed_with(self, at: int, before: tuple[int, ...]) -> bool:
        """Whether a few values come again under the labels before, as in a simulation's grid."""
        if not self.repeat([at]):
            return False
        return self._count([*before, at]) * 2 >= self._count(before) * self._count([at])

    def _is_later_label(self, at: int, before: Naming) -> bool:
        header = self._header[at]
        if at not in self.texts:
            return is_among(header, INDEXES)
        if _is_header_of_labels(header):
            return True
        if not before.parts or quantity_of(header) or not self.repeat(before.columns):
            return False
        return self._count([*before.columns, at]) > self._count(before.columns)

    def _has_standard_errors(self) -> bool:
        return any(quantity_of(header) == "se" for header in self._header)

    def _count(self, columns: Sequence[int]) -> int:
        return count_distinct(self._section, columns)


def _is_header_of_labels(header: str) -> bool:
    return is_among(header, f"{NAMES} {QUALIFIERS}") or word(header).startswith("contrast")
