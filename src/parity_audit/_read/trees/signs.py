"""The signs by which a branch of a tree is known for a table, or for a part of one."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

from parity_audit._core.table import Value
from parity_audit._read.cells import is_text
from parity_audit._read.layouts.long import holds_quantities
from parity_audit._read.quantities import ROLES
from parity_audit._read.source import Source
from parity_audit._read.trees.paths import has_branches, is_scalar, unboxed
from parity_audit._read.vocabulary import INTERVALS, NAMES, is_among, quantity_of, word

SAMPLED_ROWS = 50

_SAMPLED_KEYS = 500
_INTERCEPTS = "intercept const cons constant"


def is_vector(node: Any, kind: type) -> bool:
    """Whether the node is a list, or a dict, of single values."""
    if type(node) is not kind or not node:
        return False
    members: Any = node.values() if isinstance(node, dict) else node
    return not has_branches(members) or all(map(is_scalar, members))


def is_flat(record: Any) -> bool:
    return isinstance(record, dict) and all(
        is_scalar(member) or key == "extra" or word(key) in INTERVALS
        for key, member in record.items()
    )


def quantity_of_key(key: str, source: Source, *, weak: bool = False) -> str | None:
    for quantity, header in source.options.columns.items():
        if word(header) == word(key):
            return quantity
    # In a tree, `b` is as likely to be any key at all.
    return quantity_of(key, weak=weak) if weak or key != "b" else None


def rows_are_stated(source: Source) -> bool:
    """The user said what names a row, so anything with columns is meant as a table."""
    return bool(source.options.key) or source.options.by_position


def is_table(header: Sequence[Value], body: Iterable[Sequence[Value]], source: Source) -> bool:
    """Whether there is a column of names and a known quantity."""
    sample = [list(map(unboxed, row)) for row in islice(body, SAMPLED_ROWS)]
    named = measured = False
    for position, key in enumerate(map(str, map(unboxed, header))):
        cells = [row[position] for row in sample]
        quantity = quantity_of_key(key, source, weak=True)
        may_name = is_among(key, NAMES) or word(key) in ("", "index")
        if quantity == "name" or (may_name and any(map(is_text, cells))):
            named = True
        elif quantity and quantity not in (*ROLES, "n"):
            measured = True
        measured = measured or holds_quantities(cells)
    return named and measured


def has_columns(node: dict[str, Any], source: Source) -> bool:
    keys = {*islice(node, _SAMPLED_KEYS), *islice(reversed(node), _SAMPLED_KEYS)}
    return rows_are_stated(source) or any(quantity_of_key(key, source, weak=True) for key in keys)


def is_rectangle(rows: list[Any]) -> bool:
    return all(is_vector(row, list) for row in rows) and len(set(map(len, rows))) == 1


def has_estimate(record: Any, source: Source) -> bool:
    if not is_flat(record):
        return False
    has_error = any(quantity_of_key(key, source) == "se" for key in record)
    return any(quantity_of_key(key, source, weak=has_error) == "estimate" for key in record)


def are_terms(keys: Iterable[str]) -> bool:
    together = " ".join(keys).casefold()
    if "[" in together:
        return True
    has_hint = "cons" in together or "intercept" in together
    return has_hint and any(is_among(key, _INTERCEPTS) for key in keys)
