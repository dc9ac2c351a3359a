"""The text of one cell: whether it is a number, and which."""

import math
import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

from parity_audit._core.table import Value
from parity_audit._read.limits import MAX_NUMBER_LENGTH

Mark = Literal[".", ","]

UNREPORTED = frozenset(
    {"", "na", "n/a", "n.a.", "#n/a", "<na>", "na_real_", "null", "none", "missing", "nothing"}
    | {".", "-", "--", "---"}
    | {f".{letter}" for letter in "abcdefghijklmnopqrstuvwxyz"}
)
NOT_FINITE = {
    **dict.fromkeys(["nan", "-nan"], math.nan),
    # A spreadsheet's error cells, as it saves them in a CSV.
    **dict.fromkeys(["#div/0!", "#num!", "#value!", "#ref!", "#name?", "#null!"], math.nan),
    **dict.fromkeys(["inf", "+inf", "infinity", "+infinity", "∞", "+∞"], math.inf),
    **dict.fromkeys(["-inf", "-infinity", "-∞"], -math.inf),
}
WORDS: dict[str, Value] = {
    **dict.fromkeys(UNREPORTED),
    **NOT_FINITE,
    "true": True,
    "false": False,
}

_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("−–—‐‑‒―－", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f", " ")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff", "")
    | dict.fromkeys("∗⁎＊", "*")
    | dict(zip("０１２３４５６７８９．＋（）", "0123456789.+()", strict=True))
    | {"’": "'", "≤": "<", "≥": ">"}
)
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
# ×10^-6 or ×10⁻⁶
_POWER_OF_TEN = re.compile(r" ?[×x·] ?10(?:\^([-+]?\d+)|([⁻⁺]?[⁰¹²³⁴-⁹]+))")
# 0.5**, 0.5+, and R's 0.5 . for p < 0.1
_STARRED = re.compile(r"(.*?[\d)\]]\.?) ?(\*{1,4}|[+†‡·]|(?<= )\.|(?<=\.\d)\.|(?<=\d\d)\.(?=$))")
_SIGNIFICANCE = re.compile(r"\*{1,4}|[+†‡·.]|ns|n\.s\.|")  # a cell of marks alone, or empty
_WHOLE = re.compile(r"-?\d+([.,]0*)?|\d{1,3}([,. ']\d{3})+")  # 200, 200.0 or 1,200


def _number_pattern(mark: str, group: str) -> re.Pattern[str]:
    """Such as `-1,878.68`, `<2e-16`, `.5`, India's `1,23,456` and Fortran's `1.5D-03`."""
    grouped = rf"[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    fraction = r"\d*" if mark == "." else r"\d+"
    return re.compile(
        rf"(?:(?P<bound>[<>])=? ?)?(?P<sign>[-+]?)(?=[{mark}]?\d)(?P<whole>{grouped}|\d*)"
        rf"(?:[{mark}](?P<fraction>{fraction}))?(?:(?:[eE]|[dD](?=[-+]))(?P<power>[-+]?\d{{1,4}}))?",
        re.ASCII,
    )


NUMBER: dict[Mark, re.Pattern[str]] = {
    ".": _number_pattern(".", ","),
    ",": _number_pattern(",", "."),
}


class Number(NamedTuple):
    """A number with the digits it was written in."""

    value: float | int
    place: int
    """The power of ten of its last digit."""
    significant: int
    style: Literal["whole", "fixed", "exponent"]
    ends_in_zero: bool
    bound: str | None


class Printed(float):
    """A number from running text. It has no neighbours in a column, so it brings its rounding."""

    __slots__ = ("bound", "half_unit")
    half_unit: float
    bound: str | None

    def __new__(cls, value: float, half_unit: float, bound: str | None = None) -> "Printed":
        number = super().__new__(cls, value)
        number.half_unit = half_unit
        number.bound = bound
        return number


def tidy(text: str) -> str:
    """The text with typographic minus signs, spaces and powers of ten made plain."""
    if text.isascii() and "^" not in text:
        return text.strip()
    return tidy_line(text).strip()


def tidy_line(text: str) -> str:
    """The same, with the spaces that align it."""
    if text.isascii() and "^" not in text:
        return text
    return _POWER_OF_TEN.sub(_as_exponent, text.translate(_TYPOGRAPHY))


def _as_exponent(power: re.Match[str]) -> str:
    after_caret, raised = power.groups()
    return "e" + (after_caret or raised.translate(_SUPERSCRIPTS))


def parse_number(text: str, mark: Mark) -> Number | None:
    found = NUMBER[mark].fullmatch(text) if len(text) <= MAX_NUMBER_LENGTH else None
    if not found:
        return None
    bound, sign, whole, fraction, power = found.groups()
    if not whole.isdigit():
        whole = "".join(filter(str.isdigit, whole))
    if fraction is None and power is None:
        return Number(int(sign + whole), 0, len(whole.lstrip("0")), "whole", False, bound)
    fraction = fraction or ""
    return Number(
        float(f"{sign}{whole}.{fraction}e{power or 0}"),
        int(power or 0) - len(fraction),
        len((whole + fraction).lstrip("0")),
        "exponent" if power else "fixed",
        fraction.endswith("0"),
        bound,
    )


