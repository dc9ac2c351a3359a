"""For each row of the subject, find the reference's row of the same name."""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from itertools import repeat

import numpy as np

from parity_audit._core.table import Mask, Positions, Table
from parity_audit._join import spelling
from parity_audit._join.prepare import sample_size_rows

NO_PARTNER = -1
# Past this many unmatched rows the files simply differ, and respelling them would only be slow.
_MOST_RESPELLED = 50_000

_Keys = Mapping[int, Hashable]
_Rewrite = Callable[[str], str]


class Partners:
    """`rows` has the reference's position for each of the subject's, or `NO_PARTNER`."""

    def __init__(self, subject: Table, reference: Table, rows: Positions) -> None:
        self.subject = subject
        self.reference = reference
        self.rows = rows
        self.respelled: list[tuple[int, int]] = []

    @classmethod
    def by_name(cls, subject: Table, reference: Table) -> "Partners":
        return cls(subject, reference, positions_in(reference.names, subject.names))

    @property
    def joined(self) -> Mask:
        return self.rows > NO_PARTNER

    @property
    def is_complete(self) -> bool:
        return len(self.subject) == len(self.reference) and bool(self.joined.all())

    def left_over(self) -> tuple[Positions, Positions]:
        """The rows of the subject and of the reference that have no partner."""
        joined = self.joined
        claimed = np.zeros(len(self.reference), dtype=bool)
        claimed[self.rows[joined]] = True
        return np.flatnonzero(~joined), np.flatnonzero(~claimed)

    def add_other_spellings(self) -> None:
        """Join what is left by the values of numbers, and then by each language's conventions."""
        if self.subject.by_path or self.reference.by_path:
            return
        if self.subject.key or self.reference.key:
            self._add_equal_numbers()
        ours, theirs = self.left_over()
        if not len(ours) or not len(theirs) or max(len(ours), len(theirs)) > _MOST_RESPELLED:
            return
        keys = _conventional(self.subject, ours), _conventional(self.reference, theirs)
        self.respelled += self._add_unique(*keys)
        # Only one side may have been rewritten, or `a+b` would join `a-b`.
        rewrites = (spelling.r_name, spelling.r_name_of_term, _with_dots)
        if _may_be_from_r(self.reference, theirs):
            for rewrite in rewrites:
                self._add_rewritten(rewrite, str)
        if _may_be_from_r(self.subject, ours):
            for rewrite in rewrites:
                self._add_rewritten(str, rewrite)

    def _add_equal_numbers(self) -> None:
        ours, theirs = self.left_over()
        if not len(ours) or not len(theirs):
            return
        sample = _values(self.subject, ours[:_MOST_RESPELLED:100]).values()
        has_numbers = any(not isinstance(part, str) for parts in sample for part in parts)
        if has_numbers or max(len(ours), len(theirs)) <= _MOST_RESPELLED:
            self._add_unique(_values(self.subject, ours), _values(self.reference, theirs))

    def _add_rewritten(self, our_way: _Rewrite, their_way: _Rewrite) -> None:
        ours, theirs = self.left_over()
        keys = _terms(self.subject, ours, our_way), _terms(self.reference, theirs, their_way)
        self.respelled += self._add_unique(*keys)

    def _add_unique(self, ours: _Keys, theirs: _Keys) -> list[tuple[int, int]]:
        """Join the rows whose key occurs once on each side."""
        our_rows, their_rows = _rows_by_key(ours), _rows_by_key(theirs)
        found = [(row, their_rows[key]) for key, row in our_rows.items() if key in their_rows]
        for row, partner in found:
            self.rows[row] = partner
        return found


def positions_in(names: Sequence[str], wanted: Sequence[str]) -> Positions:
    """Where each wanted name is among the names, or `NO_PARTNER`."""
    # Long tables keep their names packed, and can match them without making a string of each.
    if type(names) is type(wanted) and hasattr(names, "positions_of"):
        positions: Positions = names.positions_of(wanted)
        return positions
    if names == wanted:
        return np.arange(len(names))
    position = dict(zip(names, range(len(names)), strict=True))
    return np.fromiter(map(position.get, wanted, repeat(NO_PARTNER)), np.intp, len(wanted))


def _rows_by_key(keys: _Keys) -> dict[Hashable, int]:
    uses = Counter(keys.values())
    return {key: row for row, key in keys.items() if uses[key] == 1}


def _names_at(table: Table, rows: Positions) -> dict[int, str]:
    names = list(table.names) if len(rows) * 10 > len(table) else table.names
    return {row: names[row] for row in rows.tolist()}


def _values(table: Table, rows: Positions) -> dict[int, tuple[int | float | str, ...]]:
    names = _names_at(table, rows)
    return {row: tuple(map(spelling.label_value, name.split("/"))) for row, name in names.items()}


def _conventional(table: Table, rows: Positions) -> _Keys:
    sizes = set(sample_size_rows(table))
    keys: dict[int, Hashable] = {}
    for row, name in _names_at(table, rows).items():
        *outer, term = name.split("/")
        if row in sizes:
            keys[row] = (*outer, "N")
        else:
            keys[row] = (*map(_conventional_part, outer), _conventional_part(term))
    return keys


def _conventional_part(label: str) -> Hashable:
    value = spelling.label_value(label)
    return spelling.convention_free(value) if isinstance(value, str) else value


def _terms(table: Table, rows: Positions, rewrite: _Rewrite) -> _Keys:
    keys = {}
    models = set(table.models)
    for row, name in _names_at(table, rows).items():
        model, term = spelling.split_model(name, models)
        keys[row] = model + rewrite(term)
    return keys


def _may_be_from_r(table: Table, rows: Positions) -> bool:
    """`make.names` leaves a dot or an X in every name that it changes."""
    return any("." in name or "X" in name for name in _names_at(table, rows).values())


def _with_dots(term: str) -> str:
    """R's `std.error` is Python's `std_error`."""
    return term.replace("_", ".")
