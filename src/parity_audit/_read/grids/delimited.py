"""Text whose cells are separated by commas, semicolons, tabs, pipes or single spaces."""

import csv
import io
import re

from parity_audit._core.table import Value
from parity_audit._read.cells import has_number
from parity_audit._read.source import Grid, Source

SNIFFED_LINES = 100

_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "pipes", ",": "commas", " ": "spaces"}
_DECLARED = re.compile(r'"?sep=([,;|\t])"?\n')
_RUN_TOGETHER = re.compile(r'\d"?[;|\t]|\d[, ]+[-.\d]|\d,$|" ')
_STATA_RULE = re.compile(r"^-+\+-+ *$", re.MULTILINE)
_STATSMODELS = re.compile(r"^ *, +coef +, +std err +,", re.MULTILINE)


def find_separator(text: str) -> str | None:
    """The separator that frees the most numbers, or None for text aligned with spaces."""
    if declared := _DECLARED.match(text):
        return declared[1]
    lines = text[:200_000].split("\n")[:SNIFFED_LINES]
    scores = {separator: _score(lines, separator) for separator in _SEPARATORS}
    spaced = scores.pop(" ")
    if _STATA_RULE.search(text):
        del scores["|"]
    best = max(scores, key=scores.__getitem__)
    with_numbers, clean, _ = scores[best]
    if spaced[0] > 2 * with_numbers + (with_numbers > 0) or (
        spaced[0] >= with_numbers > 0 and clean <= -with_numbers and spaced[1] == 0
    ):
        quoted = sum(line.startswith('"') for line in lines) * 2 >= spaced[0]
        return " " if quoted else None
    return best if any(scores[best]) else None


def _score(lines: list[str], separator: str) -> tuple[int, int, int]:
    rows = [_cells(line, separator)[1:50] for line in lines if separator in line]
    leftovers = sum(
        not has_number(cell) and bool(_RUN_TOGETHER.search(cell)) for row in rows for cell in row
    )
    with_numbers = sum(any(map(has_number, row)) for row in rows)
    return with_numbers, -leftovers if with_numbers else 0, sum(map(bool, rows))


def _cells(line: str, separator: str) -> list[str]:
    try:
        reader = csv.reader(
            [_unwrapped(line, separator)], delimiter=separator, skipinitialspace=True
        )
        return next(reader, [])
    except csv.Error:
        return []


def _unwrapped(text: str, separator: str) -> str:
    """esttab writes `="..."` so that Excel leaves its cells alone."""
    if '="' not in text:
        return text
    cut = re.escape(separator)
    wrapped, resaved, plain = r'=("[^"\n]*")', r'" *="("[^"\n]*")" *"', r'"(?:[^"]|"")*"'
    cell = rf"(?:^|(?<={cut})) *(?:{wrapped}|{resaved}|{plain})(?= *(?:{cut}|$))"
    return re.sub(cell, lambda found: found[1] or found[2] or found[0], text, flags=re.MULTILINE)


def delimited_grid(text: str, separator: str, source: Source) -> Grid:
    source.form = f"text separated by {_SEPARATORS[separator]}"
    source.printed = bool(_STATSMODELS.search(text, 0, 5000))
    text = _unwrapped(
        _DECLARED.sub("\n", text, count=1) if text[:5].count("sep=") else text, separator
    )
    if separator == " ":
        text = re.sub(r" +$", "", text, flags=re.MULTILINE)
    # A line that no file has, and that an unclosed quote would swallow.
    stream = io.StringIO(text.removesuffix("\n") + "\n\ue000")
    reader = csv.reader(stream, delimiter=separator, skipinitialspace=True)
    rows: list[list[Value]] = []
    lines = [1]
    try:
        for row in reader:
            rows.append([cell.strip() for cell in row])
            lines.append(reader.line_num + 1)
    except csv.Error as error:
        raise source.refusal(f"cannot be cut into cells: {error}", lines[-1]) from None
    if rows.pop() != ["\ue000"]:
        advice = "The file may be truncated."
        raise source.refusal("a quote is opened and never closed", lines[-2], advice)
    return Grid(rows, lines[:-2])
