"""Read a results file, in whatever form it was saved, into a table.

The stages are: bytes to text (`text`), text to a grid or a tree (`grids`, `trees`), finding the
names and quantities (`layouts`, `vocabulary`), and cells to numbers (`numbers`, `assemble`).
Whatever native JSON does not need is imported on demand.
"""

import gc
import stat
from dataclasses import replace
from functools import partial
from pathlib import Path

from parity_audit._core.table import Origin, ReadOptions, Table
from parity_audit._read.file_names import form_suffix
from parity_audit._read.forms import read_content
from parity_audit._read.limits import MAX_FILE_BYTES
from parity_audit._read.long_files import LONG_FILE_BYTES
from parity_audit._read.packed import unpacked
from parity_audit._read.source import Source

_DEFAULTS = ReadOptions()
_DELIMITED_SUFFIXES = (".csv", ".tsv", ".tab", ".psv", ".txt", ".dat", ".out", "")


def read_results(
    path: Path,
    options: ReadOptions = _DEFAULTS,
    *,
    label: str | None = None,
    data: bytes | None = None,
) -> Table:
    """Read one file. Anything unreadable, ambiguous or empty raises ParityAuditError.

    `data` is the file's content, if the caller has it.
    """
    return _read(path, data, label or str(path), options)


def _read(path: Path, data: bytes | None, label: str, options: ReadOptions) -> Table:
    """A short file's content is kept for reading it again, since it may have been a pipe."""
    source = Source(label, options)
    collecting = gc.isenabled()
    gc.disable()  # a long file makes millions of objects, and no cycles
    try:
        if data is None:
            data = _content_unless_long(path, source)
        table = _read_long(path, source) if data is None else _read_bytes(data, path, source)
    except FileNotFoundError:
        raise source.refusal("there is no such file") from None
    except OSError as error:
        raise source.refusal(f"cannot be read: {error.strerror or error}") from error
    except MemoryError:
        raise source.refusal("is too large for this machine's memory") from None
    finally:
        if collecting:
            gc.enable()
    if table.key is None:
        return table
    return replace(table, origin=Origin(options, partial(_read, path, data, label)))


def _content_unless_long(path: Path, source: Source) -> bytes | None:
    status = path.stat()
    if stat.S_ISDIR(status.st_mode):
        raise source.refusal("is a folder, not a results file")
    _check_size(status.st_size, source)
    if stat.S_ISREG(status.st_mode):
        if status.st_size >= LONG_FILE_BYTES:
            return None
        with path.open("rb", buffering=0) as file:
            return file.readall()
    with path.open("rb") as pipe:  # which has no size to go by
        data = pipe.read(MAX_FILE_BYTES + 1)
    _check_size(len(data), source)
    return data


def _check_size(size: int, source: Source) -> None:
    if size > MAX_FILE_BYTES:
        cause = f"is larger than the limit of {MAX_FILE_BYTES >> 20} MiB"
        raise source.refusal(cause, advice="Split it into several files.")


def _read_long(path: Path, source: Source) -> Table:
    """Plain text is parsed where it lies, without holding its bytes."""
    if path.suffix.lower() in _DELIMITED_SUFFIXES and not source.options.encoding:
        table = _read_by_columns(path, source)
        if table is not None:
            return table
        data = path.read_bytes()
        if data.isascii():  # so decoding it first would change nothing
            return read_content(data, path.suffix.lower(), source)
        return _read_bytes(data, path, source)
    return _read_bytes(path.read_bytes(), path, source)


def _read_bytes(data: bytes, path: Path, source: Source) -> Table:
    suffix = form_suffix(path.name)
    if suffix in _DELIMITED_SUFFIXES:
        data = unpacked(data, source)
        if len(data) >= LONG_FILE_BYTES:
            table = _read_by_columns(data, source)
            if table is not None:
                return table
    return read_content(data, suffix, source)


def _read_by_columns(content: Path | bytes, source: Source) -> Table | None:
    from parity_audit._read.long_files.ends import read_long_file

    return read_long_file(content, Source(source.label, source.options))
