"""Choose the layout of each grid, and put a file's tables together."""

from collections import Counter
from dataclasses import replace

from parity_audit._read.cells import usual_mark
from parity_audit._read.layouts import footnotes
from parity_audit._read.layouts.long import long_rows
from parity_audit._read.layouts.regression import is_regression, regression_rows
from parity_audit._read.layouts.sections import (
    SAMPLED_ROWS,
    Section,
    row_text,
    sections_of,
    trimmed,
    turned,
)
from parity_audit._read.layouts.wide import wide_rows
from parity_audit._read.loose.rows import loose_rows
from parity_audit._read.source import Grid, NotResults, Row, Source, TextLine


def rows_of_grids(grids: list[Grid], source: Source) -> list[Row]:
    """The rows of every table. Where their names clash, each table counts as a model."""
    tables: dict[str, list[Row]] = {}
    failures: dict[str, NotResults] = {}
    texts: dict[str, list[TextLine]] = {}
    for number, grid in enumerate(grids, 1):
        title = grid.title if grid.title and grid.title not in tables else f"table {number}"
        try:
            tables[title] = rows_of_grid(grid, source, alone=len(grids) == 1)
        except NotResults as failure:
            failures[title] = failure
            source.loose = [
                TextLine(row_text(row), grid.line(at)) for at, row in enumerate(grid.rows)
            ]
        texts[title] = sorted([*grid.around, *source.take_text()], key=lambda each: each.line or 0)
    if not tables:
        raise next(iter(failures.values()), source.no_rows())
    rows = _combined(tables, source)
    return rows + _rows_beside(rows, texts, source)


def _rows_beside(rows: list[Row], texts: dict[str, list[TextLine]], source: Source) -> list[Row]:
    """The numbers around the tables. Those of a table that counts as a model are that model's."""
    if not any(texts.values()):
        return []
    models = {row.model for row in rows}
    by_model: dict[str, list[TextLine]] = {}
    for title, lines in texts.items():
        by_model.setdefault(title if title in models else "", []).extend(lines)
    taken = {row.name for row in rows}
    mark = usual_mark(cell for row in rows[:SAMPLED_ROWS] for cell in row.cells.values())
    beside: list[Row] = []
    for model in sorted(by_model, reverse=True):
        own = loose_rows(
            by_model[model], source, taken if model else taken | {r.name for r in beside}, mark
        )
        beside += [replace(row, model=model) for row in own] if model else own
    return beside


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
    return rows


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
