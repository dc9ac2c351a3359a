"""Sizes far above real use, past which a file is refused before it exhausts the machine.

Those on nesting are in `_core.syntax`, as they hold for registries too.
"""

from parity_audit._read.source import Source

MAX_FILE_BYTES = 1 << 30
MAX_EXPANDED_BYTES = 1 << 29
"""What a compressed file, a workbook, an .npz or a Parquet file may unpack to."""
MAX_CELLS = 20_000_000
"""Of one sheet, Parquet, NumPy or R file, or set of JSON records, empty cells included."""
MAX_PRINTED_LINE = 20_000
"""Characters in a line of a LaTeX, Markdown or console table."""
MAX_NUMBER_LENGTH = 400
"""A longer cell is text."""


def check_size(source: Source, *, cells: int = 0, expanded: int = 0) -> None:
    advice = "Split it into several files."
    if expanded > MAX_EXPANDED_BYTES:
        cause = f"unpacks to more than the limit of {MAX_EXPANDED_BYTES >> 20} MiB"
        raise source.refusal(cause, advice=advice)
    if cells > MAX_CELLS:
        raise source.refusal(f"spans more than the limit of {MAX_CELLS:,} cells", advice=advice)
