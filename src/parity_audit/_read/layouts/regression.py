"""The table of a paper: a column per model, with stars and something in parentheses."""

import re
from collections import Counter
from dataclasses import replace

from parity_audit._core.table import RowKind, Value
from parity_audit._read.cells import PERCENT, Entry, is_number, is_whole, parse_entry
from parity_audit._read.layouts import footnotes
from parity_audit._read.layouts.asides import read_terms
from parity_audit._read.layouts.lines import MODEL_NUMBER, SAMPLED_ROWS, filled, row_text
from parity_audit._read.layouts.terms import Body, read_body
from parity_audit._read.loose.conventions import NAME
from parity_audit._read.loose.rows import loose_rows
from parity_audit._read.loose.tokens import without_numbers
from parity_audit._read.quantities import header_text
from parity_audit._read.source import Grid, Row, Source, choose
from parity_audit._read.vocabulary import NAMES, is_among, quantity_of

_FORM = ", a regression table"
_MODEL_HEADER = re.compile(r"\(\d+\)|model ?\d+", re.IGNORECASE)  # (1) or Model 1
_STACKED = re.compile(r"b(/(se|t|z|p))+")  # estout's b/t/p: what stands under each estimate
_RULE = re.compile(r"[-_=─]{4,}")  # a cell such as ------
_SAMPLED_COLUMNS = 200
_LABELS = "LABELS"
"""outreg2's header for a column that describes the variables."""


def is_regression(grid: Grid, source: Source) -> bool:
    options = source.options
    rows = [row[:_SAMPLED_COLUMNS] for row in grid.rows[:SAMPLED_ROWS] if filled(row[1:])]
    start = _body_start(rows)
    headers = [header_text(cell) for row in rows[:start] for cell in filled(row[1:])]
    entries = [entry for row in rows[start:] for entry in _entries(row)]
    quantities = {quantity_of(header, weak=False) for header in headers} - {None}
    if not entries or options.columns or options.key or _labels_its_quantities(rows[start:]):
        return False
    if "estimate" in quantities and len(quantities) > 1:
        return False
    if any(map(_has_uncertainty, entries)) or any(map(_STACKED.fullmatch, headers)):
        return True
    if "estimate" in quantities:
        return False
    if any(entry.asides for entry in entries) and any(map(is_number, headers)):
        return True  # counts with percents, for groups that go by numbers
    names_a_model = options.model is not None and choose(options.model, headers) is not None
    has_stars = any(entry.stars for entry in entries)
    return names_a_model or has_stars or any(map(_MODEL_HEADER.fullmatch, headers))


def _entries(row: list[Value]) -> list[Entry]:
    """In a row that a number names, `(1.78)` alone is an accountant's negative number."""
    entries = [entry for entry in map(parse_entry, row[1:]) if entry]
    return [entry for entry in entries if entry.number] if is_number(row[0]) else entries


def _labels_its_quantities(rows: list[list[Value]]) -> bool:
    """As a table in long form does, or one with its terms across the top."""
    in_a_column = any(quantity_of(cell) == "se" for row in rows for cell in row[1:3])
    return in_a_column or {"estimate", "se"} <= {quantity_of(row[0], weak=False) for row in rows}


def _has_uncertainty(entry: Entry) -> bool:
    return any(aside.opener != PERCENT for aside in entry.asides)


