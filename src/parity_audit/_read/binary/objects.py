"""What a binary file holds: a frame, an array, or lists and dicts of these."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from parity_audit._core.table import Table, Value
from parity_audit._read.assemble import table_of_rows
from parity_audit._read.layouts.choice import rows_of_grids
from parity_audit._read.layouts.matrix import table_of_matrix
from parity_audit._read.source import Grid, Source
from parity_audit._read.trees.read import Whole, read_tree


@dataclass
class Frame:
    """Named columns of one length."""

    headers: list[str]
    columns: list[list[Any]]
    row_names: list[str] | None = None

    def __post_init__(self) -> None:
        named = [] if self.row_names is None else [self.row_names]
        heights = set(map(len, [*named, *self.columns]))
        if len(heights) > 1 or len(self.headers) != len(self.columns):
            raise ValueError("its names and columns differ in length")

    def grid(self) -> Grid:
        headers, columns = self.headers, self.columns
        if self.row_names:
            headers, columns = ["", *headers], [self.row_names, *columns]
        header: list[Value] = list(headers)
        return Grid([header, *map(list, zip(*columns, strict=True))], headed=True)

    def tree(self) -> Any:
        """As JSON would hold it: by row where rows have names, and else by column."""
        if self.row_names is None:
            return by_name(self.headers, self.columns)
        rows = [by_name(self.headers, list(row)) for row in zip(*self.columns, strict=True)]
        return by_name(self.row_names, rows)


@dataclass
class NamedVector:
    names: list[str]
    values: list[Value]

    def __post_init__(self) -> None:
        if len(self.names) != len(self.values):
            raise ValueError("its names and values differ in length")


def by_name(names: list[str], members: list[Any]) -> dict[str, Any]:
    """A name that is empty or repeated gets the member's position, so that none is lost."""
    named: dict[str, Any] = {}
    for position, (name, member) in enumerate(zip(names, members, strict=True), 1):
        while not name or name in named:
            name += f"#{position}"
        named[name] = member
    return named


def whole_of(content: Any) -> Whole:
    return Whole(content, _as_tree)


def read_object(whole: Whole, source: Source) -> Table:
    wanted = whole.wanted(source)
    if isinstance(wanted, NamedVector):
        wanted = Frame(["estimate"], [wanted.values], wanted.names)
    if isinstance(wanted, Frame) and _is_flat(wanted):
        return table_of_rows(rows_of_grids([wanted.grid()], source), source)
    if isinstance(wanted, np.ma.MaskedArray):
        return table_of_matrix(np.array(wanted.tolist(), dtype=object), source)
    if isinstance(wanted, np.ndarray) and wanted.dtype.kind in "biuf":
        return table_of_matrix(wanted, source)
    if isinstance(wanted, int | float):
        return table_of_matrix(np.array([wanted]), source)
    return read_tree(_as_tree(wanted), source)


def _is_flat(frame: Frame) -> bool:
    kinds = {kind for column in frame.columns for kind in set(map(type, column))}
    return kinds <= {float, int, bool, str, type(None)}


def _as_tree(node: Any) -> Any:
    if isinstance(node, Frame):
        return _as_tree(node.tree())
    if isinstance(node, NamedVector):
        return by_name(node.names, node.values)
    if isinstance(node, np.ndarray):
        return node.tolist()
    if isinstance(node, dict):
        return {key: _as_tree(member) for key, member in node.items()}
    if isinstance(node, list):
        return list(map(_as_tree, node))
    return node
