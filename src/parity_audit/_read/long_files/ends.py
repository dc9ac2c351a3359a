"""Read the head and the tail of a long file as a grid, with its middle left out."""

import io
import re
from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from parity_audit._core.errors import ParityAuditError
from parity_audit._core.lazy import LazySequence
from parity_audit._core.table import Mask, Table
from parity_audit._read.cells import usual_mark
from parity_audit._read.grids.delimited import delimited_grid
from parity_audit._read.layouts.choice import rows_of_grids
from parity_audit._read.layouts.lines import SAMPLED_ROWS
from parity_audit._read.layouts.sections import LastOfHead
from parity_audit._read.long_files import Irregular
from parity_audit._read.source import Grid, Source
from parity_audit._read.text import decode, decode_with_note
from parity_audit._read.text_forms import separator_of

_HEAD_LINES = SAMPLED_ROWS + 15
_FEWEST_HEAD_LINES = 5
_HEAD_BYTES = 1 << 17
_TAIL_LINES = 25
_TAIL_BYTES = 1 << 15
_MARKED_CELLS = 50
_BLOCK_BYTES = 1 << 18
_PADDING = re.compile(rb"^ | \s", re.MULTILINE)  # the first space of ` 1.5  2.5`


class _Ends(NamedTuple):
    head: list[bytes]
    tail: list[bytes]
    middle: range
    """The offsets of the bytes between them."""


def read_long_file(content: Path | bytes, source: Source) -> Table | None:
    """The table, or None if it must be read line by line. A path must hold UTF-8."""
    try:
        if isinstance(content, bytes):
            content = _as_utf8(content, source)
        with _opened(content) as file:
            return _read(file, content, source)
    except (Irregular, ParityAuditError):
        return None


def _as_utf8(data: bytes, source: Source) -> bytes:
    text, note = decode_with_note(data, source.label, source.options.encoding)
    if note:
        source.note(note)
    return text.encode()


def _opened(content: Path | bytes) -> BinaryIO:
    return content.open("rb") if isinstance(content, Path) else io.BytesIO(content)


def _read(file: BinaryIO, content: Path | bytes, source: Source) -> Table:
    ends = _ends_of(file)
    text = decode(b"".join(ends.head + ends.tail), source.label, "utf-8")
    is_tree = text.lstrip().startswith(("{", "[", "<"))
    separator = None if is_tree else separator_of(text, suffix="")
    if separator is None or source.options.select:
        raise Irregular
    grid = delimited_grid(text, separator, source)
    if len(grid.rows) != len(ends.head + ends.tail):  # a line break in a cell
        raise Irregular
    head, tail = grid.rows[: len(ends.head)], grid.rows[len(ends.head) :]
    sample = [row for row in head[len(head) // 2 :] if len(row) == len(head[-1])]
    span, lines = _middle_lines(file, ends)
    if not lines or not head[-1]:
        raise Irregular

    # Only now is it worth importing pyarrow.
    from parity_audit._read.long_files.body import Body
    from parity_audit._read.long_files.middle import Middle
    from parity_audit._read.long_files.splice import spliced_table

    cells = (cell for row in sample for cell in row[:_MARKED_CELLS])
    body = Body(
        content=content,
        offsets=ends.middle,
        height=len(lines),
        separator=separator,
        mark=source.options.decimal or usual_mark(cells),
        is_padded=separator == " " and bool(_PADDING.search(ends.head[-1] + ends.tail[0])),
    )
    last = LastOfHead(head.pop())
    last.middle = Middle(body, span, lines, sample)
    numbers = [*range(1, span.start), *range(span.stop, span.stop + len(tail))]
    rows = rows_of_grids([Grid([*head, last, *tail], numbers)], source)
    return spliced_table(rows, last.middle, source)


def _middle_lines(file: BinaryIO, ends: _Ends) -> tuple[range, Sequence[int]]:
    """The numbers of the middle's lines, and of those among them that are not empty."""
    is_written = _which_lines_are_written(file, ends)
    first = len(ends.head) + 1
    span = range(first, first + len(is_written))
    if is_written.all():
        return span, span
    written = np.flatnonzero(is_written)
    return span, LazySequence(len(written), lambda row: span[written[row]])


def _ends_of(file: BinaryIO) -> _Ends:
    head: list[bytes] = []
    while len(head) < _HEAD_LINES:
        head.append(file.readline())
        if len(head) >= _FEWEST_HEAD_LINES and file.tell() > _HEAD_BYTES:
            break
    start = file.tell()
    size = file.seek(0, 2)
    file.seek(max(start, size - max(_TAIL_BYTES, 5 * len(head[-1]) // 2)))
    file.readline()  # part of a line
    tail = file.readlines()[-_TAIL_LINES:]
    if not tail:
        raise Irregular
    return _Ends(head, tail, range(start, size - sum(map(len, tail))))


def _which_lines_are_written(file: BinaryIO, ends: _Ends) -> Mask:
    """For each line of the middle, whether it has more than its line end."""
    empty_length = 2 if ends.head[-1].endswith(b"\r\n") else 1
    last_end = file.seek(ends.middle.start) - 1
    pieces = [np.empty(0, dtype=bool)]
    for start in ends.middle[::_BLOCK_BYTES]:
        block = file.read(min(_BLOCK_BYTES, ends.middle.stop - start))
        line_ends = start + np.flatnonzero(np.frombuffer(block, np.uint8) == ord("\n"))
        if len(line_ends):
            pieces.append(np.diff(line_ends, prepend=last_end) > empty_length)
            last_end = int(line_ends[-1])
    return np.concatenate(pieces)