def regression_rows(grid: Grid, source: Source) -> list[Row]:
    top = enumerate(grid.rows[: _body_start(grid.rows)])
    labels_at = next((position for position, row in top if row[1:2] == [_LABELS]), None)
    grid = _without_labels(_without_rules(grid), labels_at, source)
    start = _body_start(grid.rows)
    header = [list(map(header_text, row)) for row in grid.rows[:start]]
    stacked = next((cell for row in header for cell in row if _STACKED.fullmatch(cell)), "b")
    body = read_body(grid, start, stacked.split("/")[1:], source)
    columns = sorted({term.column for term in body.terms})
    over = [[row[at] if at < len(row) else "" for at in columns] for row in header]
    naming_at = _naming_row(over, labels_at)
    _keep_header(grid, start, naming_at, source)
    names = _unheaded_models(len(columns), source) if naming_at is None else over[naming_at]
    models = dict(zip(columns, names, strict=True))
    for term in body.terms:
        term.model = models[term.column]
    _tell_panels_apart(body)
    prose = [*grid.prose, *(" ".join(filter(None, row)) for row in header), *body.prose]
    source.form = source.form.removesuffix(_FORM) + _FORM
    source.printed = source.keeps_zeros = True
    source.star_levels = source.star_levels or footnotes.star_levels(prose)
    rows = read_terms(body.terms, prose, source)
    for column, cell in body.strays:
        strays = loose_rows([cell], source, models.get(column, ""))
        rows += [replace(row, kind=RowKind.UNLABELLED) for row in strays]
    return rows


def _without_rules(grid: Grid) -> Grid:
    rows = [["" if _RULE.fullmatch(str(cell)) else cell for cell in row] for row in grid.rows]
    return replace(grid, rows=rows)


def _without_labels(grid: Grid, labels_at: int | None, source: Source) -> Grid:
    if labels_at is None:
        return grid
    for position, row in enumerate(grid.rows):
        source.keep_text(row_text(row[1:2]), grid.line(position), f"label of {row_text(row[:1])}")
    return replace(grid, rows=[[*row[:1], *row[2:]] for row in grid.rows])


def _body_start(rows: list[list[Value]]) -> int:
    """The position of the first row with a name and an estimate."""
    for position, row in enumerate(rows):
        name = header_text(row[0]) if row else ""
        if not name or not any(entry and entry.number for entry in map(parse_entry, row[1:])):
            continue
        is_header_of_years = is_among(name, NAMES) and all(map(is_whole, filled(row[1:])))
        if not is_header_of_years:
            return position
    return len(rows)


def _tell_panels_apart(body: Body) -> None:
    """A name that comes again takes its panel's. One without a panel's is numbered later."""
    uses = Counter((term.column, term.name) for term in body.terms)
    repeated = {name for (_, name), count in uses.items() if count > 1}
    for term in body.terms:
        if term.panel and term.name in repeated and term.kind == RowKind.TABLE:
            term.name = f"{term.panel}: {term.name}"
    seen: Counter[tuple[int, str]] = Counter()
    for term in body.terms:
        seen[term.column, term.name] += 1
        count = seen[term.column, term.name]
        if count > 1 and not term.asides:  # such as a second `Observations`
            term.name = f"{term.name} ({count})"


def _naming_row(over: list[list[str]], preferred: int | None) -> int | None:
    """The header row that numbers the models, or else the first that tells several apart."""
    distinct = [at for at, row in enumerate(over) if all(row) and len(set(row)) == len(row)]
    numbered = [at for at in distinct if all(map(MODEL_NUMBER.fullmatch, over[at]))]
    several = [at for at in distinct if len(over[at]) > 1]
    if preferred in several:
        return preferred
    return next(iter(numbered or several), None)


def _keep_header(grid: Grid, start: int, naming_at: int | None, source: Source) -> None:
    """The numbers of a header that names no row are compared as those of any text are."""
    for position, row in enumerate(grid.rows[:start]):
        text = row_text(row)
        if position == naming_at:
            source.ignore(NAME, text, grid.line(position))
        else:
            source.keep_text(text, grid.line(position))
        if filled(row[1:]):
            source.layout.append(without_numbers(text))


def _unheaded_models(count: int, source: Source) -> list[str]:
    if count == 1:
        return [""]
    source.note("The columns have no distinct headers, and are numbered (1), (2) and so on.")
    return [f"({number})" for number in range(1, count + 1)]
