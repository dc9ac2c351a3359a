"""Make the names of rows from the cells of their key."""

from collections.abc import Sequence
from typing import NamedTuple

from parity_audit._read.cells import is_unreported
from parity_audit._read.layouts.sections import Section
from parity_audit._read.vocabulary import QUALIFIERS, is_among

NO_LABEL = ("", "NA", "<NA>", "nan", "NaN")
"""How writers spell the part of a name that a row does not have."""


class Naming(NamedTuple):
    """The positions of the columns that name the rows."""

    parts: tuple[int, ...] = ()
    """Empty if the rows go by position."""
    model: int | None = None

    @property
    def columns(self) -> tuple[int, ...]:
        return self.parts if self.model is None else (self.model, *self.parts)


def models_of(section: Section, position: int | None) -> list[str]:
    """The model of each row. One that is written once holds for the rows below."""
    if position is None:
        return [""] * len(section.body)
    written = section.labels(position)
    missing = set(filter(is_unreported, set(written)))
    models = ["" if model in missing else model for model in written]
    if is_among(section.header[position], QUALIFIERS):
        return models
    return carried_down(models)


def label_columns(section: Section, parts: Sequence[int]) -> list[list[str]]:
    return [section.labels(position) for position in parts]


def joined_names(columns: list[list[str]]) -> list[str]:
    """Labels joined by slashes. Outer ones that are written once hold for the rows below."""
    if len(columns) == 1:
        return columns[0]
    if not any(label in column for column in columns for label in NO_LABEL):
        return list(map("/".join, zip(*columns, strict=True)))
    names = []
    above: Sequence[str] = [""] * len(columns)
    for labels in zip(*columns, strict=True):
        first_written = next((at for at, label in enumerate(labels) if label), 0)
        above = (*above[:first_written], *labels[first_written:])
        names.append("/".join(label for label in above if label not in NO_LABEL))
    return names


def carried_down(labels: list[str]) -> list[str]:
    carried = []
    above = ""
    for label in labels:
        above = label or above
        carried.append(above)
    return carried


def count_distinct(section: Section, columns: Sequence[int]) -> int:
    """How many different combinations the cells of these columns make."""
    if not columns:
        return 1
    labels = label_columns(section, columns)
    if section.middle:
        return section.middle.count_distinct(tuple(columns), labels)
    return len(set(zip(*labels, strict=True)))


def is_unique_throughout(section: Section, naming: Naming) -> bool:
    """False if the middle of a long file shows that these columns leave two rows alike."""
    if not section.middle or not naming.parts:
        return True
    return section.middle.are_unique(naming.columns, label_columns(section, naming.columns))
