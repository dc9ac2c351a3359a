"""A row of a plain table, which knows what named it."""

from dataclasses import dataclass, field

from parity_audit._core.table import RowKey
from parity_audit._read.source import Row


@dataclass(slots=True)
class KeyedRow(Row):
    key: RowKey = field(default_factory=RowKey)
