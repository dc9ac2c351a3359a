"""Find the header and the body of a grid among its titles, footers and empty rows."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from parity_audit._core.table import Value
from parity_audit._read.cells import has_number, is_number, is_text
from parity_audit._read.layouts.headers import header_position, holds_units, names_quantities
from parity_audit._read.layouts.lines import (
    SAMPLED_ROWS,
    filled,
    is_comment,
    is_empty,
    is_footnote,
    is_prose,
    row_text,
)
from parity_audit._read.quantities import clean_name, header_text
from parity_audit._read.source import Grid, Source
from parity_audit._read.vocabulary import NAMES, SAMPLE_SIZES, is_among, quantity_of

if TYPE_CHECKING:
    from parity_audit._read.long_files.middle import Middle

_FIT = "r2 r² rsquared adjr2 adjrsquared adjustedr2 aic bic loglik loglikelihood f " + SAMPLE_SIZES


class LastOfHead(list[Value]):
    """The row of a long file after which its middle is left out of the grid."""

    middle: "Middle"


@dataclass
class Section:
    """A header with the rows under it, each as wide as the header."""

    header: list[str]
    above: list[str] = field(default_factory=list)
    """The row over the header, which may group the columns into models."""
    body: list[list[Value]] = field(default_factory=list)
    lines: list[int | None] = field(default_factory=list)
    prose: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    """The row under the header, if it gives the columns' units."""
    headless: bool = False
    """Whether the file has no header, so that this one was made up."""
    middle: "Middle | None" = None
    """The rows of a long file that are not in `body`."""
    blanks: list[tuple[int, int | None]] = field(default_factory=list)
    """Each row of empty cells: how many rows of `body` are above it, and its line."""
    _labels: dict[int, list[str]] = field(default_factory=dict, init=False, repr=False)

    @property
    def height(self) -> int:
        return len(self.body) + len(self.middle or ())

    def sample(self, position: int) -> list[Value]:
        return [row[position] for row in self.body[:SAMPLED_ROWS]]

    def cells(self, position: int) -> list[Value]:
        return [row[position] for row in self.body]

    def labels(self, position: int) -> list[str]:
        """The cells of a column, as they would stand in a name."""
        if position not in self._labels:
            self._labels[position] = [clean_name(header_text(row[position])) for row in self.body]
        return self._labels[position]

    def with_blank_rows(self) -> "Section":
        """Where rows go by position, one whose values are all missing must keep its place."""
        body, lines = list(self.body), list(self.lines)
        for position, line in reversed(self.blanks):
            if position < len(self.body):
                body.insert(position, [""] * len(self.header))
                lines.insert(position, line)
        return replace(self, body=body, lines=lines, blanks=[])

    def title(self, position: int) -> str:
        """What a setting calls a column: its header, or else its number."""
        if self.headless or not self.header[position]:
            return str(position + 1)
        return self.header[position]


def trimmed(grid: Grid) -> Grid:
    """The grid without the empty columns at its left."""
    rows = [row for row in grid.rows if not is_empty(row)]
    margin = 0
    while rows and all(row[margin] == "" for row in rows):
        margin += 1
    return replace(grid, rows=[row[margin:] for row in grid.rows]) if margin else grid


def sections_of(grid: Grid, source: Source) -> list[Section]:
    """The tables of a grid, which has several where a header comes again."""
    header_at = 0 if grid.headed else header_position(grid.rows, source)
    if header_at is None:
        section, start = _headless_section(grid, source), 0
    else:
        section, start = _section(grid, header_at), header_at + 1
        for position in range(header_at):
            _keep_remark(grid, position, section, source)
    sections = [section]
    after_gap = False
    for position in range(start, len(grid.rows)):
        row = grid.rows[position]
        if is_empty(row):
            after_gap = bool(section.body)
            if len(row) == len(section.header) and (section.body or not section.headless):
                section.blanks.append((len(section.body), grid.line(position)))
        elif not grid.headed and _starts_another_table(row, section):
            section = _section(grid, position)
            sections.append(section)
        elif not grid.headed and _is_remark(row, section, after_gap):
            _keep_remark(grid, position, section, source)
            if not section.body and len(row) == len(section.header) and holds_units(row):
                section.units = list(map(header_text, row))
        else:
            _add_row(row, grid.line(position), section, source)
            after_gap = False
    if not all(section.body for section in sections):
        raise source.no_rows()
    return sections


