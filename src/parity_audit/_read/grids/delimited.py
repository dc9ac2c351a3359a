"""Text whose cells are separated by commas, semicolons, tabs, pipes or spaces."""

import csv
import io
import re
from itertools import pairwise
from typing import NamedTuple

from parity_audit._core.table import Value
from parity_audit._read.cells import WORDS, has_number, parse_number
from parity_audit._read.source import Grid, Source

_SNIFFED_LINES = 100
_SNIFFED_LETTERS = 200_000
_SNIFFED_CELLS = 50
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "pipes", ",": "commas", " ": "spaces"}
_DECLARED = re.compile(r'"?sep=([,;|\t])"?\n')  # Excel's first line, sep=;
_RUN_TOGETHER = re.compile(r'\d"?[;|\t]|\d[, ]+[-.\d]|\d,$|" ')  # 1.5;2.5 in one cell
_STATA_RULE = re.compile(r"^-+\+-+ *$", re.MULTILINE)  # -------+-------
_STATSMODELS = re.compile(r"^ *, +coef +, +std err +,", re.MULTILINE)  # summary().as_csv()
_TRAILING_SPACES = re.compile(r" +$", re.MULTILINE)
# A line that no file has, and that an unclosed quote would swallow.
_END_MARK = "\ue000"


class _Score(NamedTuple):
    """How well a separator cuts some lines. Of two scores the greater is the better."""

    lines_with_numbers: int
    cleanness: int
    """Minus the number of cells that still hold several numbers."""
    lines_cut: int


def find_separator(text: str) -> str | None:
    """The separator that frees the most numbers, or None for a table aligned with spaces."""
    declared = _DECLARED.match(text)
    if declared:
        return declared[1]
    lines = text[:_SNIFFED_LETTERS].split("\n")[:_SNIFFED_LINES]
    if _is_spaced_matrix(lines[:-1] if len(text) > _SNIFFED_LETTERS else lines):
        return " "
    scores = {separator: _score(lines, separator) for separator in _SEPARATORS}
    spaces = scores.pop(" ")
    if scores["|"].lines_cut and _STATA_RULE.search(text):
        del scores["|"]
    best = max(scores, key=scores.__getitem__)
    if _spaces_cut_better(spaces, scores[best]):
        quoted = sum(line.startswith('"') for line in lines)
        return " " if quoted * 2 >= spaces.lines_with_numbers else None
    return best if any(scores[best]) else None


def _is_spaced_matrix(lines: list[str]) -> bool:
    """Only numbers, as many on each line, under at most comments and a plain header."""
    written = [line for line in lines if line.strip() and not line.startswith("#")]
    if not written or any("\t" in line for line in written):
        return False
    first, *rest = (line.split() for line in written)
    if any(len(row) != len(first) for row in rest):
        return False
    if not all(_are_values(row) for row in rest):
        return False
    if _are_values(first):
        return True
    is_aligned = len(first) > 1 and any("  " in line for line in written)
    return len(rest) > 1 and not is_aligned and not any(map(has_number, first))


def _are_values(cells: list[str]) -> bool:
    return all(
        "," not in cell and (parse_number(cell, ".") or cell.lower() in WORDS) and cell != "---"
        for cell in cells[:_SNIFFED_CELLS]
    )


def _spaces_cut_better(spaces: _Score, other: _Score) -> bool:
    if not other.lines_with_numbers:
        return spaces.lines_with_numbers > 0
    if spaces.lines_with_numbers > 2 * other.lines_with_numbers + 1:
        return True
    other_is_messy = other.cleanness <= -other.lines_with_numbers
    finds_as_many = spaces.lines_with_numbers >= other.lines_with_numbers
    return finds_as_many and other_is_messy and spaces.cleanness == 0


def _score(lines: list[str], separator: str) -> _Score:
    rows = [_cells(line, separator)[1:_SNIFFED_CELLS] for line in lines if separator in line]
    with_numbers = sum(any(map(has_number, row)) for row in rows)
    run_together = 0
    if with_numbers:
        messy = (cell for row in rows for cell in row if _RUN_TOGETHER.search(cell))
        run_together = sum(not has_number(cell) for cell in messy)
    return _Score(with_numbers, -run_together, sum(map(bool, rows)))


def _cells(line: str, separator: str) -> list[str]:
    reader = csv.reader([_unwrapped(line, separator)], delimiter=separator, skipinitialspace=True)
    try:
        return next(reader, [])
    except csv.Error:
        return []


def _unwrapped(text: str, separator: str) -> str:
    """esttab writes `="..."` so that Excel leaves its cells alone."""
    if '="' not in text:
        return text
    cut = re.escape(separator)
    wrapped = r'=("[^"\n]*")'  # ="0.25"
    resaved = r'" *="("[^"\n]*")" *"'  # "=""0.25"""
    quoted = r'"(?:[^"]|"")*"'  # "a ""b"", c", inside which nothing is unwrapped
    cell = re.compile(rf"(?m)(?:^|(?<={cut})) *(?:{wrapped}|{resaved}|{quoted})(?= *(?:{cut}|$))")
    return cell.sub(lambda found: found[1] or found[2] or found[0], text)


def delimited_grid(text: str, separator: str, source: Source) -> Grid:
    source.form = f"text separated by {_SEPARATORS[separator]}"
    source.printed = bool(_STATSMODELS.search(text, 0, 5000))
    if _DECLARED.match(text):
        text = text[text.index("\n") :]
    text = _unwrapped(text, separator)
    if separator == " " and (" \n" in text or text.endswith(" ")):
        text = _TRAILING_SPACES.sub("", text)
    stream = io.StringIO(text.removesuffix("\n") + "\n" + _END_MARK)
    reader = csv.reader(stream, delimiter=separator, skipinitialspace=True)
    rows: list[list[Value]] = []
    lines = [1]
    try:
        for row in reader:
            rows.append(list(map(str.strip, row)))
            lines.append(reader.line_num + 1)
    except csv.Error as error:
        raise source.refusal(f"cannot be cut into cells: {error}", lines[-1]) from None
    if rows.pop() != [_END_MARK]:
        advice = "The file may be truncated."
        raise source.refusal("a quote is opened and never closed", lines[-2], advice)
    if separator == " ":
        _mend_comments(rows)
    return Grid(rows, lines[:-2])


def _mend_comments(rows: list[list[Value]]) -> None:
    """The words of a comment are no cells, except in the header that numpy writes after a `#`."""
    is_above_the_table = True
    for row, below in pairwise([*rows, []]):
        if not row:
            continue
        if not str(row[0]).startswith("#"):
            is_above_the_table = False
            continue
        text = " ".join(map(str, row))
        words = text.lstrip("#").split()
        fits = len(words) == len(below) and all(map(has_number, below))
        is_header = is_above_the_table and fits and not any(map(has_number, words))
        row[:] = words if is_header else [text]
