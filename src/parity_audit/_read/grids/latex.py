"""LaTeX tabulars, whole or as a fragment of rows."""

import re
from collections.abc import Iterator

from parity_audit._core.table import Value
from parity_audit._read.grids.latex_text import GROUP, plain_text
from parity_audit._read.grids.printed import printed_lines
from parity_audit._read.source import Grid, Source

_ENVIRONMENT = r"(?:tabular[*xy]?|longtable\*?|(?:long|tall)?tblr|tabu|NiceTabular)"
_BEGIN = re.compile(rf"\\begin\{{({_ENVIRONMENT})\}}")
_OPTION = rf"\s*\[(?:[^\[\]{{}}]|{GROUP})*\]"
_COMMENT = re.compile(r"^((?:[^%\\\n]|\\.)*)%.*", re.MULTILINE)
# A tabular with one column inside a cell only breaks the cell's text into lines.
_LINE_BREAKER = re.compile(
    rf"\\begin\{{tabular\}}(?:\[\w\])?{GROUP}((?:(?!\\begin)[^&]){{0,500}}?)\\end\{{tabular\}}"
)
_RULES = re.compile(
    r"\s*(?:\[-?[\d.]+ ?(?:e[mx]|pt|[cm]m|in)\]"
    rf"|\\(?:c(?:midrule|line)(?:\[[^\]]*\])?(?:\(\w*\))?|hhline|caption\*?|label|noalign){GROUP}"
    r"|\\(?:hline|(?:top|mid|bottom)rule|addlinespace|end(?:first)?head|end(?:last)?foot)"
    r"(?:\[[^\]]*\])?)"
)
_SPAN = re.compile(rf"\s*\\multicolumn\s*\{{(\d{{1,3}})\}}\s*{GROUP}")
_TOKEN = re.compile(r"\\\\|\\tabularnewline|\\.|[{}&]", re.DOTALL)


def is_latex(text: str, suffix: str) -> bool:
    if "\\" not in text:
        return False
    return bool(_BEGIN.search(text)) or (suffix == ".tex" and "&" in text and "\\\\" in text)


def latex_grids(text: str, source: Source) -> list[Grid]:
    printed_lines(text, "LaTeX", source)
    text = _COMMENT.sub(r"\1", text)
    text = re.sub(
        r"\\iffalse\b.*?\\fi\b|\\begin\{comment\}.*?\\end\{comment\}", _blank, text, flags=re.DOTALL
    )
    text = _LINE_BREAKER.sub(lambda inner: "{" + inner[1] + "}", text)
    spans = list(_tabulars(text, source)) or [(0, 0, len(text))]
    grids = []
    for number, (begin, start, end) in enumerate(spans):
        before = text[spans[number - 1][2] if number else 0 : begin]
        after = text[end : spans[number + 1][0] if number + 1 < len(spans) else None]
        around = [
            re.split(r"\\(?:begin|end)\{table\*?\}", before)[-1],
            text[begin:start],  # tabularray keeps its notes among the options
            re.split(r"\\(?:begin|end)\{table\*?\}", after)[0],
        ]
        grid = _grid(text, start, end, source)
        grid.prose = [plain_text(part) for each in around for part in re.split(r"\\\\|\n\n", each)]
        grids.append(grid)
    source.note("Text outside the tabular is not compared.")
    return grids


def _blank(found: re.Match[str]) -> str:
    return "\n" * found[0].count("\n")


def _tabulars(text: str, source: Source) -> Iterator[tuple[int, int, int]]:
    """Where each tabular begins, and where its rows start and end."""
    end = 0
    while begin := _BEGIN.search(text, end):
        groups = 2 if begin[1] in ("tabular*", "tabularx", "tabulary") else 1
        arguments = re.compile(rf"(?:(?:{_OPTION})?\s*{GROUP}){{{groups}}}")
        spec = arguments.match(text, begin.end())
        end = text.find(f"\\end{{{begin[1]}}}", begin.end())
        line = text.count("\n", 0, begin.start()) + 1
        if end < 0 or not spec:
            raise source.refusal(f"the {begin[1]} is incomplete: the file may be truncated", line)
        if _BEGIN.search(text, spec.end(), end):
            raise source.refusal("has a table inside a table", line, "Save each on its own.")
        yield begin.start(), spec.end(), end


def _grid(text: str, start: int, end: int, source: Source) -> Grid:
    rows: list[list[Value]] = [[]]
    lines: list[int] = []
    depth, line, counted = 0, 1, 0
    for token in [*_TOKEN.finditer(text, start, end), None]:
        mark = token[0] if token else "\\\\"
        depth += (mark == "{") - (mark == "}")
        if depth or mark not in ("&", "\\\\", "\\tabularnewline"):
            continue
        stop = token.start() if token else end
        if not rows[-1]:
            while rule := _RULES.match(text, start, stop):
                start = rule.end()
            line += text.count("\n", counted, stop)
            counted = stop
            lines.append(line)
        rows[-1] += _cells(text[start:stop])
        rows += [[]] if mark != "&" else []
        start = stop + len(mark)
    if depth:
        raise source.refusal("the table's braces do not balance", line)
    return Grid(rows[:-1], lines)


def _cells(latex: str) -> list[Value]:
    if span := _SPAN.match(latex):
        return [plain_text(latex[span.end() :]), *[""] * (int(span[1]) - 1)]
    return [plain_text(latex)]
