"""LaTeX tabulars, whole or as a fragment of rows, and the text around them."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from parity_audit._core.table import Value
from parity_audit._read.grids.latex_text import GROUP, plain_text, without_layout
from parity_audit._read.grids.printed import check_length, set_markup_aside
from parity_audit._read.source import Grid, Piece, Source, TextLine

_ENVIRONMENT = r"(?:tabular[*xy]?|longtable\*?|(?:long|tall)?tblr|tabu|NiceTabular)"
_BEGIN = re.compile(rf"\\begin\{{({_ENVIRONMENT})\}}")  # \begin{tabular}
_WITH_A_WIDTH = ("tabular*", "tabularx", "tabulary")
_OPTION = rf"\s*\[(?:[^\[\]{{}}]|{GROUP})*\]"  # [t], or tabularray's [caption={Wages}]
_ARGUMENT = re.compile(rf"(?:{_OPTION})?\s*{GROUP}")  # [t]{lcc}
_TWO_ARGUMENTS = re.compile(rf"(?:{_ARGUMENT.pattern}){{2}}")  # {\textwidth}{lcc}
_COMMENT = re.compile(r"^((?:[^%\\\n]|\\.)*)%.*", re.MULTILINE)  # a & 5\% % a remark
# \iffalse an old row \fi
_SWITCHED_OFF = re.compile(r"\\iffalse\b.*?\\fi\b|\\begin\{comment\}.*?\\end\{comment\}", re.DOTALL)
# A tabular with one column inside a cell only breaks the cell's text into lines.
_LINE_BREAKER = re.compile(
    rf"\\begin\{{tabular\}}(?:\[\w\])?{GROUP}((?:(?!\\begin)[^&]){{0,500}}?)\\end\{{tabular\}}"
)
# What may stand before a row: [1ex], \hline, or \cmidrule[0.4pt](l{3pt} r{3pt}){2-3}.
_BEFORE_A_ROW = re.compile(
    r"\s*(?:\[-?[\d.]+ ?(?:e[mx]|pt|[cm]m|in)\]"
    rf"|\\(?:cmidrule|cline|cdashline)\s*(?:\[[^\]]*\])?\s*(?:\([^()]*\))?\s*{GROUP}"
    rf"|\\(?:hhline|label|noalign|arrayrulecolor|specialrule{GROUP}{GROUP}|Xhline){GROUP}"
    rf"|(?P<caption>\\caption\*?{GROUP})"
    r"|\\(?:h(?:dash)?line|(?:top|mid|bottom)rule|addlinespace|morecmidrules"
    r"|end(?:first)?head|end(?:last)?foot)(?:\[[^\]]*\])?)"
)
_SPAN = re.compile(rf"\s*\\multicolumn\s*\{{(\d{{1,3}})\}}\s*{GROUP}")  # \multicolumn{2}{c}
# & and \\, or \% and { that hide them
_TOKEN = re.compile(r"\\\\|\\tabularnewline|\\.|[{}&]", re.DOTALL)
_END_OF_ROW = ("\\\\", "\\tabularnewline")
_FLOAT = re.compile(r"\\(?:begin|end)\{table\*?\}")  # \begin{table} or \end{table*}
_PARAGRAPH = re.compile(r"\\\\|\n\n")  # \\ or an empty line
# \caption{Wages} or \label{tab:wages}
_CAPTION = re.compile(rf"(?:\\caption\*?|\\label|\bcaption ?= ?)({GROUP})")
# note{a} = {Clustered}
_TABULARRAY_TEXT = re.compile(rf"\b(?:caption|note|remark)(?:{GROUP})? ?= ?({GROUP})")


class _Tabular(NamedTuple):
    """Positions in the text."""

    begin: int
    first_row: int
    end: int


class _Lines:
    """The line of each position in a text, for positions that never go back."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._position = 0
        self._line = 1

    def at(self, position: int) -> int:
        self._line += self._text.count("\n", self._position, position)
        self._position = max(self._position, position)
        return self._line


def is_latex(text: str, suffix: str) -> bool:
    return "\\" in text and (suffix == ".tex" or bool(_BEGIN.search(text)))


