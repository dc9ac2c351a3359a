"""Reading flags that are given once for several files, of which only some may need them."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from parity_audit._core.errors import ParityAuditError
from parity_audit._core.table import ReadOptions, Table
from parity_audit._read.source import NoSuchPart


class Applied(NamedTuple):
    table: Table
    options: ReadOptions
    """Those that the file could be read by."""
    lacking: dict[str, NoSuchPart]
    """By the header or part that the file does not have, the error that says so."""


def named_parts(options: ReadOptions) -> set[str]:
    return {*options.columns.values(), *filter(None, [options.select])}


def read_with_what_applies(
    read: Callable[[ReadOptions], Table], options: ReadOptions, optional: set[str]
) -> Applied:
    """Read a file without those of the `optional` headers and parts that it lacks."""
    lacking: dict[str, NoSuchPart] = {}
    while True:
        try:
            return Applied(read(options), options, lacking)
        except ParityAuditError as error:
            if not isinstance(error, NoSuchPart) or error.wanted not in optional - lacking.keys():
                # If the file is no better without a setting, the setting was meant for it.
                raise next(iter(lacking.values()), error) from None
            lacking[error.wanted] = error
            options = _without(options, error.wanted)


def _without(options: ReadOptions, part: str) -> ReadOptions:
    columns = {quantity: header for quantity, header in options.columns.items() if header != part}
    select = None if options.select == part else options.select
    return replace(options, columns=columns, select=select)
