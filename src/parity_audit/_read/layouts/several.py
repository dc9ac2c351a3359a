"""Put the tables of a file together, with the numbers in the text around them."""

from collections import Counter
from dataclasses import dataclass, field, replace

from parity_audit._core.errors import ParityAuditError
from parity_audit._core.table import RowKind
from parity_audit._read.cells import usual_mark
from parity_audit._read.layouts.lines import SAMPLED_ROWS
from parity_audit._read.loose.rows import loose_rows
from parity_audit._read.source import Row, Source, TextLine

_UNCERTAINTY = frozenset({"se", "t", "p", "ci_lo", "stars"})


@dataclass
class Reading:
    """What one grid gave."""

    title: str
    is_further: bool
    rows: list[Row] = field(default_factory=list)
    text: list[TextLine] = field(default_factory=list)
    layout: list[str] = field(default_factory=list)
    failure: ParityAuditError | None = None
    """Why it has no rows, so that its numbers are in its text."""

    @property
    def has_coefficients(self) -> bool:
        return any("estimate" in row.cells and _UNCERTAINTY & row.cells.keys() for row in self.rows)


def rows_of_readings(readings: list[Reading], text: list[TextLine], source: Source) -> list[Row]:
    tables = [reading for reading in readings if reading.rows]
    _set_apart(tables, source)
    first = [table for table in tables if not table.is_further] or tables
    rows = under_titles({table.title: table.rows for table in first}, source)
    if len(first) < len(tables):
        rows += _further_rows([table for table in tables if table.is_further], rows)
    return rows + _rows_of_text(readings, text, rows, source)


def under_titles(tables: dict[str, list[Row]], source: Source) -> list[Row]:
    """The rows of all the tables. Where their names clash, each table counts as a model."""
    if len(tables) > 1:
        source.note("The file has several tables of results; --select takes one.")
        uses = Counter(key for rows in tables.values() for key in {(r.model, r.name) for r in rows})
        if max(uses.values(), default=1) > 1:
            return [row for title, rows in tables.items() for row in _as_model(title, rows)]
    return [row for rows in tables.values() for row in rows]


def _as_model(title: str, rows: list[Row]) -> list[Row]:
    has_models = len({row.model for row in rows}) > 1
    return [
        replace(row, model=f"{title}/{row.model}" if has_models and row.model else title)
        for row in rows
    ]


def _set_apart(tables: list[Reading], source: Source) -> None:
    """Beside a table of coefficients, a table of something else is not the main one.

    It has no part in the file's layout either, or to lose it would make the file another writer's.
    """
    main = [table for table in tables if table.has_coefficients] or tables
    # R adds a column without a header when any row has a star.
    headers = (header.rstrip(",") for table in main for header in table.layout)
    source.layout += dict.fromkeys(headers)
    titles = {table.title for table in main}
    for table in tables:
        if table.title not in titles:
            for row in table.rows:
                row.kind = max(row.kind, RowKind.BESIDE)


def _further_rows(tables: list[Reading], first: list[Row]) -> list[Row]:
    """These take their title as a prefix where names clash, and never cause others to."""
    taken = {row.name for row in first}
    further = []
    for table in tables:
        has_models = len({row.model for row in table.rows}) > 1
        names = [f"{row.model}/{row.name}" if has_models else row.name for row in table.rows]
        if not taken.isdisjoint(names):
            names = [f"{table.title}/{name}" for name in names]
        taken.update(names)
        further += [
            replace(row, name=name, model="") for row, name in zip(table.rows, names, strict=True)
        ]
    return further


def _rows_of_text(
    readings: list[Reading], text: list[TextLine], rows: list[Row], source: Source
) -> list[Row]:
    """The numbers around a table that counts as a model are that model's."""
    models = {row.model for row in rows}
    by_model = {"": list(text)}
    for reading in readings:
        model = reading.title if reading.title in models else ""
        by_model.setdefault(model, []).extend(reading.text)
    if not any(by_model.values()):
        return []
    mark = usual_mark(cell for row in rows[:SAMPLED_ROWS] for cell in row.cells.values())
    return [
        row for model, lines in by_model.items() for row in loose_rows(lines, source, model, mark)
    ]