def _starts_another_table(row: list[Value], section: Section) -> bool:
    if not section.body or not names_quantities(row, weak=False):
        return False
    # In long form every row names a quantity, and one may lack its value.
    for cell, above in zip(row[1:], section.body[-1][1:], strict=False):
        if is_text(cell) and quantity_of(cell) and quantity_of(above):
            return False
    return True


def _section(grid: Grid, position: int) -> Section:
    header = list(map(header_text, grid.rows[position]))
    following = grid.rows[position + 1 : position + 1 + SAMPLED_ROWS]
    below = next((row for row in following if len(filled(row)) > 1), [])
    if _lacks_a_header_for_names(header, below):
        header = ["", *header]
    above = list(map(header_text, grid.rows[position - 1])) if position else []
    return Section(header, above, prose=list(grid.prose))


def _lacks_a_header_for_names(header: list[str], row: list[Value]) -> bool:
    """R's write.table gives the row names no header."""
    if len(row) != len(header) + 1 or row[-1] == "" or not header[0]:
        return False
    return not is_among(header[0], NAMES) or is_text(row[1])


def _headless_section(grid: Grid, source: Source) -> Section:
    sample = grid.rows[:SAMPLED_ROWS]
    numeric = [row for row in sample if any(map(has_number, row)) and not is_comment(row)]
    if not numeric:
        raise source.no_rows()
    width = max(at for row in numeric for at, cell in enumerate(row, 1) if cell != "")
    header = [f"column_{number}" for number in range(1, width + 1)]
    return Section(header, prose=list(grid.prose), headless=True)


def _keep_remark(grid: Grid, position: int, section: Section, source: Source) -> None:
    text = row_text(grid.rows[position])
    if text:
        section.prose.append(text)
        source.keep_text(text, grid.line(position))


def _is_remark(row: list[Value], section: Section, after_gap: bool) -> bool:
    first, width = row[0], len(section.header)
    if not isinstance(first, str):
        return False
    if not section.body and _gives_units(row, section):
        return True
    if section.headless and is_comment(row):
        return True
    if len(row) == width > 1 and row[-1] != "":
        return False
    rest = filled(row[1:])
    if not rest:
        return _is_lone_remark(first, section, after_gap, is_short=len(row) < width)
    # statsmodels' `Omnibus:, 0.601, Durbin-Watson:, 1.952`.
    if len(row) != width and (first.endswith(":") or is_comment(row)):
        return True
    # `sigma,1.25` after an empty line.
    if after_gap and len(row) == 2 < width and is_text(first):
        return not is_among(first, _FIT)
    # A note cut up at its commas.
    return is_prose(first) and all(map(is_text, rest))


def _gives_units(row: list[Value], section: Section) -> bool:
    if row[0] == "" and all(map(is_text, filled(row))):
        return True
    return not section.headless and len(row) > 1 and holds_units(row)


def _is_lone_remark(text: str, section: Section, after_gap: bool, *, is_short: bool) -> bool:
    if is_number(text) or (len(section.header) == 1 and not is_text(text)):
        return False
    if is_short and (" " in text or text.endswith(":")):
        return True
    # pandas puts the name of the index on a line of its own.
    if not section.body and (section.headless or is_among(text, NAMES)):
        return True
    return after_gap or is_footnote(text)


def _add_row(row: list[Value], line: int | None, section: Section, source: Source) -> None:
    if len(row) != len(section.header):
        row = _fitted(row, section, line, source)
    elif isinstance(row, LastOfHead):
        section.middle = row.middle
    section.body.append(row)
    section.lines.append(line)


def _fitted(row: list[Value], section: Section, line: int | None, source: Source) -> list[Value]:
    width = len(section.header)
    cause = f"the row has {len(row)} cells and the header {width}"
    if section.headless:
        cause = f"the row has {len(row)} cells and others have {width}"
    if filled(row[width:]):
        raise source.refusal(cause, line, "Quote any name or number that holds the separator.")
    if any(section.header[len(row) :]) and not is_among(header_text(row[0]), _FIT):
        advice = "The file may be truncated; write NA where a value is missing."
        raise source.refusal(cause, line, advice)
    padding: list[Value] = [""] * (width - len(row))
    return row[:width] + padding
