"""Long delimited files. Their head and tail decide the layout, and the rest is parsed by columns.

The head and the tail go through the readers that every file does (`ends`). Those ask the `Middle`
what they must know of all rows, and tell it what its columns hold. `splice` then makes one table.
Whatever only those readers could judge raises `Irregular`, and the file is read line by line.
"""

LONG_FILE_BYTES = 1 << 18
"""Below this, importing pyarrow takes longer than it saves."""


class Irregular(Exception):
    """The middle of a file is not one plain table."""
