"""One side's results, held in columns. Every reader returns this shape."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from itertools import accumulate
from typing import Any, Literal, NamedTuple, TypeGuard, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Positions = NDArray[np.intp]
Value = float | int | bool | str | None
T = TypeVar("T")

LARGEST_EXACT_INTEGER = 2**53


@dataclass(frozen=True)
class Column:
    """One quantity for every row of a table."""

    values: Floats
    """NaN where the cell is unreported, text or a boolean, and where it really is NaN."""
    reported: Mask
    """False for null, NA and Stata's dot."""
    literals: Mapping[int, str | bool | int] = field(default_factory=dict)
    """By position, what a float cannot hold: text, booleans and integers beyond 2**53."""
    rounding: Floats | None = None
    """Half a unit of each cell's last printed digit (0 if exact); None if nothing is rounded."""
    bounds: Mapping[int, Literal["<", ">"]] = field(default_factory=dict)
    """By position, the cells such as `<2e-16` whose value is only a bound."""

    @classmethod
    def of(cls, cells: Iterable[Value]) -> "Column":
        """Build a column from Python values."""
        cells = list(cells)
        literals = {position: cell for position, cell in enumerate(cells) if _is_literal(cell)}
        reported = np.array([cell is not None for cell in cells], dtype=bool)
        for position, literal in literals.items():
            cells[position] = np.nan if isinstance(literal, str | bool) else nearest_float(literal)
        return cls(np.array(cells, dtype=np.float64), reported, literals)

    def cell(self, position: int) -> Value:
        if not self.reported[position]:
            return None
        return self.literals.get(position, float(self.values[position]))

    @classmethod
    def unreported(cls, length: int) -> "Column":
        return cls(np.broadcast_to(np.nan, length), np.zeros(length, dtype=bool))

    @classmethod
    def concatenated(cls, columns: Sequence["Column"]) -> "Column":
        """The cells of one column after those of another."""
        starts = accumulate((len(column.values) for column in columns[:-1]), initial=0)
        return cls._combined(columns, np.concatenate, list(starts), step=1)

    @classmethod
    def interleaved(cls, columns: Sequence["Column"]) -> "Column":
        """The first cell of each column, then the second of each, and so on."""

        def by_rows(arrays: list[NDArray[Any]]) -> NDArray[Any]:
            return np.stack(arrays, axis=1).ravel()

        return cls._combined(columns, by_rows, range(len(columns)), step=len(columns))

    @classmethod
    def _combined(
        cls,
        columns: Sequence["Column"],
        combine: Callable[[list[NDArray[Any]]], NDArray[Any]],
        starts: Sequence[int],
        step: int,
    ) -> "Column":
        literals: dict[int, str | bool | int] = {}
        bounds: dict[int, Literal["<", ">"]] = {}
        for start, column in zip(starts, columns, strict=True):
            literals |= {start + step * row: each for row, each in column.literals.items()}
            bounds |= {start + step * row: each for row, each in column.bounds.items()}
        rounding = None
        if any(column.rounding is not None for column in columns):
            rounding = combine([column._half_units() for column in columns])
        values = combine([column.values for column in columns])
        reported = combine([column.reported for column in columns])
        return cls(values, reported, literals, rounding, bounds)

    def _half_units(self) -> Floats:
        return np.zeros(len(self.values)) if self.rounding is None else self.rounding

    def take(self, positions: Positions) -> "Column":
        """The cells at these positions, in their order."""
        return Column(
            self.values[positions],
            self.reported[positions],
            _moved(self.literals, positions),
            None if self.rounding is None else self.rounding[positions],
            _moved(self.bounds, positions),
        )


def _is_literal(cell: Value) -> TypeGuard[str | bool | int]:
    if isinstance(cell, str | bool):
        return True
    return isinstance(cell, int) and abs(cell) > LARGEST_EXACT_INTEGER


def _moved(sparse: Mapping[int, T], positions: Positions) -> dict[int, T]:
    if not sparse:
        return {}
    kept = np.flatnonzero(np.isin(positions, list(sparse))).tolist()
    return {new: sparse[int(positions[new])] for new in kept}


def nearest_float(integer: int) -> float:
    try:
        return float(integer)
    except OverflowError:
        return np.inf if integer > 0 else -np.inf


class RowKind(IntEnum):
    """Where in its file a row comes from."""

    TABLE = 0
    BESIDE = 1
    """A labelled number outside the main table, such as R² or a key beside `rows`."""
    UNLABELLED = 2
    """A number with no usable label, whose name means something within one layout only."""
    DERIVED = 3
    """No number of the file, such as an array's length. It is compared, and not counted."""


