"""Sizes far above real use, past which a file is refused before it exhausts the machine."""

MAX_FILE_BYTES = 1 << 30
MAX_EXPANDED_BYTES = 1 << 29
"""What a workbook or a Parquet file may unpack to."""
MAX_CELLS = 20_000_000
"""Of one sheet, Parquet file or set of JSON records, empty cells included."""
MAX_DEPTH = 100
MAX_ALIASED_VALUES = 1_000_000
"""How many values YAML aliases may add to a document."""
MAX_PRINTED_LINE = 20_000
"""Characters in a line of a LaTeX, Markdown or console table."""
MAX_NUMBER_LENGTH = 400
"""A longer cell is text."""
