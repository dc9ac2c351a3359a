"""Choose the layout of each grid, and put a file's tables together."""

from collections import Counter
from dataclasses import replace

from parity_audit._read.layouts import footnotes
from parity_audit._read.layouts.long import long_rows
from parity_audit._read.layouts.regression import is_regression, regression_rows
from parity_audit._read.layouts.sections import Section, sections_of, trimmed, turned
from parity_audit._read.layouts.wide import wide_rows
from parity_audit._read.source import Grid, NotResults, Row, Source


def rows_of_grids(grids: list[Grid], source: Source) -> list[Row]:
    """The rows of every table. Where their names clash, each table counts as a model."""
    tables: dict[str, list[Row]] = {}
    failures: dict[str, NotResults] = {}
    for number, grid in enumerate(grids, 1):
        title = grid.title if grid.title and grid.title not in tables else f"table {number}"
        try:
            tables[title] = rows_of_grid(grid, source, alone=len(grids) == 1)
        except NotResults as failure:
            failures[title] = failure
    if not tables:
        raise next(iter(failures.values()), source.no_rows())
    for title, reason in failures.items():
        source.note(f'"{title}" is not compared: it {reason.problems[0].cause}.')
    return _combined(tables, source)


def rows_of_grid(grid: Grid, source: Source, *, alone: bool = True) -> list[Row]:
    grid = trimmed(grid)
    if not grid.headed and is_regression(grid, source):
        return regression_rows(grid, source)
    sections = sections_of(turned(grid, source), source, alone=alone)
    tables = {
        f"table {number}": _section_rows(section, source)
        for number, section in enumerate(sections, 1)
    }
    return _combined(tables, source)


def _section_rows(section: Section, source: Source) -> list[Row]:
    rows = long_rows(section, source) or wide_rows(section, source)
    if levels := footnotes.star_levels(section.prose):
        source.star_levels = source.star_levels or levels
    sizes = footnotes.sample_size(section.prose)
    taken = {row.name for row in rows} if sizes else set()
    return rows + [size for size in sizes if size.name not in taken]


def _combined(tables: dict[str, list[Row]], source: Source) -> list[Row]:
    if len(tables) == 1:
        return next(iter(tables.values()))
    source.note(f"The file has {len(tables)} tables of results, and all are read.")
    uses = Counter(key for rows in tables.values() for key in {(r.model, r.name) for r in rows})
    if max(uses.values(), default=1) == 1:
        return [row for rows in tables.values() for row in rows]
    return [
        replace(row, model=f"{title}/{row.model}" if row.model and _several(rows) else title)
        for title, rows in tables.items()
        for row in rows
    ]


def _several(rows: list[Row]) -> bool:
    return any(row.model != rows[0].model for row in rows)
