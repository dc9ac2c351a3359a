"""Choose the layout of each grid of a file, and read it."""

import re
from dataclasses import replace

from parity_audit._core.errors import ParityAuditError
from parity_audit._core.table import RowKind
from parity_audit._read import blocks
from parity_audit._read.layouts import footnotes, panels
from parity_audit._read.layouts.by_cell import is_list_of_labels, labelled_cells
from parity_audit._read.layouts.lines import row_text
from parity_audit._read.layouts.long import long_rows
from parity_audit._read.layouts.regression import is_regression, regression_rows
from parity_audit._read.layouts.sections import Section, sections_of, trimmed
from parity_audit._read.layouts.several import Reading, rows_of_readings, under_titles
from parity_audit._read.layouts.turning import turned
from parity_audit._read.layouts.wide import wide_rows
from parity_audit._read.source import Grid, NotResults, Row, Source, TextLine, Unclear
from parity_audit._read.vocabulary import quantity_of

_HEADER_ROWS = 3
_MEASUREMENT_APART = re.compile(r"\s\s[-(\[{]*\d*\.\d")  # in `rain   0.25`


def rows_of_grids(grids: list[Grid], source: Source) -> list[Row]:
    """The rows of a file's tables, and those of the numbers in the text around them."""
    titled = _selected(_titled(grids), source)
    text = source.take_text()
    readings = [
        _read(title, grid, source, alone=len(titled) == 1) for title, grid in titled.items()
    ]
    failures = [reading.failure for reading in readings if reading.failure]
    is_text_only = len(failures) == len(readings)
    if is_text_only and (source.names_a_part or not _can_do_without(titled, readings)):
        raise failures[0] if failures else _no_table(source)
    rows = rows_of_readings(readings, text, source)
    if not rows:
        raise failures[0] if failures else _no_table(source)
    return rows


def rows_of_grid(grid: Grid, source: Source) -> list[Row]:
    grid = trimmed(grid)
    if not grid.headed and is_regression(grid, source):
        return regression_rows(grid, source)
    grid = panels.with_headings_in_names(turned(grid, source))
    sections = [
        panel for section in sections_of(grid, source) for panel in panels.side_by_side(section)
    ]
    tables = {
        f"table {number}": _section_rows(section, source)
        for number, section in enumerate(sections, 1)
    }
    return under_titles(tables, source)


def holds_estimates(grid: Grid, source: Source) -> bool:
    headers = [cell for row in grid.rows[:_HEADER_ROWS] for cell in row[1:]]
    quantities = {quantity_of(header, weak=False) for header in headers}
    return "estimate" in quantities or is_regression(grid, source)


def _section_rows(section: Section, source: Source) -> list[Row]:
    rows = long_rows(section, source) or wide_rows(section, source)
    source.star_levels = source.star_levels or footnotes.star_levels(section.prose)
    return rows


def _titled(grids: list[Grid]) -> dict[str, Grid]:
    """The grids in the order of the file. Further ones are numbered after the others."""
    ranked = sorted(range(len(grids)), key=lambda position: grids[position].is_further)
    numbers = {position: number for number, position in enumerate(ranked, 1)}
    titles = [grid.title or f"table {numbers[position]}" for position, grid in enumerate(grids)]
    return dict(zip(blocks.numbered(titles), grids, strict=True))


def _selected(titled: dict[str, Grid], source: Source) -> dict[str, Grid]:
    wanted = source.options.select
    if wanted is None:
        return titled
    chosen = blocks.chosen_title({title: grid.captions for title, grid in titled.items()}, source)
    if chosen is None:
        captions = [caption for grid in titled.values() for caption in grid.captions]
        raise source.lacks("block", wanted, [*source.titles, *captions, *titled])
    for title, grid in titled.items():
        if title != chosen:
            texts = [*map(row_text, grid.rows), *(line.text for line in grid.around)]
            source.ignore(blocks.NOT_SELECTED, "\n".join(texts), title)
    source.options = replace(source.options, select=None)
    return {chosen: titled[chosen]}


def _read(title: str, grid: Grid, source: Source, *, alone: bool) -> Reading:
    """A grid that no layout fits is still compared, number by number."""
    reading = Reading(title, is_further=grid.is_further)
    known_layout = len(source.layout)
    try:
        with source.attempt():
            reading.rows = _checked_rows(grid, source, alone)
            source.loose += grid.repeats
    except ParityAuditError as refusal:
        is_forgiven = isinstance(refusal, NotResults) or grid.is_whole or grid.cut_from
        if isinstance(refusal, Unclear) or not is_forgiven:
            raise
        reading.failure = refusal
        source.loose += grid.cut_from or labelled_cells(trimmed(grid), source)
    reading.layout = source.layout[known_layout:]
    del source.layout[known_layout:]
    reading.text = sorted([*grid.around, *source.take_text()], key=_line_number)
    return reading


def _checked_rows(grid: Grid, source: Source, alone: bool) -> list[Row]:
    if not alone and is_list_of_labels(grid):
        raise source.no_rows()
    rows = rows_of_grid(grid, source)
    if grid.cut_from and not _have_sound_names(rows):
        raise source.no_rows()
    return rows


def _have_sound_names(rows: list[Row]) -> bool:
    """Lines that only looked like a table repeat their names, or have measurements in them."""
    names = [(row.model, row.name) for row in rows if row.kind == RowKind.TABLE]
    is_miscut = any(_MEASUREMENT_APART.search(name) for _, name in names)
    return len(set(names)) == len(names) and not is_miscut


def _line_number(text: TextLine) -> int:
    return text.line or 0


def _can_do_without(titled: dict[str, Grid], readings: list[Reading]) -> bool:
    """Whether a file with no table of results still has numbers that are worth comparing."""
    if all(grid.cut_from for grid in titled.values()):
        return True
    is_whole = all(grid.is_whole or grid.cut_from for grid in titled.values())
    return is_whole and any(line.label for reading in readings for line in reading.text)


def _no_table(source: Source) -> NotResults:
    advice = "Save the results as JSON or CSV, with a header such as name,estimate,se."
    return source.no_results("has no table of results that can be recognised", advice)
