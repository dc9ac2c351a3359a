"""The subject and one reference, with their rows lined up."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from parity_audit._core.patterns import NameIndex
from parity_audit._core.table import Column, Mask, Positions, RowKind, Table
from parity_audit._core.words import quoted
from parity_audit._join.columns import aliases_of, with_like_columns
from parity_audit._join.in_order import go_by_position, join_in_order, was_no_key, without_key
from parity_audit._join.keys import with_one_index, with_one_key
from parity_audit._join.partners import NO_PARTNER, Partners
from parity_audit._join.prepare import with_sample_size_row, without_placeholders
from parity_audit._read.vocabulary import QUANTITIES


@dataclass(frozen=True, eq=False)
class Pair:
    """Joined rows are numbered from 0 in the subject's order, and go by the subject's names."""

    side: str
    subject: Table
    reference: Table
    subject_rows: Positions
    reference_rows: Positions
    subject_only: Positions
    """Unjoined rows of the subject, except those that report nothing."""
    reference_only: Positions
    respelled: tuple[tuple[str, str], ...]
    """The subject's and the reference's name of each row that was matched by convention."""
    prefix: str = ""
    """What a row pattern may put before a name to tell this pair's rows from another's."""
    notes: tuple[str, ...] = ()
    """The conventions that the join relied on, other than spellings."""
    mismatch: str | None = None
    """Why rows that go by position could not be joined, which is always an error."""
    _shared: dict[str, Mask] = field(default_factory=dict, repr=False)
    _cells: dict[str, tuple[Column, Column]] = field(default_factory=dict, repr=False)

    def __len__(self) -> int:
        return len(self.subject_rows)

    def name(self, row: int) -> str:
        return self.subject.names[int(self.subject_rows[row])]

    @property
    def same_layout(self) -> bool:
        return _have_one_layout(self.subject, self.reference)

    @cached_property
    def quantities(self) -> list[str]:
        """Those of either side, in lower case as the registry spells them."""
        return list(self._subject_columns | self._reference_columns)

    def quantity_named(self, word: str) -> str:
        """The quantity that a rule means by this word, which may be a header such as `mean`."""
        if word in QUANTITIES or word in self._subject_columns or word in self._reference_columns:
            return word
        return self._aliases.get(word, word).lower()

    def cells(self, quantity: str) -> tuple[Column, Column]:
        """The subject's and the reference's cells of one quantity in the joined rows."""
        if quantity not in self._cells:
            named = self.quantity_named(quantity)
            ours, theirs = self._subject_columns.get(named), self._reference_columns.get(named)
            if ours and len(self) < len(self.subject):
                ours = ours.take(self.subject_rows)
            if theirs and not self._reference_is_in_place:
                theirs = theirs.take(self.reference_rows)
            self._cells[quantity] = ours or _unreported(len(self)), theirs or _unreported(len(self))
        return self._cells[quantity]

    def shared(self, quantity: str) -> Mask:
        """The joined rows in which both sides report the quantity."""
        if quantity not in self._shared:
            ours, theirs = self.cells(quantity)
            self._shared[quantity] = ours.reported & theirs.reported
        return self._shared[quantity]

    def matching(self, patterns: Iterable[str]) -> Mask:
        """The joined rows that match a pattern."""
        mask = self.subject_index.mask(patterns)
        return mask if len(self) == len(self.subject) else mask[self.subject_rows]

    def unjoined(self, ignoring: Iterable[str] = ()) -> tuple[Positions, Positions]:
        """The rows that only the subject has, and that only the reference has."""
        patterns = list(ignoring)
        ours, theirs = self.subject_only, self.reference_only
        if patterns and len(ours):
            ours = ours[~self.subject_index.mask(patterns)[ours]]
        if patterns and len(theirs):
            theirs = theirs[~self.reference_index.mask(patterns)[theirs]]
        return ours, theirs

    @cached_property
    def subject_index(self) -> NameIndex:
        return NameIndex(self.subject.names, self.prefix)

    @cached_property
    def reference_index(self) -> NameIndex:
        return NameIndex(self.reference.names, self.prefix)

    @cached_property
    def _aliases(self) -> dict[str, str]:
        return aliases_of(self.reference) | aliases_of(self.subject)

    @cached_property
    def _reference_is_in_place(self) -> bool:
        rows = self.reference_rows
        if len(rows) < len(self.reference):
            return False
        return rows is self.subject_rows or bool((rows[1:] > rows[:-1]).all())

    @cached_property
    def _subject_columns(self) -> dict[str, Column]:
        return _by_lower_case(self.subject)

    @cached_property
    def _reference_columns(self) -> dict[str, Column]:
        return _by_lower_case(self.reference)


def join(side: str, subject: Table, reference: Table, prefix: str = "") -> Pair:
    """Join by name, then by spellings that differ only by convention; or else by position."""
    (pair,) = join_all(subject, {side: reference}, prefix)
    return pair


def join_all(subject: Table, references: Mapping[str, Table], prefix: str = "") -> list[Pair]:
    """Join each side to the subject, under one key so that a row has one name in every pair."""
    as_read = [subject, *references.values()]
    tables = with_one_key(as_read)
    notes = [
        f"To fit the other side, {table.source} is read with the key {quoted(table.key.columns)}."
        for table, first in zip(tables, as_read, strict=True)
        if table is not first and table.key
    ]
    subject, *others = tables
    sides = zip(references, others, strict=True)
    return [_pair(side, subject, reference, prefix, notes) for side, reference in sides]


def _pair(side: str, subject: Table, reference: Table, prefix: str, notes: list[str]) -> Pair:
    if _are_twins(subject, reference):
        rows, nothing = np.arange(len(subject)), np.empty(0, dtype=np.intp)
        return Pair(side, subject, reference, rows, rows, nothing, nothing, (), prefix)
    mismatch = None
    in_order = go_by_position(subject, reference)
    if not in_order:
        subject, reference, index_notes = with_one_index(subject, reference)
        notes = notes + index_notes
        partners = _partners_by_name(subject, reference)
        in_order = was_no_key(partners)
        if in_order:
            subject, reference = without_key(subject), without_key(reference)
    if in_order:
        partners, mismatch = join_in_order(subject, reference)
        if not mismatch and not (subject.by_position and reference.by_position):
            notes = [*notes, "The rows are joined by position."]
    _part_unlabelled_rows(partners)
    subject, reference, column_notes = with_like_columns(partners.subject, partners.reference)
    subject, reference = without_placeholders(subject), without_placeholders(reference)
    joined = np.flatnonzero(partners.joined)
    ours, theirs = partners.left_over()
    their_rows = partners.rows[joined] if len(ours) else partners.rows
    if np.array_equal(their_rows, joined):
        their_rows = joined  # one array of millions is enough
    return Pair(
        side=side,
        subject=subject,
        reference=reference,
        subject_rows=joined,
        reference_rows=their_rows,
        subject_only=_reporting(subject, ours, beside=reference),
        reference_only=_reporting(reference, theirs, beside=subject),
        respelled=tuple(
            (subject.names[row], reference.names[partner])
            for row, partner in partners.respelled
            if partners.rows[row] == partner
        ),
        prefix=prefix,
        notes=(*notes, *column_notes),
        mismatch=mismatch,
    )


def _are_twins(subject: Table, reference: Table) -> bool:
    """Two native files with the same rows, of which a large project has thousands."""
    if subject.key or reference.key or subject.placeholders or reference.placeholders:
        return False
    if subject.kinds is not None or reference.kinds is not None:
        return False
    return subject.columns.keys() == reference.columns.keys() and subject.names == reference.names


def _partners_by_name(subject: Table, reference: Table) -> Partners:
    partners = Partners.by_name(subject, reference)
    if partners.is_complete:
        return partners
    subject = with_sample_size_row(subject, like=reference)
    reference = with_sample_size_row(reference, like=subject)
    if subject is not partners.subject or reference is not partners.reference:
        partners = Partners.by_name(subject, reference)
    partners.add_other_spellings()
    return partners


def _have_one_layout(subject: Table, reference: Table) -> bool:
    return subject.layout != "" and subject.layout == reference.layout


def _part_unlabelled_rows(partners: Partners) -> None:
    """The name of a number with no label means something within one layout only."""
    subject, reference = partners.subject, partners.reference
    if (subject.kinds is None and reference.kinds is None) or _have_one_layout(subject, reference):
        return
    has_no_label = subject.rows_of(RowKind.UNLABELLED)
    has_no_label |= reference.rows_of(RowKind.UNLABELLED)[partners.rows]
    partners.rows[has_no_label] = NO_PARTNER


def _reporting(table: Table, rows: Positions, beside: Table) -> Positions:
    if not len(rows):
        return rows
    if table.by_path:
        # A matrix has no row for its length, which its cells show.
        is_matrix = beside.key is not None and bool(beside.key.shape)
        return rows[~table.rows_of(RowKind.DERIVED)[rows]] if is_matrix else rows
    anything = np.zeros(len(rows), dtype=bool)
    for column in table.columns.values():
        anything |= column.reported[rows]
    return rows[anything]


@lru_cache(maxsize=64)
def _unreported(length: int) -> Column:
    """Pairs share it, so nothing may write to it."""
    column = Column.unreported(length)
    column.reported.flags.writeable = False
    return column


def _by_lower_case(table: Table) -> dict[str, Column]:
    """A native file may hold `Sigma` beside `sigma`, and then both keep their spelling."""
    lowered = {key.lower(): column for key, column in table.columns.items()}
    return lowered if len(lowered) == len(table.columns) else dict(table.columns)
