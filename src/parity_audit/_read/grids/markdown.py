"""Markdown's pipe tables and grid tables."""

import html
import re
from itertools import groupby

from parity_audit._core.table import Value
from parity_audit._read.grids.printed import printed_lines
from parity_audit._read.source import Grid, Source, TextLine

_RULE = r"[ \t]*(?=[-:=+ ]*\||\+)[|+]?(?: *:?[-=]+:? *[|+])+(?: *:?[-=]+:?)?[ \t]*"
_PIPE = re.compile(r"(?<!\\)\|")
_ABSOLUTE = re.compile(r"(?<=>) ?\|([tzTZ])\|")
_EMPHASIS = re.compile(r"(?<![\w*\\.)\]])(\*{1,3}|_{1,3}|`)(?=[^\s*_])(.+?)(?<=[^\s\\])\1(?![\w*])")
_TAG = re.compile(r"</?(?:sup|sub|b|i|em|strong|span|code)\b[^<>]*>")


def has_table(text: str) -> bool:
    return "|" in text and bool(re.search(rf"^{_RULE}$", text, re.MULTILINE))


def markdown_grids(text: str, source: Source) -> list[Grid]:
    text = re.sub(r"<!--.*?(?:-->|\Z)", lambda m: "\n" * m[0].count("\n"), text, flags=re.DOTALL)
    lines = list(enumerate(printed_lines(text, "Markdown", source), 1))
    grids: list[Grid] = []
    preface: list[str] = []
    skipped: list[TextLine] = []
    for piped, group in groupby(lines, lambda each: "|" in each[1] or _is_rule(each[1])):
        block = list(group)
        if piped and any(_is_rule(line) for _, line in block):
            body = [(number, line) for number, line in block if not _is_rule(line)]
            rows = [_cells(line) for _, line in body]
            grids.append(Grid(rows, [number for number, _ in body], prose=preface))
            preface = []
            continue
        # Text belongs to the table above it, until a heading or caption starts the next.
        for number, written in block:
            line = _plain(written, note=True)
            if not line:
                continue
            skipped.append(TextLine(line, number))
            starts_next = not grids or preface or re.match(r"#|\W*Table\b", line)
            (preface if starts_next else grids[-1].prose).append(line)
    if grids:
        grids[-1].prose += preface
        grids[-1].around = skipped
    return grids


def _is_rule(line: str) -> bool:
    return bool(re.fullmatch(_RULE, line))


def _cells(line: str) -> list[Value]:
    line = _ABSOLUTE.sub(r"\\|\1\\|", line.strip())
    cells = _PIPE.split(line)
    inner = cells[line.startswith("|") : -1 if cells[-1] == "" else None]
    return [_plain(cell) for cell in inner]


def _plain(text: str, *, note: bool = False) -> str:
    text = _TAG.sub("", re.sub(r"<br ?/?>", " ", text))
    if "$" in text and re.search(r"\$[^$]+\$", text):
        from parity_audit._read.grids.latex_text import plain_text

        text = re.sub(r"\$[^$]+\$", lambda math: plain_text(math[0]), text)
    text = re.sub(r"\^((?:\\?\*)+)\^", r"\1", text)
    if note:  # where `*p<0.1; **p<0.05` is no emphasis
        text = re.sub(r"(?<![\w\\])[*_]([ptz])[*_](?!\w)", r"\1", text)
    else:
        text = _EMPHASIS.sub(r"\2", text)
    return html.unescape(re.sub(r"\\([^\w\s]|_)", r"\1", text)).strip()
