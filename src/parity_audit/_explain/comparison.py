"""The subject against one reference, in the form that the detectors look at."""

from functools import cached_property
from itertools import chain

import numpy as np

from parity_audit._core.table import Floats, Mask, Positions, Table
from parity_audit._core.words import counted, differing_texts, listed
from parity_audit._engine.gaps import Gaps, measure
from parity_audit._engine.outcome import MOST_TIES
from parity_audit._explain.blurred import Blurred, Sides
from parity_audit._explain.hypothesis import noun_of
from parity_audit._join.pair import Pair
from parity_audit._read.precision import COUNTS, accept_rounding, suspect_rounding
from parity_audit._registry.model import Metric

VISIBLE = 1e-6
"""A smaller relative gap needs no explanation, unless it breaks a budget."""

_FIRST_ROWS = 20
_SHORT_NUMBERS = 3


class Comparison:
    def __init__(self, pair: Pair, checked: Mask, zero: float) -> None:
        self.pair = pair
        self.side = pair.side
        self.checked = checked
        """The joined rows that are not ignored."""
        self.zero = zero
        self._quantities: dict[str, Quantity] = {}

    def __getitem__(self, name: str) -> "Quantity":
        if name not in self._quantities:
            self._quantities[name] = Quantity(self, name)
        return self._quantities[name]

    @cached_property
    def tables(self) -> tuple[Table, Table]:
        """Ours and theirs, with the rounding that each states or seems to have."""
        return _with_rounding(self.pair.subject), _with_rounding(self.pair.reference)

    def names(self, rows: Positions) -> str:
        return listed((self.pair.name(int(row)) for row in rows), len(rows), most=3)

    def sample_sizes(self, rows: Positions) -> list[int]:
        """The n of these rows on each side, or failing that the one n of its file."""
        found: set[float] = set()
        for table, column in zip(self.tables, self.pair.cells("n"), strict=True):
            stated = column.values[rows][column.reported[rows]]
            if not len(stated) and "n" in table.columns:
                whole = table.columns["n"]
                stated = whole.values[whole.reported]
            if len(stated) and stated.min() == stated.max():
                found.add(float(stated[0]))
        return sorted(int(n) for n in found if n.is_integer() and 2 < n < 1e12)


class Quantity:
    """One quantity in every joined row."""

    def __init__(self, comparison: Comparison, name: str) -> None:
        self.comparison = comparison
        self.pair = comparison.pair
        self.side = comparison.side
        self.name = name
        self.noun = noun_of(name)

    @cached_property
    def relative(self) -> Gaps:
        return measure(self.pair, Metric("rel", self.name), self.comparison.zero)

    @cached_property
    def numbers(self) -> Sides:
        subject, reference = self.comparison.tables
        return Sides(
            blurred_column(subject, self.name).take(self.pair.subject_rows),
            blurred_column(reference, self.name).take(self.pair.reference_rows),
        )

    @cached_property
    def blur(self) -> Floats:
        """By row, the relative error that either file's rounding may have caused."""
        ours, theirs = (np.nan_to_num(each.relative_blur, posinf=0) for each in self.numbers)
        return ours + theirs

    @cached_property
    def row_count(self) -> int:
        return int(np.count_nonzero(self.comparison.checked & self.relative.evidence))

    def values(self, rows: Positions) -> tuple[Floats, Floats]:
        """Ours and theirs, NaN where a side has none."""
        ours, theirs = self.pair.cells(self.name)
        return ours.values[rows], theirs.values[rows]

    def share(self, rows: Positions) -> str:
        """`all 4 rows`, `3 of 7 rows` or `the only row`."""
        total = self.row_count
        if len(rows) < total:
            return f"{len(rows):,} of {counted(total, 'row')}"
        return {1: "the only row", 2: "both rows"}.get(total, f"all {total:,} rows")

    def example(self, rows: Positions) -> str:
        """The worst of the rows. Ties go by name, so that row order does not matter."""
        gaps = self.relative.gap[rows]
        row = min(rows[gaps == gaps.max()][:MOST_TIES].tolist(), key=self.pair.name)
        ours, theirs = differing_texts(*(each.cell(row) for each in self.pair.cells(self.name)))
        return f"{self.pair.name(row)} is {ours} for us and {theirs} for {self.side}"


def blurred_column(table: Table, quantity: str) -> Blurred:
    """A bound such as `<2e-16` is no number to reason from."""
    column = next((each for key, each in table.columns.items() if key.lower() == quantity), None)
    exact = np.broadcast_to(0.0, len(table))
    if column is None:
        return Blurred(np.broadcast_to(np.nan, len(table)), exact)
    values = np.where(column.reported, column.values, np.nan)
    values[list(column.bounds)] = np.nan
    return Blurred(values, exact if column.rounding is None else column.rounding)


def _with_rounding(table: Table) -> Table:
    is_printed = any(column.rounding is not None for column in table.columns.values())
    if is_printed or table.stated_exact:
        return table
    if _has_short_numbers(table) or suspect_rounding(table):
        return accept_rounding(table)
    return table


def _has_short_numbers(table: Table) -> bool:
    """Too little to blame a gap on, yet enough that no ratio in the file can be taken as exact."""
    columns = (each for key, each in table.columns.items() if key not in COUNTS)
    firsts = chain.from_iterable(column.values[:_FIRST_ROWS].tolist() for column in columns)
    fractions = [value for value in firsts if value % 1 > 0]
    if any(float(f"{value:.9g}") != value for value in fractions):
        return False
    return sum(float(f"{value:.2g}") != value for value in fractions) >= _SHORT_NUMBERS
