"""Where the numbers are in a line of running text."""

import re
from functools import cache

from parity_audit._read.cells import Mark

# Of the scripts that put spaces between words. In the others, digits after a letter are a number.
_LETTER = r"A-Za-z\u00c0-\u052f"
# The digits of R2, x_1, m^3, L.1 and COVID-19 belong to a word, as do those of 1Q, 2nd and 2SLS.
_OUTSIDE_A_WORD = (
    rf"(?<![{_LETTER}\d])(?<![{_LETTER}][-^.])(?<![{_LETTER}\d]_)(?<![{_LETTER}]\^-)"
    r"(?!(?:[1-4]Q|[23](?:SLS|sls)|[123]D|\d+(?:st|nd|rd|th))\b)"
)
# The sign of -0.5, and of the second term in `3.2 - 0.5 x`, which must not change unseen.
_SIGN = r"(?:(?<!-)[-+]|(?<=[\d)] )[-+] |(?<=[\d*][a-z] )[-+] |(?<=\d [a-z] )[-+] )?"
_POWER = r"(?:[eE][-+]?\d{1,4}|[dD][-+]\d{1,4})"  # e-06, and Fortran's D-06
_NOT_FINITE = r"\b(?:nan|NaN|[Ii]nf)\b"
_FIRST_LETTER = r"(?=[-+.\dnNiI])"  # spares most positions the rest of the pattern


@cache
def _pattern(decimal_mark: Mark) -> re.Pattern[str]:
    mark, group = (r"\.", ",") if decimal_mark == "." else ("[.,]", r"\.")
    # 1,240 but neither F(1,240) nor the list 1,240,7.
    grouped = rf"(?<!\w\()(?<!\d{group})[1-9]\d{{0,2}}(?:{group}\d{{3}})+(?!{group}?\d)"
    fraction = rf"(?:{mark}\d+|{mark}(?={_POWER}))"
    number = rf"{_OUTSIDE_A_WORD}(?:(?:{grouped}|\d+){fraction}?|(?<!\.)\.\d+){_POWER}?"
    # A decimal is a number wherever it stands: x-0.5, Rs0.5.
    decimal = rf"(?<!\d)\d+{mark}\d+{_POWER}?"
    return re.compile(rf"{_FIRST_LETTER}({_SIGN}(?:{number}|{decimal}|{_NOT_FINITE}))")


def split_at_numbers(text: str, mark: Mark = ".") -> list[str]:
    """Text, a number, text, and so on. The first and the last piece are text."""
    return _pattern(mark).split(text)


def count_numbers(text: str) -> int:
    return len(_pattern(".").findall(text))


def without_numbers(text: str) -> str:
    return _pattern(".").sub("#", text)
