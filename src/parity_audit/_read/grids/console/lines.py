"""What one printed line is, and what a finder makes of several."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from parity_audit._read.cells import WORDS, count_stars, has_number
from parity_audit._read.source import Source, TextLine

WORD = re.compile(r"\S+")  # -0.25 or Std.
_RULE = re.compile(r"\s*[-=_─━+]{3,}[-=_─━+\s]*")  # ------+------ or ======
_TYPES = re.compile(r"(\s+<\w+>)+\s*")  # a tibble's `<chr> <dbl>`
_COLOUR = re.compile(r"\x1b\[[\d;]*m")  # a terminal's ESC[31m
_KNITTED = re.compile(r"^\s*(##|#>)( |$)")  # what knitr and reprex put before output
# `# ℹ 12 more rows`, R's `reached getOption("max.print")`, and pandas' `[9 rows x 2 columns]`
_SHORTENED = re.compile(
    r"# \S+ (with )?[\d,]+ more (row|variable)|reached getOption|\[\d+ rows x \d+ columns\]"
    r"|^\.\.+ +\.\.\."
)
_SPACED_BOUND = re.compile(r"(?<!\S)<( +)(?=[\d.])")  # < 2e-16
_SPACED_POWER = re.compile(r"(?<=\de[-+]) +(?=\d)")  # a tibble's 3.22e- 6
_LATER_WORD = re.compile(r"(?<=\s)\S+")  # the 0.25 of `educ  0.25`
_NO_NAME = re.compile(r"[:=]\s+$|: .*: |^Signif")  # `AIC: `, or two labels on one line
_SENTENCE = re.compile(r"\d,? +[a-z]+ +\d")  # 4 and 195


class LeftOver(NamedTuple):
    """A cell on a table's lines that has no place in its grid."""

    position: int
    label: str
    cell: str


@dataclass
class Found:
    """A table, and the positions of the lines that it was cut from."""

    rows: list[list[str]]
    positions: list[int]
    """One for each row."""
    claimed: set[int] = field(default_factory=set)
    """Those and any others that are now part of the table."""
    left_over: list[LeftOver] = field(default_factory=list)
    is_further: bool = False

    def __post_init__(self) -> None:
        self.claimed.update(self.positions)


def cleaned(line: TextLine, source: Source) -> str:
    """The line without colours or prefixes, and with each number in one piece where it stood."""
    text = _COLOUR.sub("", line.text) if "\x1b" in line.text else line.text
    text = text.replace("\u00a0", " ")
    text = _KNITTED.sub("", text).expandtabs().rstrip().removesuffix("\\")
    if _SHORTENED.search(text):
        advice = "Print every row and column, or save the table as CSV."
        raise source.unclear("the printed table is incomplete", line.line, advice)
    if "<" in text:
        text = "-----" if _TYPES.fullmatch(text) else _SPACED_BOUND.sub(r"\1<", text)
    if "e- " in text or "e+ " in text:
        text = _SPACED_POWER.sub(lambda gap: "0" * len(gap[0]), text)
    return text


def is_rule(line: str) -> bool:
    return bool(_RULE.fullmatch(line))


def is_value(word: str) -> bool:
    return word.lower() in WORDS or (not word[0].isalpha() and has_number(word))


def is_body(line: str) -> bool:
    """Whether a line is a name followed by values, and not `AIC: 2634` or a sentence."""
    words = line.split()
    while words and count_stars(words[-1]) is not None:
        words.pop()
    if len(words) < 2 or not is_value(words[-1]) or words[0].startswith("*"):
        return False
    cut = next(word.start() for word in _LATER_WORD.finditer(line) if is_value(word[0]))
    return not _NO_NAME.search(line[:cut]) and not _SENTENCE.search(line[cut:])
