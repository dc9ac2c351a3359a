"""From a tree, or the branch of it that `select` names, to a table."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from parity_audit._core.table import SetAside, Table
from parity_audit._read.source import Source
from parity_audit._read.trees.native import has_key_columns, is_native, read_native
from parity_audit._read.trees.paths import count_numbers


class Whole:
    """All that a file holds. Its numbers are counted when a part is first taken."""

    def __init__(self, content: Any, as_tree: Callable[[Any], Any] = lambda tree: tree) -> None:
        self._content, self._as_tree = content, as_tree
        self._numbers: int | None = None

    def wanted(self, source: Source) -> Any:
        """The part that `select` names, or everything. The numbers of the rest are set aside."""
        if source.options.select is None:
            return self._content
        from parity_audit._read.trees.selection import selected

        part = selected(self._content, source.options.select, source)
        # The setting is used up, so that no later stage looks for a block of that title.
        source.options = replace(source.options, select=None)
        if self._numbers is None:
            self._numbers = count_numbers(self._as_tree(self._content), source)
        rest = self._numbers - count_numbers(self._as_tree(part), source)
        if rest:
            source.set_aside.append(SetAside("left out by select", "the rest of the file", rest))
        return {"value": part} if isinstance(part, int | float) else part


def read_tree(tree: Any, source: Source) -> Table:
    if is_native(tree) and not has_key_columns(tree, source):
        return read_native(tree, source)
    from parity_audit._read.trees.tables import read_tables

    return read_tables(tree, source)
