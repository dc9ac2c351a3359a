"""Find the header and the body of a grid among its titles, footers and empty rows."""

import re
from dataclasses import dataclass, field, replace
from itertools import zip_longest

from parity_audit._core.table import Value
from parity_audit._read.cells import has_number, is_number, is_text
from parity_audit._read.quantities import header_text
from parity_audit._read.source import Grid, Source
from parity_audit._read.vocabulary import (
    INTERVALS,
    NAMES,
    SAMPLE_SIZES,
    UNNAMED_VALUES,
    is_among,
    quantity_of,
    word,
)

SAMPLED_ROWS = 50
"""How many rows decide what a column is."""

MODEL_NUMBER = re.compile(r"\((\d{1,2}|[IVX]+)\)|\[\d{1,2}\]")

_PROSE = re.compile(r"(notes?|sources?|table|panel|signif)\b[ .:]|[#*]|(\S+ +){4}", re.IGNORECASE)
_FIT = "r2 r² rsquared adjr2 adjrsquared adjustedr2 aic bic loglik loglikelihood f " + SAMPLE_SIZES


@dataclass
class Section:
    """A header with the rows under it, each as wide as the header."""

    header: list[str]
    above: list[str] = field(default_factory=list)
    """The row over the header, which may group the columns into models."""
    body: list[list[Value]] = field(default_factory=list)
    lines: list[int | None] = field(default_factory=list)
    prose: list[str] = field(default_factory=list)

    def sample(self, position: int) -> list[Value]:
        return [row[position] for row in self.body[:SAMPLED_ROWS]]


def filled(row: list[Value]) -> list[Value]:
    return [cell for cell in row if cell != ""]


def row_text(row: list[Value]) -> str:
    return "  ".join(map(header_text, filled(row)))


def is_prose(text: str) -> bool:
    return bool(_PROSE.match(text))


def trimmed(grid: Grid) -> Grid:
    """The grid without the empty columns at its left."""
    rows = [row for row in grid.rows if row.count("") < len(row)]
    margin = 0
    while rows and all(row[margin] == "" for row in rows):
        margin += 1
    return replace(grid, rows=[row[margin:] for row in grid.rows]) if margin else grid


def turned(grid: Grid, source: Source) -> Grid:
    """The grid with its terms down the side, if it had them across the top."""
    table = [row for row in grid.rows[:SAMPLED_ROWS] if len(filled(row[1:])) > 0]
    if len(table) < 2 or len(grid.rows) > SAMPLED_ROWS:
        return grid
    if len(table) > 2 and not any(map(has_number, table[1][1:])) and not quantity_of(table[1][0]):
        del table[0]  # a row of group names over the terms
    if len(table[0]) == len(table[1]) - 1:
        table[0] = ["", *table[0]]
    stated = {word(header) for header in source.options.columns.values()}
    side = [header_text(row[0]) for row in table[1:]]
    top = [header_text(cell) for cell in table[0][1:]]
    down = [text for text in side if quantity_of(text, weak=False) or word(text) in stated]
    across = [text for text in top if quantity_of(text) or word(text) in stated | UNNAMED_VALUES]
    has_estimate = stated or any(quantity_of(text) == "estimate" for text in down)
    # Terms called x, z or t only look like headers when every row is plainly a quantity.
    plainly = len(down) == len(side) and min(len(side), len(top)) > 1
    plainly &= "estimate" not in map(quantity_of, top)
    headed = len(across) * 2 > len(top) and not plainly
    ordinary = headed or all(is_text(row[1]) for row in table[1:])
    if not has_estimate or ordinary or len(down) * 2 < len(side):
        return grid
    if len({len(row) for row in table}) > 1 and not grid.headed:
        raise source.refusal("its rows differ in length, so it may be truncated")
    source.note("The terms run across the top and the quantities down the side.")
    prose = [row_text(row) for row in grid.rows if len(filled(row)) == 1 and row[0] != ""]
    for text in prose:
        source.keep_text(text, None)
    rows = [list(column) for column in zip_longest(*table, fillvalue="") if filled(list(column))]
    rows[0][0] = "term"
    return Grid(rows, prose=grid.prose + prose, headed=True)


def sections_of(grid: Grid, source: Source, *, alone: bool) -> list[Section]:
    """The tables of a grid, which has several where a header comes again."""
    start = 0 if grid.headed else _header_position(grid, source)
    if start is None:
        grid, start = _with_header(grid, source, alone), 0
    skipped = [row_text(row) for row in grid.rows[:start] if filled(row)]
    sections = [_section(grid, start, [*grid.prose, *skipped])]
    after_gap = False
    for position in range(start + 1, len(grid.rows)):
        row, section = grid.rows[position], sections[-1]
        if row.count("") == len(row):
            after_gap = bool(section.body)
            continue
        if grid.headed:
            section.body.append(row)
        elif section.body and _is_header(row, weak=False):
            sections.append(_section(grid, position, list(grid.prose)))
            continue
        elif _is_remark(row, section, after_gap):
            skipped.append(row_text(row))
            section.prose.append(skipped[-1])
            continue
        else:
            section.body.append(_fitted(row, section, grid.line(position), source))
        section.lines.append(grid.line(position))
        after_gap = False
    for text in skipped:
        source.keep_text(text, None)
    if not all(section.body for section in sections):
        raise source.no_rows()
    return sections


