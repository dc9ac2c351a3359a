"""Markdown's pipe tables and grid tables."""

import html
import re
from itertools import groupby

from parity_audit._core.table import Value
from parity_audit._read.grids.printed import check_length, set_markup_aside
from parity_audit._read.source import Grid, Piece, Source, TextLine

# |:---|---:| and +====+====+
_RULE = re.compile(
    r"^[ \t]*(?=[-:=+ ]*\||\+)[|+]?(?: *:?[-=]+:? *[|+])+(?: *:?[-=]+:?)?[ \t]*$", re.MULTILINE
)
_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)  # <!-- a remark -->
_PIPE = re.compile(r"(?<!\\)\|")  # a border, but not \|
_ABSOLUTE = re.compile(r"(?<=>) ?\|([tzTZ])\|")  # the bars of Pr(>|t|), which are no borders
# **educ**, _educ_ and `educ`, but not 0.5**
_EMPHASIS = re.compile(r"(?<![\w*\\.)\]])(\*{1,3}|_{1,3}|`)(?=[^\s*_])(.+?)(?<=[^\s\\])\1(?![\w*])")
_ITALIC_LETTER = re.compile(r"(?<![\w\\])[*_]([ptz])[*_](?!\w)")  # *p* < 0.05
_BOLD = re.compile(r"(?<![\w*\\])\*\*(?=[^\s*p]|p\w)([^*]+)(?<=\S)\*\*(?!\*)")  # not **p<0.05, **
_TAG = re.compile(r"</?(?:sup|sub|b|i|em|strong|span|code)\b[^<>]*>")  # <sup> or </b>
_LINE_BREAK = re.compile(r"<br ?/?>")  # <br> or <br/>
_MATH = re.compile(r"\$[^$]+\$")  # $\beta_1$
_RAISED_STARS = re.compile(r"\^((?:\\?\*)+)\^")  # Pandoc's 0.5^**^
_ESCAPE = re.compile(r"\\([^\w\s]|_)")  # \*
_VERBATIM = ("    ", "##", "#>")


def has_table(text: str) -> bool:
    return "|" in text and bool(_RULE.search(text))


def markdown_pieces(lines: list[TextLine], source: Source) -> list[Piece]:
    source.form, source.printed = "Markdown", True
    for line in lines:
        check_length(line, source)
    markup = "\n".join(line.text for line in lines)
    shown = _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), markup).split("\n")
    lines = [TextLine(text, line.line) for text, line in zip(shown, lines, strict=True)]
    pieces: list[Piece] = []
    for _, group in groupby(lines, lambda line: "|" in line.text or _is_rule(line)):
        run = list(group)
        if any(map(_is_rule, run)):
            pieces.append(_grid([line for line in run if not _is_rule(line)]))
        else:
            pieces += [TextLine(_plain_line(line.text), line.line) for line in run]
    set_markup_aside(markup, pieces, source)
    return pieces


def _is_rule(line: TextLine) -> bool:
    return bool(_RULE.fullmatch(line.text))


def _grid(lines: list[TextLine]) -> Grid:
    rows = [_cells(line.text) for line in lines]
    is_rectangular = len(set(map(len, rows))) == 1
    return Grid(rows, [line.line or 0 for line in lines], is_whole=is_rectangular)


def _cells(line: str) -> list[Value]:
    line = _ABSOLUTE.sub(r"\\|\1\\|", line.strip())
    cells = _PIPE.split(line.removeprefix("|"))
    if cells[-1] == "":
        cells.pop()
    return [_unescaped(_EMPHASIS.sub(r"\2", _without_tags(cell))).strip() for cell in cells]


def _plain_line(text: str) -> str:
    """A line outside the tables. Its spaces stay, since it may be part of a printed one."""
    if text.startswith(_VERBATIM):
        return text
    return _unescaped(_BOLD.sub(r"\1", _ITALIC_LETTER.sub(r"\1", _without_tags(text))))


def _without_tags(text: str) -> str:
    if "<" in text:
        text = _TAG.sub("", _LINE_BREAK.sub(" ", text))
    if "$" in text:
        from parity_audit._read.grids.latex_text import plain_text

        text = _MATH.sub(lambda math: plain_text(math[0]), text)
    return _RAISED_STARS.sub(r"\1", text)


def _unescaped(text: str) -> str:
    return html.unescape(_ESCAPE.sub(r"\1", text))
