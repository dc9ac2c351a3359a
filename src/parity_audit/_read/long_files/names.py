"""The names of a long table, each made from its labels only when it is asked for."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow

from parity_audit._core.lazy import LazySequence, chained
from parity_audit._core.table import Mask, Positions
from parity_audit._read.layouts.row_names import NO_LABEL
from parity_audit._read.long_files import arrays
from parity_audit._read.long_files.strings import PackedStrings


class LongNames(LazySequence[str]):
    """`labels` has the columns that name the rows between those `before` and `after`."""

    def __init__(self, before: list[str], labels: list[PackedStrings], after: list[str]) -> None:
        self._before = before
        self._labels = labels
        self._after = after
        names = chained(before, LazySequence(len(labels[0]), self._joined_labels), after)
        super().__init__(len(names), names.__getitem__)

    def __iter__(self) -> Iterator[str]:
        return iter(self._packed)

    def positions_of(self, other: "LongNames") -> Positions:
        """For each of the other's names, its position here, or -1."""
        same_ends = self._before == other._before and self._after == other._after
        if same_ends and self._labels == other._labels:
            return np.arange(len(self), dtype=np.intp)
        return self._packed.positions_of(other._packed)

    def _joined_labels(self, row: int) -> str:
        first, *others = (column[row] for column in self._labels)
        return "/".join([first, *(label for label in others if label not in NO_LABEL)])

    @cached_property
    def _packed(self) -> PackedStrings:
        names, *others = self._labels
        if others:
            parts = [names.strings, *map(_null_where_no_label, others)]
            names = PackedStrings(arrays.joined(parts, "/"))
        pieces = [PackedStrings.of(self._before), names, PackedStrings.of(self._after)]
        return PackedStrings.concatenated(pieces)


def lacks_label(labels: PackedStrings) -> Mask:
    return labels.are_among(NO_LABEL)


def _null_where_no_label(labels: PackedStrings) -> Any:
    if not lacks_label(labels).any():
        return labels.strings
    is_no_label = arrays.is_in(labels.strings, NO_LABEL)
    return arrays.compute("if_else", is_no_label, pyarrow.nulls(1, "string")[0], labels.strings)
