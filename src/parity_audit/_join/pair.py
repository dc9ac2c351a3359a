"""The subject and one reference, with their rows lined up."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import repeat

import numpy as np

from parity_audit._core.packed_names import PackedNames
from parity_audit._core.patterns import matching
from parity_audit._core.table import Column, Mask, Positions, Table
from parity_audit._join.prepare import sample_size_rows, with_sample_size_row, without_placeholders
from parity_audit._join.spelling import convention_free, split_model, unique_matches

# Past this many unmatched rows the files simply differ, and respelling them would only be slow.
MOST_RESPELLED = 50_000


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
    _cells: dict[str, tuple[Column, Column]] = field(default_factory=dict, repr=False)

    def __len__(self) -> int:
        return len(self.subject_rows)

    def name(self, row: int) -> str:
        return self.subject.names[int(self.subject_rows[row])]

    @property
    def same_layout(self) -> bool:
        return self.subject.layout == self.reference.layout != ""

    @property
    def quantities(self) -> list[str]:
        """Those of either side, in lower case as the registry spells them."""
        keys = (*self.subject.columns, *self.reference.columns)
        return list(dict.fromkeys(key.lower() for key in keys))

    def cells(self, quantity: str) -> tuple[Column, Column]:
        """The subject's and the reference's cells of one quantity in the joined rows."""
        if quantity not in self._cells:
            self._cells[quantity] = (
                _aligned(self.subject, quantity, self.subject_rows),
                _aligned(self.reference, quantity, self.reference_rows),
            )
        return self._cells[quantity]

    def shared(self, quantity: str) -> Mask:
        """The joined rows in which both sides report the quantity."""
        ours, theirs = self.cells(quantity)
        return ours.reported & theirs.reported

    def matching(self, patterns: Iterable[str]) -> Mask:
        """The joined rows that match a pattern."""
        return matching(patterns, self.subject.names, self.prefix)[self.subject_rows]

    def unjoined(self, ignoring: Iterable[str] = ()) -> tuple[Positions, Positions]:
        """The rows that only the subject has, and that only the reference has."""
        patterns = list(ignoring)

        def kept(table: Table, rows: Positions) -> Positions:
            if not patterns:
                return rows
            return rows[~matching(patterns, [table.names[i] for i in rows.tolist()], self.prefix)]

        return kept(self.subject, self.subject_only), kept(self.reference, self.reference_only)


def join(side: str, subject: Table, reference: Table, prefix: str = "") -> Pair:
    """Join by name, then by spellings that differ only by convention."""
    subject, reference = without_placeholders(subject), without_placeholders(reference)
    partner = _partners(subject, reference)
    respelled = []
    if len(subject) != len(reference) or (partner < 0).any():
        lengths = len(subject), len(reference)
        subject = with_sample_size_row(subject, like=reference)
        reference = with_sample_size_row(reference, like=subject)
        if lengths != (len(subject), len(reference)):
            partner = _partners(subject, reference)
        for ours, theirs in _respelled(subject, reference, partner):
            partner[ours] = theirs
            respelled.append((subject.names[ours], reference.names[theirs]))
    joined = partner >= 0
    return Pair(
        side,
        subject,
        reference,
        np.flatnonzero(joined),
        partner[joined],
        _reporting(subject, ~joined),
        _reporting(reference, _unclaimed(reference, partner)),
        tuple(respelled),
        prefix,
    )


def _partners(subject: Table, reference: Table) -> Positions:
    """For each row of the subject, the reference's row of the same name, or -1."""
    if isinstance(subject.names, PackedNames) and isinstance(reference.names, PackedNames):
        return reference.names.positions_of(subject.names)
    if subject.names == reference.names:
        return np.arange(len(subject))
    position = dict(zip(reference.names, range(len(reference)), strict=True))
    return np.fromiter(map(position.get, subject.names, repeat(-1)), np.intp, len(subject))


def _unclaimed(reference: Table, partner: Positions) -> Mask:
    unclaimed = np.ones(len(reference), dtype=bool)
    unclaimed[partner[partner >= 0]] = False
    return unclaimed


def _respelled(subject: Table, reference: Table, partner: Positions) -> list[tuple[int, int]]:
    ours, theirs = np.flatnonzero(partner < 0), np.flatnonzero(_unclaimed(reference, partner))
    counts = len(ours), len(theirs)
    if subject.by_path or reference.by_path or not min(counts) or max(counts) > MOST_RESPELLED:
        return []
    return unique_matches(_keys(subject, ours), _keys(reference, theirs))


def _keys(table: Table, rows: Positions) -> dict[int, object]:
    sizes = set(sample_size_rows(table))
    keys: dict[int, object] = {}
    for row in rows.tolist():
        model, term = split_model(table.names[row], table.models)
        keys[row] = (model, "N" if row in sizes else convention_free(term))
    return keys


def _reporting(table: Table, rows: Mask) -> Positions:
    if not rows.any():
        return np.flatnonzero(rows)
    anything = np.full(len(table), table.by_path)
    for column in table.columns.values():
        anything |= column.reported
    return np.flatnonzero(rows & anything)


def _aligned(table: Table, quantity: str, rows: Positions) -> Column:
    column = next((c for key, c in table.columns.items() if key.lower() == quantity), None)
    if column is None:
        return Column.unreported(len(rows))
    in_place = len(rows) == len(table) and bool((rows[1:] > rows[:-1]).all())
    return column if in_place else column.take(rows)
