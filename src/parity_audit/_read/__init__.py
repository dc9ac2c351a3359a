"""Read a results file, in whatever form it was saved, into a table.

The stages are: bytes to text (`text`), text to a grid or a tree (`grids`, `trees`), finding the
names and quantities (`layouts`, `vocabulary`), and cells to numbers (`numbers`, `assemble`).
Whatever native JSON does not need is imported on demand.
"""

import gc
import stat
from pathlib import Path

from parity_audit._core.table import ReadOptions, Table
from parity_audit._read.forms import read_content
from parity_audit._read.limits import MAX_FILE_BYTES
from parity_audit._read.source import Source

_DEFAULTS = ReadOptions()
_LONG_FILE_BYTES = 1 << 20


def read_results(
    path: Path, options: ReadOptions = _DEFAULTS, *, label: str | None = None
) -> Table:
    """Read one file. Anything unreadable, ambiguous or empty raises ParityAuditError."""
    source = Source(label or str(path), options)
    collecting = gc.isenabled()
    gc.disable()  # a long file makes millions of objects, and no cycles
    try:
        return _read_file(path, source)
    except FileNotFoundError:
        raise source.refusal("there is no such file") from None
    except OSError as error:
        raise source.refusal(f"cannot be read: {error.strerror or error}") from error
    except MemoryError:
        raise source.refusal("is too large for this machine's memory") from None
    finally:
        if collecting:
            gc.enable()


def _read_file(path: Path, source: Source) -> Table:
    status = path.stat()
    if stat.S_ISDIR(status.st_mode):
        raise source.refusal("is a folder, not a results file")
    suffix = path.suffix.lower()
    if _LONG_FILE_BYTES <= status.st_size <= MAX_FILE_BYTES and suffix in (".csv", ".tsv", ".txt"):
        from parity_audit._read.long_csv import read_long_csv

        if (table := read_long_csv(path, Source(source.label, source.options))) is not None:
            return table
    data = b""
    if status.st_size <= MAX_FILE_BYTES:
        with path.open("rb") as file:  # a pipe has no size to go by
            data = file.read(-1 if stat.S_ISREG(status.st_mode) else MAX_FILE_BYTES + 1)
    if max(status.st_size, len(data)) > MAX_FILE_BYTES:
        cause = f"is larger than the limit of {MAX_FILE_BYTES >> 20} MiB"
        raise source.refusal(cause, advice="Split it into several files.")
    return read_content(data, suffix, source)