def latex_pieces(markup: str, source: Source) -> list[Piece]:
    source.form, source.printed = "LaTeX", True
    for number, line in enumerate(markup.split("\n"), 1):
        check_length(TextLine(line, number), source)
    text = _COMMENT.sub(r"\1", markup)
    text = _SWITCHED_OFF.sub(lambda part: "\n" * part[0].count("\n"), text)
    text = _LINE_BREAKER.sub(lambda inner: "{" + inner[1] + "}", text)
    tabulars = list(_tabulars(text, source))
    if not tabulars and "&" in text and "\\\\" in text:
        tabulars = [_Tabular(0, 0, len(text))]
    lines = _Lines(text)
    pieces: list[Piece] = []
    done = 0
    limits = [*(tabular.begin for tabular in tabulars[1:]), len(text)]
    for tabular, limit in zip(tabulars, limits, strict=False):
        before = text[done : tabular.begin]
        pieces += _text_lines(before, lines.at(done))
        options = text[tabular.begin : tabular.first_row]
        for inner in _TABULARRAY_TEXT.findall(options):
            pieces += _text_lines(inner, lines.at(tabular.begin))
        grid = _grid(text, tabular, lines, source)
        *_, above = _FLOAT.split(before)
        below, *_ = _FLOAT.split(text[tabular.end : limit])
        _describe(grid, [above, options, below])
        pieces.append(grid)
        done = tabular.end
    pieces += _text_lines(text[done:], lines.at(done))
    set_markup_aside(markup, pieces, source)
    return pieces


def _describe(grid: Grid, around: list[str]) -> None:
    """Give a grid the notes and captions of its float."""
    grid.prose = [plain_text(part) for text in around for part in _PARAGRAPH.split(text)]
    grid.captions += [plain_text(each) for text in around for each in _CAPTION.findall(text)]


def _text_lines(latex: str, first_line: int) -> list[TextLine]:
    """What the page shows of the source between two tabulars. Verbatim text keeps its spaces."""
    shown = []
    is_verbatim = False
    for number, line in enumerate(latex.split("\n"), first_line):
        is_verbatim &= "\\end{verbatim}" not in line
        if "\\begin{table" in line:
            shown.append(TextLine("Table", number))
        shown.append(TextLine(line if is_verbatim else plain_text(without_layout(line)), number))
        is_verbatim |= "\\begin{verbatim}" in line
    return shown


def _tabulars(text: str, source: Source) -> Iterator[_Tabular]:
    lines = _Lines(text)
    end = 0
    for begin in _BEGIN.finditer(text):
        name, line = begin[1], lines.at(begin.start())
        if begin.start() < end:
            raise source.refusal("has a table inside a table", line, "Save each on its own.")
        expected = _TWO_ARGUMENTS if name in _WITH_A_WIDTH else _ARGUMENT
        arguments = expected.match(text, begin.end())
        end = text.find(f"\\end{{{name}}}", begin.end())
        if end < 0 or not arguments:
            raise source.refusal(f"the {name} is incomplete: the file may be truncated", line)
        yield _Tabular(begin.start(), arguments.end(), end)


def _grid(text: str, tabular: _Tabular, lines: _Lines, source: Source) -> Grid:
    grid = Grid([], is_whole=tabular.first_row > 0)
    grid.lines = []
    is_first_cell = True
    for start, stop, ends_row in _cell_spans(text, tabular, source):
        if is_first_cell:
            grid.lines.append(lines.at(stop))
            grid.rows.append([])
            start = _past_rules(text, start, stop, grid)
        grid.rows[-1] += _cells(text[start:stop])
        is_first_cell = ends_row
    return grid


def _cell_spans(text: str, tabular: _Tabular, source: Source) -> Iterator[tuple[int, int, bool]]:
    """Where each cell starts and stops, and whether its row ends with it."""
    start, depth = tabular.first_row, 0
    for token in _TOKEN.finditer(text, start, tabular.end):
        depth += {"{": 1, "}": -1}.get(token[0], 0)
        if depth == 0 and (token[0] == "&" or token[0] in _END_OF_ROW):
            yield start, token.start(), token[0] != "&"
            start = token.end()
    if depth:
        raise source.refusal("the table's braces do not balance", _Lines(text).at(start))
    yield start, tabular.end, True


def _past_rules(text: str, start: int, stop: int, grid: Grid) -> int:
    while True:
        rule = _BEFORE_A_ROW.match(text, start, stop)
        if rule is None:
            return start
        if rule["caption"]:  # a longtable has it among its rows
            grid.captions.append(plain_text(rule["caption"]))
            grid.around.append(TextLine(grid.captions[-1], grid.line(-1)))
        start = rule.end()


def _cells(latex: str) -> list[Value]:
    span = _SPAN.match(latex)
    if span is None:
        return [plain_text(latex)]
    return [plain_text(latex[span.end() :]), *[""] * (int(span[1]) - 1)]