def is_number(cell: Value) -> bool:
    """Whether the cell is a number under either decimal mark."""
    if not isinstance(cell, str):
        return cell is not None and not isinstance(cell, bool)
    text = tidy(cell)
    return bool(NUMBER["."].fullmatch(text) or NUMBER[","].fullmatch(text))


def usual_mark(cells: Iterable[Value]) -> Mark:
    """A comma if some of the cells are numbers with a decimal comma only, else a point."""
    for cell in cells:
        if isinstance(cell, str) and parse_number(cell, ",") and not parse_number(cell, "."):
            return ","
    return "."


def is_unreported(cell: Value) -> bool:
    return cell is None or (isinstance(cell, str) and tidy(cell).lower() in UNREPORTED)


def is_text(cell: Value) -> bool:
    """Whether the cell holds words, and neither numbers nor a mark for their absence."""
    return isinstance(cell, str) and tidy(cell).lower() not in WORDS and not has_number(cell)


def is_whole(cell: Value) -> bool:
    if isinstance(cell, str):
        return bool(_WHOLE.fullmatch(tidy(cell)))
    return isinstance(cell, int | float) and not isinstance(cell, bool) and cell % 1 == 0


def count_stars(cell: Value) -> int | None:
    """The stars of a cell that holds nothing else. Weaker marks, such as `.`, count as none."""
    marks = _SIGNIFICANCE.fullmatch(tidy(cell)) if isinstance(cell, str) else None
    return marks[0].count("*") if marks else None


class Aside(NamedTuple):
    """What stands in parentheses or brackets, or after `t =`."""

    opener: str
    text: str


class Entry(NamedTuple):
    """A cell of a printed table, such as `58.42*** (4.92)`. Any part may be absent."""

    number: str | None
    stars: int | None
    asides: tuple[Aside, ...]


_ASIDE = re.compile(r"([(\[{]) ?([^()\[\]{}]*?) ?[)\]}](\**) ?")  # (4.92) or [0.01]**
_OPENER = re.compile(r"[(\[{]|$")  # the bracket of 0.5 (0.1), or else the end
_LABELLED = re.compile(r"([tzp]|se) ?(?:=|(?=<)) ?(.+?)(\**)")  # t = 2.1** or p<0.01
# df = 4; 195, and nothing after it, for which a row would have no quantity
_DEGREES = re.compile(r"df ?= ?\d[\d.,]*(?:(?:[ ;/]+| and )\d[\d.,]*)?")
_INTERVAL_SEPARATORS = (";", ", ", " to ", " - ", ",", "-")
NO_ESTIMATE = frozenset({".", ".,.", "base", "omitted", "empty", "dropped"})
PERCENT = "percent"
"""The opener of the aside in `52 (48.1%)`."""


def parse_entry(cell: Value) -> Entry | None:
    """The parts of a cell that holds numbers, stars and parentheses only."""
    if not isinstance(cell, str):
        return Entry(repr(cell), None, ()) if is_number(cell) else None
    text = " ".join(tidy(cell).split())
    if not text or len(text) > MAX_NUMBER_LENGTH:
        return None
    labelled = _LABELLED.fullmatch(text)
    if labelled and is_number(labelled[2]):
        label, value, marks = labelled.groups()
        return Entry(None, len(marks) or None, (Aside(label, value),))
    cut = next(_OPENER.finditer(text)).start()
    number, stars = _split_stars(text[:cut].strip())
    is_missing = cut < len(text) and number.lower() in WORDS  # NA (NA)
    if number and not is_number(number) and not is_missing:
        return None
    asides = []
    while cut < len(text):
        found = _ASIDE.match(text, cut)
        aside = _aside(found[1], found[2], after_number=bool(number)) if found else None
        if not found or not aside:
            return None
        asides.append(aside)
        stars, cut = len(found[3]) or stars, found.end()
    return Entry(number or None, stars, tuple(asides))


def has_number(cell: Value) -> bool:
    return is_number(cell) or parse_entry(cell) is not None


def split_interval(text: str) -> tuple[str, str] | None:
    """The two ends of `1.2, 3.4`, `[1.2; 3.4]` or `1.2 to 3.4`, if there is one way to cut it."""
    text = tidy(text).strip("()[] ")
    if len(text) > MAX_NUMBER_LENGTH:
        return None
    for separator in _INTERVAL_SEPARATORS:
        cuts = [
            (text[: found.start()].strip(), text[found.end() :].strip())
            for found in re.finditer(separator, text)
        ]
        ends = [cut for cut in cuts if all(map(_is_end, cut))]
        if len(ends) == 1:
            return ends[0]
    return None


def _is_end(text: str) -> bool:
    return is_number(text) or text.lower() in NOT_FINITE


def _split_stars(text: str) -> tuple[str, int | None]:
    starred = None if is_number(text) else _STARRED.fullmatch(text)
    return (starred[1], starred[2].count("*")) if starred else (text, None)


def _aside(opener: str, text: str, *, after_number: bool) -> Aside | None:
    if after_number and text.endswith("%") and is_number(text[:-1]):
        return Aside(PERCENT, text[:-1].strip())
    is_word = text.lower() in WORDS or text.lower() in NO_ESTIMATE
    if is_word or is_number(text) or _DEGREES.fullmatch(text) or split_interval(text):
        return Aside(opener, text)
    return None
