"""Lines of a delimited file, parsed into Arrow's columns."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pyarrow
from pyarrow import csv

from parity_audit._read.cells import UNREPORTED, Mark
from parity_audit._read.long_files import Irregular

Kind = Literal["string", "float64"]

_NULLS = sorted(UNREPORTED | {"NA", "N/A", "#N/A", "NULL", "None"})
_BLOCK_BYTES = 1 << 20
_LINES_IN_A_BLOCK = 2000
_LARGEST_BLOCK = 1 << 28


@dataclass(frozen=True)
class Body:
    content: Path | bytes
    offsets: range
    height: int
    separator: str
    mark: Mark
    is_padded: bool
    """Whether runs of spaces line the cells up."""

    def parse(self, width: int, kinds: Mapping[int, Kind]) -> dict[int, Any]:
        """Some of the columns, each as a `pyarrow.ChunkedArray`."""
        # Each block gives each column a chunk, and small chunks are slow.
        block_size = len(self.offsets) // self.height * _LINES_IN_A_BLOCK
        reading = csv.ReadOptions(
            column_names=list(map(str, range(width))),
            block_size=min(max(block_size, _BLOCK_BYTES), _LARGEST_BLOCK),
        )
        converting = csv.ConvertOptions(
            column_types={str(position): kind for position, kind in kinds.items()},
            include_columns=list(map(str, kinds)),
            null_values=_NULLS,
            decimal_point=self.mark,
        )
        cutting = csv.ParseOptions(delimiter=self.separator)
        try:
            with self._opened() as file:
                table = csv.read_csv(
                    self._lines(file), reading, cutting, converting, pyarrow.system_memory_pool()
                )
        except (pyarrow.ArrowException, UnicodeError):
            raise Irregular from None
        if len(table) != self.height:  # a line break in a cell
            raise Irregular
        return dict(zip(kinds, table.columns, strict=True))

    def _opened(self) -> Any:
        if isinstance(self.content, bytes):
            return pyarrow.BufferReader(self.content)
        return pyarrow.OSFile(str(self.content))

    def _lines(self, file: Any) -> Any:
        stream = file.get_stream(self.offsets.start, len(self.offsets))
        if not self.is_padded:
            return stream
        return pyarrow.BufferReader(_single_spaced(stream.read(len(self.offsets))))


def _single_spaced(lines: bytes) -> bytes:
    if b'"' in lines:  # the spaces may belong to a name
        raise Irregular
    letters = np.frombuffer(lines, np.uint8)
    is_surplus = letters == ord(" ")
    is_surplus[1:] &= letters[:-1] <= ord(" ")
    kept: bytes = letters[~is_surplus].tobytes()
    return kept.replace(b" \n", b"\n").replace(b" \r", b"\r")
