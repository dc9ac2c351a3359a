"""How numbers, counts and lists are written in messages."""

import json
import math
import re
from collections.abc import Iterable
from itertools import islice

from parity_audit._core.table import LARGEST_EXACT_INTEGER, Column, Value

_FEWEST_DIGITS = 6
_DIGITS_OF_A_DIFFERENCE = 3
_LONGEST_TEXT = 60
_BARE_KEY = re.compile(r"[A-Za-z0-9_-]+")  # rel_se
_PADDED_EXPONENT = re.compile(r"e\+?(-?)0*(?=\d)")  # the e-0 of 1e-06


def budget_text(value: float) -> str:
    """A budget as people write it, exactly: `5e-5`, `0.05`, `2`."""
    if value == 0 or 1e-3 <= abs(value) < 1e16:
        return repr(float(value)).removesuffix(".0")
    digits = next(n for n in range(17) if float(f"{value:.{n}e}") == value)
    return _short_exponent(f"{value:.{digits}e}")


def gap_text(value: float | None) -> str:
    """A measured gap or margin, to three digits."""
    if value is None:
        return "none"
    if value == 0 or 1e-3 <= abs(value) < 999.5 or not math.isfinite(value):
        return f"{value:.3g}"
    return _short_exponent(f"{value:.2e}")


def value_text(value: Value) -> str:
    """One cell of a results file, with every digit."""
    if value is None:
        return "not reported"
    if isinstance(value, float):
        return "NaN" if math.isnan(value) else _short_exponent(repr(value).removesuffix(".0"))
    return quoted(shortened(value, _LONGEST_TEXT) if isinstance(value, str) else value)


def shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else text[: longest - 3] + "..."


def differing_texts(ours: Value, theirs: Value) -> tuple[str, str]:
    """Two cells, to enough digits to show three of their difference."""
    if not (isinstance(ours, float) and isinstance(theirs, float)):
        return value_text(ours), value_text(theirs)
    distance, digits = abs(ours - theirs), _FEWEST_DIGITS
    if 0 < distance < math.inf:
        size = max(abs(ours), abs(theirs))
        shared = math.floor(math.log10(size)) - math.floor(math.log10(distance))
        digits = max(digits, shared + _DIGITS_OF_A_DIFFERENCE)
    return _to_digits(ours, digits), _to_digits(theirs, digits)


def _to_digits(value: float, digits: int) -> str:
    # A count keeps every digit, since 1234570 would be a false one.
    is_count = value.is_integer() and abs(value) <= LARGEST_EXACT_INTEGER
    return value_text(value if is_count else float(f"{value:.{digits}g}"))


def cell_text(column: Column, row: int) -> str:
    return column.bounds.get(row, "") + value_text(column.cell(row))


def quoted(value: object) -> str:
    """Text or a list of it, in a form that TOML and YAML both read back."""
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def key_text(key: str) -> str:
    """A TOML key, quoted only if it has to be."""
    return key if _BARE_KEY.fullmatch(key) else quoted(key)


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Iterable[str], total: int | None = None, most: int = 4) -> str:
    """The first few items, and how many were left out. With `total`, the rest are never made."""
    if total is None:
        items = list(items)
        total = len(items)
    first = ", ".join(islice(items, most))
    return f"{first} and {total - most:,} more" if total > most else first


def series(items: Iterable[str], word: str = "and") -> str:
    """`a, b and c`."""
    *first, last = list(items) or [""]
    return f"{', '.join(first)} {word} {last}" if first else last


def _short_exponent(text: str) -> str:
    return _PADDED_EXPONENT.sub(r"e\1", text)