def _section(grid: Grid, position: int, prose: list[str]) -> Section:
    header = list(map(header_text, grid.rows[position]))
    below = [row for row in grid.rows[position + 1 :][:SAMPLED_ROWS] if len(filled(row)) > 1]
    # R's write.table gives the row names no header.
    if below and all(len(row) == len(header) + 1 and row[-1] != "" for row in below[:1]):
        unnamed = not is_among(header[0], NAMES) or (len(below[0]) > 1 and is_text(below[0][1]))
        header = ["", *header] if header[0] and unnamed else header
    above = list(map(header_text, grid.rows[position - 1])) if position else []
    return Section(header, above, prose=prose)


def _is_header(row: list[Value], *, weak: bool = True) -> bool:
    if len(row) > 1 and isinstance(row[1], str) and row[1][-1:].isdigit() and is_number(row[1]):
        return False
    texts = [header_text(cell) for cell in row]
    known = [bool(quantity_of(text, weak=weak) or word(text) in INTERVALS) for text in texts]
    numbers = any(has_number(cell) and not ok for cell, ok in zip(row, known, strict=True))
    return any(ok and not is_number(t) for t, ok in zip(texts[1:], known[1:], strict=True)) and (
        not numbers
    )


def _header_position(grid: Grid, source: Source) -> int | None:
    rows = grid.rows[:SAMPLED_ROWS]
    stated = {word(header) for header in source.options.columns.values()}
    for position, row in enumerate(rows):
        if stated and len(row) > 1 and stated <= {word(header_text(cell)) for cell in row}:
            return position
    known = [at for at, row in enumerate(rows) if _is_header(row)]
    numeric = (at for at, row in enumerate(rows) if any(map(_is_measured, row[1:])))
    first = next((at for at in numeric if at not in known), None)
    if known and (first is None or known[0] < first or not _has_header(rows, first)):
        # A model may be called `b`; the row of quantities under it names more.
        pair = [at for at in known[:2] if at <= known[0] + 1]
        return max(pair, key=lambda at: len(set(map(quantity_of, rows[at]))))
    if first is None:
        return next((at for at, row in enumerate(rows) if len(filled(row)) > 1), None)
    # A header may hold numbers, as pandas' `,0` and a row of years do.
    corner = header_text(rows[first][0])
    earlier = [at for at in range(first) if filled(rows[at][1:]) or _is_lone_header(rows, at)]
    if not earlier and (not corner or is_among(corner, NAMES)):
        return first
    return earlier[-1] if earlier else None


def _is_measured(cell: Value) -> bool:
    return has_number(cell) and not MODEL_NUMBER.fullmatch(str(cell))


def _has_header(rows: list[list[Value]], first: int) -> bool:
    return first > 0 and len(filled(rows[first - 1])) >= max(2, len(filled(rows[first])) - 1)


def _is_lone_header(rows: list[list[Value]], position: int) -> bool:
    text = header_text(rows[position][0]) if len(rows[position]) == 1 else ""
    return bool(text and (quantity_of(text) or word(text) in UNNAMED_VALUES))


def _with_header(grid: Grid, source: Source, alone: bool) -> Grid:
    """Names beside one number need no header; more columns do."""
    widths = {len(filled(row)) for row in grid.rows}
    if not any(has_number(cell) for row in grid.rows[:SAMPLED_ROWS] for cell in row):
        raise source.no_rows()
    if not alone or max(widths) != 2:
        advice = "Add a first line such as name,estimate,se."
        raise source.no_results("has no header to say what its columns hold", advice)
    source.note("There is no header: the first column is read as names, the second as estimates.")
    lines = [0, *grid.lines] if grid.lines else None
    return replace(grid, rows=[["term", "estimate"], *grid.rows], lines=lines)


def _is_remark(row: list[Value], section: Section, after_gap: bool) -> bool:
    first = row[0]
    if not isinstance(first, str):
        return False
    if not first and not section.body and all(map(is_text, filled(row))):
        return True  # units under the header
    if len(row) == len(section.header) and row[-1] != "" and len(row) > 1:
        return False
    rest = filled(row[1:])
    if not rest:
        is_short = len(row) < len(section.header) and (" " in first or first.endswith(":"))
        # pandas puts the name of the index on a line of its own.
        names_the_index = not section.body and is_among(first, NAMES)
        return not is_number(first) and (
            after_gap or is_short or names_the_index or is_prose(first)
        )
    # A note cut up at its commas, or statsmodels' `Omnibus:, 0.601, Durbin-Watson:, 1.952`.
    if first.endswith(":") and len(row) != len(section.header):
        return True
    return is_prose(first) and all(map(is_text, rest))


def _fitted(row: list[Value], section: Section, line: int | None, source: Source) -> list[Value]:
    width = len(section.header)
    if len(row) == width:
        return row
    needed = max((at for at, header in enumerate(section.header, 1) if header), default=0)
    is_short = len(row) < needed and not is_among(header_text(row[0]), _FIT)
    if is_short or filled(row[width:]):
        advice = (
            "The file may be truncated; write NA where a value is missing."
            if is_short
            else "Quote any name or number that holds the separator."
        )
        raise source.refusal(f"the row has {len(row)} cells and the header {width}", line, advice)
    return [*row, *[""] * (width - len(row))][:width]
