"""The keys that stand beside a table, such as `loglik` beside `rows`."""

from collections.abc import Container, Mapping
from typing import Any

from parity_audit._core.path_names import child_path
from parity_audit._core.table import RowKind, SetAside, Value
from parity_audit._read.cells import NOT_FINITE, is_number, is_whole
from parity_audit._read.source import Row, Source
from parity_audit._read.trees.paths import is_scalar, rows_by_path, set_aside, unboxed
from parity_audit._read.vocabulary import DESCRIPTION, DESCRIPTIONS, SAMPLE_SIZES, is_among

NEVER_COMPARED = ("extra", "provenance")

_NO_NUMBER = frozenset({"na", "n/a", "#n/a", ".", *NOT_FINITE})


def rows_beside(
    members: Mapping[str, Any], taken: Container[str], source: Source, *, with_text: bool
) -> list[Row]:
    """`taken` has the names in the table. Without `with_text`, words only describe the file."""
    rows, described = [], []
    for key, member in members.items():
        value = unboxed(member) if member else member
        if key in NEVER_COMPARED:
            set_aside(member, key, key, source)
        elif isinstance(value, str | None) and is_among(key, DESCRIPTIONS):
            described.append(key)
            source.ignore(DESCRIPTION, value or "", key)
        else:
            rows += _rows_of_member(key, value, source)
    kept = []
    for row in rows:
        (value,) = row.cells.values()
        convention = _convention(row.name, value, with_text)
        if convention:
            described.append(row.name)
            _ignore(value, convention, row.name, source)
        else:
            row.name += " (beside the table)" if row.name in taken else ""
            kept.append(row)
    source.note_skipped("Keys that describe the file are", described)
    return kept


def _rows_of_member(key: str, value: Any, source: Source) -> list[Row]:
    if is_scalar(value) and is_among(key, SAMPLE_SIZES) and is_whole(unboxed(value)):
        return [Row(key, {"n": value}, kind=RowKind.BESIDE)]
    if is_scalar(value) and _is_number_cell(unboxed(value)):
        return [Row(key, {"estimate": value}, kind=RowKind.BESIDE)]
    return rows_by_path(value, child_path("", key), source)


def _convention(name: str, value: Value, with_text: bool) -> str | None:
    """Why a value is not compared, if it is a clock, a version, a path or mere words."""
    if isinstance(value, str) and not with_text and not _is_number_cell(value):
        return DESCRIPTION
    if name.endswith("]") or isinstance(value, bool | None):
        return None
    from parity_audit._read.loose.conventions import convention_of_label, without_conventions

    _, _, label = name.rpartition(".")
    if not isinstance(value, str):
        return convention_of_label(label)
    _, pieces = without_conventions(value)
    of_text = (convention for convention, text in pieces if text == value)
    return convention_of_label(label) or next(of_text, None)


def _is_number_cell(value: Value) -> bool:
    """A number, quoted or not, or what stands where one is missing or not finite."""
    return is_number(value) or (isinstance(value, str) and value.lower() in _NO_NUMBER)


def _ignore(value: Value, convention: str, place: str, source: Source) -> None:
    if isinstance(value, str):
        source.ignore(convention, value, place)
    else:
        source.set_aside.append(SetAside(convention, place))
