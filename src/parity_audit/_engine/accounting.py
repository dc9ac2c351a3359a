"""What became of every number in every file."""

from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from parity_audit._core.table import Mask, Positions, RowKind, Table
from parity_audit._engine.evaluate import Evaluation

Fates = NDArray[np.uint8]


class Fate(IntEnum):
    """A number of the subject that meets several references gets the first fate that it earns."""

    COMPARED = 0
    UNBUDGETED = 1
    IGNORED = 2
    ONE_SIDED = 3
    UNREAD = 4

    @property
    def key(self) -> str:
        return self.name.lower()


class Coverage(NamedTuple):
    """How many numbers met each fate."""

    compared: int = 0
    ignored: int = 0
    unbudgeted: int = 0
    one_sided: int = 0
    unread: int = 0

    @classmethod
    def total(cls, parts: Iterable["Coverage"]) -> "Coverage":
        return cls(*map(sum, zip(*parts, strict=True)))

    @property
    def uncompared(self) -> int:
        return sum(self) - self.compared


class Account(NamedTuple):
    """One file's numbers."""

    table: Table
    fates: dict[str, Fates]
    """By column, the fate that each cell has if it holds a number."""

    def numbers(self) -> Iterator[tuple[str, Mask, Fates]]:
        """For each column, the rows that hold a number of the file, and every row's fate."""
        table = self.table
        for quantity, fates in self.fates.items():
            is_number = np.isfinite(table.columns[quantity].values)
            if table.kinds is not None:
                is_number &= table.kinds != RowKind.DERIVED
            yield quantity, is_number, fates

    @property
    def in_ignored_rows(self) -> int:
        """How many numbers a pattern of the user's left out."""
        placeholders = list(self.table.placeholders)
        ignored = (rows & (fates == Fate.IGNORED) for _, rows, fates in self.numbers())
        return sum(int(rows.sum() - rows[placeholders].sum()) for rows in ignored)

    @property
    def coverage(self) -> Coverage:
        return coverage_of([self])


def coverage_of(accounts: Iterable[Account]) -> Coverage:
    # Counting bytes is quick, for ten numbers as for ten million.
    written, counts = [], dict.fromkeys(Fate, 0)
    for account in accounts:
        written += [fates[rows].tobytes() for _, rows, fates in account.numbers()]
        for aside in account.table.set_aside:
            counts[Fate.IGNORED if aside.convention else Fate.UNREAD] += aside.numbers
    cells = b"".join(written)
    return Coverage(**{fate.key: count + cells.count(fate) for fate, count in counts.items()})


def unpaired_account(table: Table) -> Account:
    """Of a file that has no counterpart."""
    alone = _all(len(table), Fate.ONE_SIDED)
    return Account(table, dict.fromkeys(_counted_columns(table), alone))


def accounts_of(evaluations: Sequence[Evaluation]) -> list[Account]:
    """The subject's, which the evaluations share, and then each reference's."""
    subjects, references = [], []
    for evaluation in evaluations:
        pair = evaluation.pair
        joined = _joined_fates(evaluation)
        ours, theirs = pair.unjoined(evaluation.rules.ignored)
        our_rows = _unjoined_fates(pair.subject, ours, same_layout=pair.same_layout)
        their_rows = _unjoined_fates(pair.reference, theirs, same_layout=pair.same_layout)
        subjects.append(_account(pair.subject, our_rows, pair.subject_rows, joined))
        references.append(_account(pair.reference, their_rows, pair.reference_rows, joined))
    return [_best_of(subjects), *references] if subjects else []


def _all(count: int, fate: Fate) -> Fates:
    fates = np.empty(count, dtype=np.uint8)
    fates.fill(fate)
    return fates


def _counted_columns(table: Table) -> list[str]:
    """Stars are compared, but they are no numbers of the file."""
    return [key for key in table.columns if key != "stars"]


def _joined_fates(evaluation: Evaluation) -> dict[str, Fates]:
    pair = evaluation.pair
    if_unshared = _all(len(pair), Fate.IGNORED)
    if_unshared[evaluation.rules.checked] = Fate.ONE_SIDED
    by_quantity = {}
    for quantity in pair.quantities:
        fates = by_quantity[quantity] = if_unshared.copy()
        fates[pair.shared(quantity) & evaluation.rules.checked] = Fate.UNBUDGETED
    for outcome in evaluation.outcomes:
        if outcome.rule.binding and outcome.rule.quantity in by_quantity:
            by_quantity[outcome.rule.quantity][outcome.tested] = Fate.COMPARED
    return by_quantity


def _unjoined_fates(table: Table, alone: Positions, *, same_layout: bool) -> Fates:
    """By row, as if none had joined. What is not among the rows left `alone` was ignored."""
    fates = _all(len(table), Fate.IGNORED)
    if not len(alone):
        return fates
    fates[alone] = Fate.ONE_SIDED
    if not same_layout:
        fates[alone[table.rows_of(RowKind.UNLABELLED)[alone]]] = Fate.UNREAD
    return fates


def _account(
    table: Table, by_row: Fates, joined_rows: Positions, joined: dict[str, Fates]
) -> Account:
    fates = {}
    for key in _counted_columns(table):
        column = by_row.copy()
        column[joined_rows] = joined[key.lower()]
        if table.placeholders:
            column[list(table.placeholders)] = Fate.IGNORED
        fates[key] = column
    return Account(table, fates)


def _best_of(accounts: list[Account]) -> Account:
    """A join may have added a row at the end of the table, which holds no number of the file."""
    first, *others = accounts
    for other in others:
        length = min(len(first.table), len(other.table))
        for key in first.fates.keys() & other.fates.keys():
            best = first.fates[key][:length]
            np.minimum(best, other.fates[key][:length], out=best)
    return first
