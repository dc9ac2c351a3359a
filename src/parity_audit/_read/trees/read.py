"""From a tree, or the branch of it that `select` names, to a table."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

from parity_audit._core.errors import ParityAuditError
from parity_audit._core.table import SetAside, Table
from parity_audit._read.source import Source
from parity_audit._read.trees.native import is_native, read_native
from parity_audit._read.trees.paths import count_numbers

Parser = Callable[[str, Source], Any]


class NotParsed(ParityAuditError):
    """The text is not the JSON or YAML that it seemed to be."""


class _Parsed(NamedTuple):
    tree: Any
    form: str
    numbers: int


def read_text_tree(parse: Parser, form: str, source: Source) -> Table:
    """Parse `source.text`, and read what is wanted of it."""
    if source.options.select is None:
        return read_tree(_parse(parse, form, source), source)
    parsed = _parse_once(parse, form, source.text, source.label)
    source.form = parsed.form
    branch = take_selection(parsed.tree, source)
    note_left_out(parsed.numbers - count_numbers(branch, source), source)
    return read_tree({"value": branch} if isinstance(branch, int | float) else branch, source)


def read_tree(tree: Any, source: Source) -> Table:
    if is_native(tree):
        return read_native(tree, source)
    from parity_audit._read.trees.tables import read_tables

    return read_tables(tree, source)


def take_selection(tree: Any, source: Source) -> Any:
    """The selected branch. The setting is used up, so that no later stage applies it again."""
    from parity_audit._read.trees.selection import selected

    branch = selected(tree, source.options.select or "", source)
    source.options = replace(source.options, select=None)
    return branch


def note_left_out(numbers: int, source: Source) -> None:
    if numbers:
        source.set_aside.append(SetAside("left out by select", "the rest of the file", numbers))


def _parse(parse: Parser, form: str, source: Source) -> Any:
    source.form = form
    try:
        return parse(source.text, source)
    except ParityAuditError as error:
        raise NotParsed(*error.problems) from None


@lru_cache(maxsize=4)
def _parse_once(parse: Parser, form: str, text: str, label: str) -> _Parsed:
    """One file may serve thousands of modules. No reader changes a tree, so they share it."""
    source = Source(label, text=text)
    tree = _parse(parse, form, source)
    return _Parsed(tree, source.form, count_numbers(tree, source))
