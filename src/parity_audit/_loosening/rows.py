"""Which row of an earlier version is which row now."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from parity_audit._core.table import Column, Positions, Table
from parity_audit._join.pair import Pair

GONE = -1


def joined_names(pair: Pair) -> list[str]:
    names = list(pair.subject.names)
    return [names[row] for row in pair.subject_rows.tolist()]


def follow_rows(before: Pair, after: Pair) -> Positions:
    """For each row that was joined, its place among the joined rows now, or `GONE`.

    A row is known by its name. One that was renamed is known by the reference's numbers.
    """
    same_order = np.array_equal(before.subject_rows, after.subject_rows)
    if same_order and before.subject.names == after.subject.names:
        return np.arange(len(before))
    unclaimed = {name: row for row, name in enumerate(joined_names(after))}
    places = np.array([unclaimed.pop(name, GONE) for name in joined_names(before)], dtype=np.intp)
    nameless = np.flatnonzero(places == GONE).tolist()
    newcomers = list(unclaimed.values())
    quantities = [each for each in before.quantities if each in after.quantities]
    if not quantities:
        return places
    by_numbers = defaultdict(list)
    for row, numbers in zip(newcomers, _fingerprints(after, newcomers, quantities), strict=True):
        by_numbers[numbers].append(row)
    alike = {numbers: iter(rows) for numbers, rows in by_numbers.items()}
    for row, numbers in zip(nameless, _fingerprints(before, nameless, quantities), strict=True):
        if numbers in alike:
            places[row] = next(alike[numbers], GONE)
    return places


def _fingerprints(pair: Pair, rows: list[int], quantities: Sequence[str]) -> list[bytes]:
    """In single precision, so that the noise of a fresh run does not count."""
    references = (reference for _, reference in map(pair.cells, quantities))
    numbers = np.column_stack([column.values[rows] for column in references])
    with np.errstate(over="ignore"):
        return [row.tobytes() for row in numbers.astype(np.float32)]


def named_rows(side: str, names: Sequence[str], quantities: Iterable[str] = ()) -> Pair:
    """Rows in which both sides report everything, to ask what the rules would demand of them."""
    filled = Column(np.ones(len(names)), np.ones(len(names), dtype=bool))
    return self_paired(side, Table(side, names, dict.fromkeys(quantities, filled)))


def self_paired(side: str, table: Table, prefix: str = "") -> Pair:
    """A record against a fresh run that reproduces it."""
    rows = np.arange(len(table))
    return Pair(
        side=side,
        subject=table,
        reference=table,
        subject_rows=rows,
        reference_rows=rows,
        subject_only=rows[:0],
        reference_only=rows[:0],
        respelled=(),
        prefix=prefix,
    )
