"""Where the numbers are in a line of running text."""

import re

from parity_audit._read.cells import Mark

# The digits of R2, x_1 and COVID-19 belong to a word, as do those of 1Q, 2nd and 2SLS.
_OUTSIDE_A_WORD = r"(?:(?<![\w.])(?<![^\W\d]-)(?!(?:[1-4]Q|[23]SLS|[123]D|\d+(?:st|nd|rd|th))\b)"
# After another number, as in Fortran's 1.0E+00-2.0E+00 and the range 0.1-0.5.
_SIGN = r"(?:(?<![\w)\]%-])[-+]|(?<=[eE][-+]\d\d)[-+])?"
_POWER = r"(?:[eE][-+]?\d{1,4}|[dD][-+]\d{1,4})"
_NOT_FINITE = r"\b(?:nan|NaN|[Ii]nf)\b"


def _pattern(mark: str, group: str) -> re.Pattern[str]:
    # 1,240 but neither F(1,240) nor the list 1,240,7.
    grouped = rf"(?<!\w\()(?<!\d{group})[1-9]\d{{0,2}}(?:{group}\d{{3}})+(?!{group}?\d)"
    fraction = rf"(?:{mark}\d+|{mark}(?={_POWER}))"
    digits = rf"(?:(?:{grouped}|\d+){fraction}?|\.\d+){_POWER}?"
    # A decimal is a number wherever it stands: dots...0.5, x-0.5, Rs0.5.
    decimal = rf"(?<!\d)\d+{mark}\d+{_POWER}?"
    return re.compile(rf"({_SIGN}(?:{_OUTSIDE_A_WORD}{digits})|{decimal}|{_NOT_FINITE}))")


_NUMBER_IN_TEXT: dict[Mark, re.Pattern[str]] = {
    ".": _pattern(r"\.", ","),
    ",": _pattern("[.,]", r"\."),
}


def split_at_numbers(text: str, mark: Mark = ".") -> list[str]:
    """Text, a number, text, and so on. The first and the last piece are text."""
    return _NUMBER_IN_TEXT[mark].split(text)


def count_numbers(text: str) -> int:
    return len(_NUMBER_IN_TEXT["."].findall(text))
