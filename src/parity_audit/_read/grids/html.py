"""HTML's tables, and the text that its page shows around them."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from parity_audit._core.table import Value
from parity_audit._read.grids.printed import set_markup_aside
from parity_audit._read.source import Grid, Piece, Source, TextLine

_SUFFIXES = (".html", ".htm")
# <!DOCTYPE html> or <div>, at the top of a file
_START = re.compile(
    r"\s*(?:<!--|<!doctype|<\?xml|<(?:html|head|body|table|div|style|meta)\b)", re.I
)
_TABLE = re.compile(r"<table\b[^<>]*>\s*<", re.IGNORECASE)  # <table class="fit"> <tr>

_HIDDEN = frozenset({"script", "style", "title", "svg", "template"})
_BREAKS = frozenset({"p", "div", "br", "li", "pre", "hr", "caption", "figcaption", "tr"})
_HEADINGS = frozenset({"h1", "h2", "h3", "h4", "h5", "h6"})
_WIDEST_SPAN = 1000  # as in browsers


def is_html(text: str, suffix: str) -> bool:
    if suffix in _SUFFIXES:
        return True
    return "<" in text[:1000] and bool(_START.match(text) and _TABLE.search(text))


def html_pieces(text: str, source: Source) -> list[Piece]:
    source.form, source.printed = "HTML", True
    page = _Page()
    page.feed(text)
    page.close()
    if page.tables:
        raise source.refusal(
            "the table is incomplete: the file may be truncated", page.tables[0].line
        )
    page.end_line()
    set_markup_aside(text, page.pieces, source)
    return page.pieces


@dataclass
class _Table:
    """A table whose end has not been met yet."""

    line: int
    grid: Grid = field(default_factory=lambda: Grid([], is_whole=True))
    lines: list[int] = field(default_factory=list)
    cell: list[str] | None = None
    """The text so far of the cell that is open."""
    width: int = 1
    covered: dict[int, int] = field(default_factory=dict)
    """By column, the last row that a cell from above reaches."""

    def start_row(self, line: int) -> None:
        self.end_cell()
        self.grid.rows.append([])
        self.lines.append(line)

    def start_cell(self, attributes: dict[str, str | None], line: int) -> None:
        self.end_cell()
        if not self.grid.rows:
            self.start_row(line)
        row, height = self.grid.rows[-1], len(self.grid.rows)
        while self.covered.get(len(row), 0) >= height:
            row.append("")
        self.cell, self.width = [], _span(attributes.get("colspan"))
        for column in range(len(row), len(row) + self.width):
            self.covered[column] = height + _span(attributes.get("rowspan")) - 1

    def end_cell(self) -> None:
        if self.cell is not None:
            spanned: list[Value] = [""] * (self.width - 1)
            self.grid.rows[-1] += [" ".join("".join(self.cell).split()), *spanned]
        self.cell = None


def _span(written: str | None) -> int:
    is_count = written is not None and written.isdecimal() and len(written) < 9
    return min(max(int(written or 1), 1), _WIDEST_SPAN) if is_count else 1


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[Piece] = []
        self.tables: list[_Table] = []
        self._words: list[str] = []
        self._line = 1
        self._hidden_by = ""
        self._is_verbatim = False
        self._is_raised = False
        self._heading = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        line, _ = self.getpos()
        if tag in _HIDDEN:
            self._hidden_by = self._hidden_by or tag
        elif tag == "table":
            self.end_line()
            self.tables.append(_Table(line))
        elif self.tables and tag == "tr":
            self.tables[-1].start_row(line)
        elif self.tables and tag in ("td", "th"):
            self.tables[-1].start_cell(dict(attrs), line)
        elif tag in _BREAKS or tag in _HEADINGS:
            self._break()
        self._is_verbatim |= tag == "pre"
        self._is_raised |= tag == "sup"

    def handle_endtag(self, tag: str) -> None:
        if tag == self._hidden_by:
            self._hidden_by = ""
        elif self.tables and tag == "table":
            self._end_table()
        elif self.tables and tag in ("td", "th"):
            self.tables[-1].end_cell()
        elif tag in _HEADINGS or tag == "caption":
            self._heading = " ".join("".join(self._words).split())
            self._words.insert(0, "# ")
            self.end_line()
        elif tag in _BREAKS:
            self._break()
        self._is_verbatim &= tag != "pre"
        self._is_raised &= tag != "sup"

    def handle_data(self, data: str) -> None:
        if self._hidden_by:
            return
        if self._is_raised and data.lstrip("-−+")[:1].isdigit():
            data = self._raised(data)
        if self._cell is not None:
            self._cell.append(data)
            return
        line, _ = self.getpos()
        for offset, text in enumerate(data.split("\n") if self._is_verbatim else [data]):
            if offset:
                self.end_line(keep_empty=True)
            if not "".join(self._words[-1:]).strip():
                self._line = line + offset
            self._words.append(text)

    def end_line(self, *, keep_empty: bool = False) -> None:
        text = "".join(self._words)
        self._words = []
        if not self._is_verbatim:
            text = " ".join(text.split())
        if text or keep_empty:
            self.pieces.append(TextLine(text, self._line))

    @property
    def _cell(self) -> list[str] | None:
        return self.tables[-1].cell if self.tables else None

    def _raised(self, digits: str) -> str:
        """So that 0.12<sup>1</sup> does not become 0.121. R<sup>2</sup> is R2."""
        before = "".join((self._words if self._cell is None else self._cell)[-1:])
        return f"^{digits}" if before[-1:].isdigit() else digits

    def _break(self) -> None:
        if self._cell is None:
            self.end_line()
        else:
            self._cell.append(" ")

    def _end_table(self) -> None:
        table = self.tables.pop()
        table.end_cell()
        self.end_line()
        table.grid.lines = table.lines
        table.grid.captions = [self._heading] if self._heading else []
        self._heading = ""
        if any(table.grid.rows):
            self.pieces.append(table.grid)
