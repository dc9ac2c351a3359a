"""One results file, with everything that its reading assumed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from parity_audit._core.table import Positions, RowKind, Table
from parity_audit._read.precision import Suspicion, suspect_rounding


@dataclass(frozen=True)
class Reading:
    table: Table

    @cached_property
    def rows_beside(self) -> Positions:
        """The rows that are made of numbers outside the main table."""
        return np.flatnonzero(self.table.rows_of(RowKind.BESIDE, RowKind.UNLABELLED))

    @cached_property
    def main_rows(self) -> Positions:
        return np.flatnonzero(self.table.rows_of(RowKind.TABLE, RowKind.DERIVED))

    @cached_property
    def rounded(self) -> bool:
        """Whether the main table's numbers are good to their last digit only."""
        columns = self.table.columns.values()
        roundings = [column.rounding for column in columns if column.rounding is not None]
        if len(self.rows_beside) and len(self.main_rows):
            # A footer brings its own digits, whatever the table above it is.
            return any(rounding[self.main_rows].any() for rounding in roundings)
        return bool(roundings)

    @property
    def lost_digits(self) -> Suspicion | None:
        if self.rounded or self.table.stated_exact:
            return None
        return suspect_rounding(self.table)
