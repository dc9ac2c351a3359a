"""Questions about one row or column of a grid."""

import re
from collections.abc import Sequence

from parity_audit._core.table import Value
from parity_audit._read.quantities import header_text

SAMPLED_ROWS = 50
"""How many rows decide what a column is."""

MODEL_NUMBER = re.compile(r"\((\d{1,2}|[IVX]+)\)|\[\d{1,2}\]")  # (1), (IV) or [2]

# `Notes: …`, `* p<0.05`, or any five words.
_PROSE = re.compile(r"(notes?|sources?|table|panel|signif)\b[ .:]|[#*]|(\S+ +){4}", re.IGNORECASE)
# `R2 = 0.56`, `N: 200` or `AIC 512.4`.
_STATEMENT = re.compile(r"[=:] *[-+(<]?[.,]?\d|\s-?\d*[.,]\d")
_WHOLE = re.compile(r"[-−]?\d+([.,]0*)?")  # 12 or 12.0, but not 1.837 as if it were thousands
# `# made today`, but not a spreadsheet's #N/A or #DIV/0!.
_COMMENT = re.compile(r"#(?!N/A$|[A-Z/0]+[!?]$)")


def filled(row: list[Value]) -> list[Value]:
    return [cell for cell in row if cell != ""]


def is_empty(row: list[Value]) -> bool:
    return row.count("") == len(row)


def row_text(row: list[Value]) -> str:
    return "  ".join(map(header_text, filled(row)))


def holds_whole_numbers(cells: Sequence[Value]) -> bool:
    return all(_WHOLE.fullmatch(header_text(cell)) for cell in cells)


def is_prose(text: str) -> bool:
    return bool(_PROSE.match(text))


def is_comment(row: list[Value]) -> bool:
    return isinstance(row[0], str) and bool(_COMMENT.match(row[0]))


def is_footnote(text: str) -> bool:
    """Whether a text that has its row to itself is a remark, and not the name of a row."""
    return is_prose(text) or bool(_STATEMENT.search(text))
