"""Gather each term of a regression table from the lines that it is printed on."""

from dataclasses import dataclass, field

from parity_audit._core.table import RowKind, Value
from parity_audit._read.cells import (
    Aside,
    Entry,
    count_stars,
    has_number,
    is_number,
    is_text,
    parse_entry,
)
from parity_audit._read.layouts import footnotes
from parity_audit._read.layouts.lines import MODEL_NUMBER, filled, is_prose, row_text
from parity_audit._read.loose.conventions import NAME
from parity_audit._read.quantities import header_text
from parity_audit._read.source import Grid, Source, TextLine
from parity_audit._read.vocabulary import quantity_of

Cells = dict[int, Value]
"""The cells of a row that are not empty, by column, without its name."""

_LONGEST_MARK = 4  # such as `N/A`, in a row with no name


@dataclass
class Term:
    """One model's entry for one term."""

    name: str
    estimate: Value
    line: int | None
    column: int
    panel: str = ""
    model: str = ""
    kind: RowKind = RowKind.TABLE
    stars: int | None = None
    asides: list[Aside] = field(default_factory=list)

    def add(self, entry: Entry) -> None:
        if entry.stars is not None:
            self.stars = entry.stars
        self.asides += entry.asides


@dataclass
class Body:
    terms: list[Term] = field(default_factory=list)
    prose: list[str] = field(default_factory=list)
    strays: list[tuple[int, TextLine]] = field(default_factory=list)
    """With its column, each cell under a term that is none of the term's quantities."""


def read_body(grid: Grid, start: int, stacked: list[str], source: Source) -> Body:
    """`stacked` lists the quantities on the lines under each estimate, if the header gives them."""
    reader = _Reader(grid, start, stacked, source)
    for position in range(start, len(grid.rows)):
        reader.read(position)
    for term in reader.body.terms:
        if stacked and not term.asides and term.line not in reader.continued:
            term.kind = RowKind.BESIDE  # a fit statistic
    return reader.body


class _Reader:
    def __init__(self, grid: Grid, start: int, stacked: list[str], source: Source) -> None:
        self.body = Body()
        self.continued: set[int | None] = set()
        """The lines of the terms that have a line under them."""
        self._grid = grid
        self._stacked = stacked
        self._source = source
        self._header = [row for row in grid.rows[:start] if filled(row)]
        self._width = max((len(row) for row in self._header if filled(row[1:])), default=0)
        self._panel = _heading(self._header[-1]) if self._header else ""
        self._above: dict[int, Term] = {}
        self._above_at = start

    def read(self, position: int) -> None:
        row, line = self._grid.rows[position], self._grid.line(position)
        name = header_text(row[0]) if row else ""
        cells = {column: cell for column, cell in enumerate(row) if column and cell != ""}
        entries = list(map(parse_entry, cells.values()))
        if self._repeats_header(row):
            self._source.ignore(NAME, row_text(row), line)
            return
        if not cells or row in self._header or (not any(entries) and _is_note(name, cells)):
            self._keep_note(row, line)
            return
        if self._width and max(cells) >= self._width:
            cause = f"the row has {max(cells) + 1} cells and the header {self._width}"
            raise self._source.refusal(cause, line, "Quote any cell that holds the separator.")
        has_only_asides = all(entry and entry.number is None for entry in entries)
        if not name or (self._above and has_only_asides):
            self._source.keep_text(name, line)
            self._attach(cells, quantity_of(name.strip("()[]")) or self._stacked_at(position), line)
        elif has_number(name) and not is_number(name) and not MODEL_NUMBER.fullmatch(name):
            advice = "Put the names of the terms in the first column."
            raise self._source.refusal(f'"{name}" stands where a name should', line, advice)
        else:
            self._source.ignore(NAME, name, line)
            self._above, self._above_at = self._terms(name, cells, line), position
            self.body.terms += self._above.values()

    def _repeats_header(self, row: list[Value]) -> bool:
        """As each panel may. `(1)` under an estimate would be read as its standard error."""
        cells = filled(row[1:])
        is_numbering = bool(cells) and all(MODEL_NUMBER.fullmatch(str(cell)) for cell in cells)
        return is_numbering and row in self._header

    def _keep_note(self, row: list[Value], line: int | None) -> None:
        if filled(row):
            self.body.prose.append(row_text(row))
            self._source.keep_text(row_text(row), line)
            self._panel = _heading(row) or self._panel

    def _stacked_at(self, position: int) -> str | None:
        depth = min(position - self._above_at, len(self._stacked))
        return self._stacked[depth - 1] if depth > 0 else None

    def _terms(self, name: str, cells: Cells, line: int | None) -> dict[int, Term]:
        """A row's terms by column. Stars or parentheses in a cell of their own go to the left."""
        terms: dict[int, Term] = {}
        left: Term | None = None
        for column, cell in cells.items():
            entry = parse_entry(cell) if isinstance(cell, str) else None
            beside = left if column - 1 in cells or column - 2 in terms else None
            if beside and entry and entry.number is None:
                beside.add(entry)
            elif beside and count_stars(cell):
                beside.stars = count_stars(cell)
            else:
                left = Term(name, entry.number if entry else cell, line, column, self._panel)
                terms[column] = left
                if entry:
                    left.add(entry)
        return terms

    def _attach(self, cells: Cells, quantity: str | None, line: int | None) -> None:
        """Give the cells of a row without a term of its own to the terms above them."""
        self.continued.update(term.line for term in self._above.values())
        for column, cell in cells.items():
            entry, term = parse_entry(cell), self._above.get(column)
            if is_number(cell) and (quantity or self._source.options.parentheses):
                entry = Entry(None, None, (Aside("(", str(cell)),))
            if term is None or entry is None or entry.number is not None:
                self._keep_stray(column, cell, line)
            elif quantity:
                asides = tuple(Aside(quantity, aside.text) for aside in entry.asides)
                term.add(entry._replace(asides=asides))
            else:
                term.add(entry)

    def _keep_stray(self, column: int, cell: Value, line: int | None) -> None:
        name = next((term.name for term in self._above.values()), "the header")
        self.body.strays.append((column, TextLine(header_text(cell), line, f"under {name}")))
        if is_number(cell):
            self._source.note("Numbers in rows with no name are compared in order.")
            self._source.note("If they belong to the estimates, --parentheses says what they are.")


def _heading(row: list[Value]) -> str:
    """The text that has this row to itself."""
    first, *others = filled(row)
    if others:
        return ""
    is_centred = row[0] == "" and is_text(first) and str(first).lower().startswith("panel")
    return header_text(first) if row[0] != "" or is_centred else ""


def _is_note(name: str, cells: Cells) -> bool:
    """Whether a row of words is a note, and not one of `Yes` and `No`."""
    text = " ".join([name, *map(str, cells.values())])
    if footnotes.aside_meanings([text]) or footnotes.star_levels([text]):
        return True
    if name:
        return is_prose(name) and name.lower().startswith("note")
    return any(len(str(cell)) > _LONGEST_MARK and _has_a_word(cell) for cell in cells.values())


def _has_a_word(cell: Value) -> bool:
    return any(map(str.isalpha, str(cell)))