class SetAside(NamedTuple):
    """Numbers of a file that are in no row."""

    convention: str | None
    """Why they are ignored, such as `a date or a time`. None if they could not be read."""
    place: str
    """Such as `line 4`, `column rowid` or `provenance.seconds`."""
    numbers: int = 1


class RowKey(NamedTuple):
    """What names the rows of a plain table."""

    columns: tuple[str, ...] = ()
    """Their headers, or their numbers where they have none. Empty if rows go by position."""
    stated: bool = False
    """Whether a setting chose it, and not the reader."""
    index_from: int | None = None
    """0 or 1, if one of the columns only counts the rows."""
    shape: tuple[int, ...] = ()
    """Of a matrix or a vector, each of whose cells is a row."""
    doubtful: bool = False
    """Whether its one column of whole numbers may hold measurements after all."""
    alternatives: tuple[tuple[str, ...], ...] = ()
    """Other columns by which another file may name the same rows."""


class Origin(NamedTuple):
    """How a table was read, so that a join can have it read again under another key."""

    options: "ReadOptions"
    read: Callable[["ReadOptions"], "Table"]


@dataclass(frozen=True)
class Table:
    """Uniquely named rows, and a column for each quantity."""

    source: str
    """The file, as it is named in messages."""
    names: Sequence[str]
    columns: Mapping[str, Column]
    """Keyed by `estimate`, `se`, `t`, `p`, `ci_lo`, `ci_hi`, `n`, `stars` or the file's word."""
    form: str = "native JSON"
    """How the file was read, in words."""
    notes: tuple[str, ...] = ()
    """The conventions that the reading relied on."""
    models: tuple[str, ...] = ()
    """The headers of a table with several models, whose rows are named `<model>/<term>`."""
    placeholders: frozenset[int] = frozenset()
    """The positions of Stata's base-level and omitted rows, whose zeros are not estimates."""
    star_levels: tuple[float, ...] | None = None
    """The p thresholds for one, two and three stars, where the file states them."""
    stated_exact: bool = False
    """The user says that short numbers here are exact, so no rounding is suspected."""
    provenance: Mapping[str, Any] = field(default_factory=dict)
    kinds: NDArray[np.uint8] | None = None
    """Each row's `RowKind`; None if all are in the table."""
    lines: Sequence[int | None] | None = None
    """The line of each row, where the form has lines."""
    set_aside: tuple[SetAside, ...] = ()
    layout: str = ""
    """Equal in two files of one writer, whatever their numbers; empty if it is not known."""
    cautions: tuple[str, ...] = ()
    """Notes that `compare` and `audit` print too, such as of a hidden sheet."""
    headers: tuple[tuple[str, str], ...] = ()
    """Quantities, each with a header under which the file has it."""
    key: RowKey | None = None
    """None where the form itself names the rows, as native JSON does."""
    origin: Origin | None = field(default=None, repr=False, compare=False)

    def __len__(self) -> int:
        return len(self.names)

    def rows_of(self, *kinds: RowKind) -> Mask:
        if self.kinds is None:
            return np.full(len(self), RowKind.TABLE in kinds)
        is_wanted = np.array([kind in kinds for kind in RowKind])
        return is_wanted[self.kinds]

    @property
    def by_position(self) -> bool:
        return self.key is not None and not self.key.columns

    @property
    def by_path(self) -> bool:
        """Whether the rows are the leaves of a nested file rather than coefficients."""
        return self.form.startswith("nested ")


@dataclass(frozen=True)
class ReadOptions:
    """What a user can state about a file, per side in the registry or by flag."""

    columns: Mapping[str, str] = field(default_factory=dict)
    """Quantity, or `name` for the row names, to the header that holds it."""
    sheet: str | None = None
    model: str | None = None
    """The one model to take from a table of several; its rows lose the `<model>/` prefix."""
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    parentheses: Literal["se", "t", "p"] | None = None
    star_levels: tuple[float, ...] | None = None
    rounded: bool | None = None
    """True: numbers are good to the digits saved only. False: exact. None: as the form implies."""
    key: tuple[str, ...] = ()
    """The columns that name a row together."""
    by_position: bool = False
    select: str | None = None
    """One subtree of a JSON or YAML file, or one block of a file of several tables."""
    keeps_labels: bool = False
    """Only a join asks for this: by position, compare the columns that would name the rows."""
    index_from: int | None = None
    """Only a join asks for this: number an index column from here."""
    by_path: bool = False
    """Only a baseline asks for this: read a tree by its paths, whatever shape it has."""
