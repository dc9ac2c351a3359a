"""The table of a paper: a column per model, with stars and something in parentheses."""

import re
from collections import Counter
from dataclasses import dataclass, field

from parity_audit._core.table import Value
from parity_audit._read.cells import (
    Aside,
    Entry,
    count_stars,
    has_number,
    is_number,
    is_whole,
    parse_entry,
)
from parity_audit._read.layouts import footnotes
from parity_audit._read.layouts.asides import Term, read_terms
from parity_audit._read.layouts.sections import (
    MODEL_NUMBER,
    SAMPLED_ROWS,
    filled,
    is_prose,
    row_text,
)
from parity_audit._read.loose.conventions import NAME
from parity_audit._read.quantities import header_text
from parity_audit._read.source import Grid, Row, Source, choose
from parity_audit._read.vocabulary import NAMES, is_among, quantity_of

_MODEL_HEADER = re.compile(r"\(\d+\)|model ?\d+", re.IGNORECASE)
_STACKED = re.compile(r"b/(se|t|z|p)")
_RULE = re.compile(r"[-_=─]{4,}")


@dataclass
class _Body:
    """The terms of a table, each with the position of its column and its panel."""

    terms: list[tuple[int, str, Term]] = field(default_factory=list)
    prose: list[str] = field(default_factory=list)


def is_regression(grid: Grid, source: Source) -> bool:
    rows = [row for row in grid.rows[:SAMPLED_ROWS] if filled(row[1:])]
    start = _body_start(rows)
    headers = [header_text(cell) for row in rows[:start] for cell in filled(row[1:])]
    entries = [e for row in rows[start:] for e in map(parse_entry, row[1:]) if e]
    quantities = {quantity_of(header, weak=False) for header in headers}
    labelled = any(quantity_of(cell) == "se" for row in rows[start:] for cell in row[1:3])
    labelled |= {"estimate", "se"} <= {quantity_of(row[0], weak=False) for row in rows[start:]}
    if not entries or labelled or source.options.columns:
        return False
    if len(quantities - {None}) > 1 and "estimate" in quantities:
        return False
    if any(entry.asides for entry in entries) or any(map(_STACKED.fullmatch, headers)):
        return True
    wanted = source.options.model
    return "estimate" not in quantities and (
        any(entry.stars for entry in entries)
        or any(map(_MODEL_HEADER.fullmatch, headers))
        or (wanted is not None and choose(wanted, headers) is not None)
    )


def regression_rows(grid: Grid, source: Source) -> list[Row]:
    rows = [["" if _RULE.fullmatch(str(cell)) else cell for cell in row] for row in grid.rows]
    start = _body_start(rows)
    header = [list(map(header_text, row)) for row in rows[:start]]
    titles = [" ".join(filter(None, row)) for row in header]
    stacked = next((m[1] for row in header for m in map(_STACKED.fullmatch, row) if m), None)
    panel = next((row[0] for row in header[-1:] if row and not any(row[1:])), "")
    body = _read_body(Grid(rows, grid.lines), start, panel, stacked, source)
    prose = [*grid.prose, *titles, *body.prose]
    positions = sorted({position for position, _, _ in body.terms})
    models = dict(zip(positions, _model_names(header, positions, source), strict=True))
    uses = Counter((position, term.name) for position, _, term in body.terms)
    repeated = {name for (_, name), count in uses.items() if count > 1}
    for position, panel, term in body.terms:
        term.model = models[position]
        if panel and term.name in repeated:
            term.name = f"{panel}: {term.name}"
    source.form += ", a regression table"
    source.printed = source.keeps_zeros = True
    source.star_levels = source.star_levels or footnotes.star_levels(prose)
    for position, row in enumerate(header):
        if any(row[1:]):
            source.ignore(NAME, row_text(list(row)), grid.line(position))
        else:
            source.keep_text(titles[position], grid.line(position))
    return read_terms([term for _, _, term in body.terms], prose, source)


def _body_start(rows: list[list[Value]]) -> int:
    """The position of the first row with a name and an estimate."""
    for position, row in enumerate(rows):
        name = header_text(row[0]) if row else ""
        if not name or not any(entry and entry.number for entry in map(parse_entry, row[1:])):
            continue
        if not (is_among(name, NAMES) and all(map(is_whole, filled(row[1:])))):
            return position
    return len(rows)


def _read_body(grid: Grid, start: int, panel: str, stacked: str | None, source: Source) -> _Body:
    body = _Body()
    above: dict[int, Term] = {}
    width = max((len(row) for row in grid.rows[:start] if filled(row[1:])), default=0)
    for position in range(start, len(grid.rows)):
        row, line = grid.rows[position], grid.line(position)
        cells = {at: cell for at, cell in enumerate(row) if at and cell != ""}
        name = header_text(row[0]) if row else ""
        entries = {at: parse_entry(cell) for at, cell in cells.items()}
        if not cells or _is_note(name, cells, entries):
            body.prose += [row_text(row)] if filled(row) else []
            source.keep_text(row_text(row), line)
            panel = name if name and not cells else panel
            continue
        if width and max(cells) >= width:
            cause = f"the row has {max(cells) + 1} cells and the header {width}"
            raise source.refusal(cause, line, "Quote any cell that holds the separator.")
        if not name or (above and all(e and e.number is None for e in entries.values())):
            _attach_below(above, cells, quantity_of(name.strip("()[]")) or stacked, line, source)
        elif has_number(name) and not is_number(name) and not MODEL_NUMBER.fullmatch(name):
            advice = "Put the names of the terms in the first column."
            raise source.refusal(f'"{name}" stands where a name should', line, advice)
        else:
            above = _terms(name, cells, line)
            body.terms += [(at, panel, term) for at, term in above.items()]
    return body


def _is_note(name: str, cells: dict[int, Value], entries: dict[int, Entry | None]) -> bool:
    if any(entries.values()):
        return False
    text = " ".join([name, *map(str, cells.values())])
    explains = footnotes.aside_meanings([text]) or footnotes.star_levels([text])
    unnamed = not name and any(len(str(cell)) > 4 for cell in cells.values())
    return bool(explains or unnamed or (is_prose(name) and name.lower().startswith("note")))


def _terms(name: str, cells: dict[int, Value], line: int | None) -> dict[int, Term]:
    """A row's terms by column. Stars or parentheses in a cell of their own belong to the left."""
    terms: dict[int, Term] = {}
    left: Term | None = None
    for position, cell in cells.items():
        entry = parse_entry(cell) if isinstance(cell, str) else None
        beside = left if position - 1 in cells or position - 2 in terms else None
        if beside and entry and entry.number is None:
            beside.add(entry)
        elif beside and (stars := count_stars(cell)):
            beside.stars = stars
        else:
            left = terms[position] = Term(name, entry.number if entry else cell, line)
            if entry:
                left.add(entry)
    return terms


def _attach_below(
    above: dict[int, Term],
    cells: dict[int, Value],
    label: str | None,
    line: int | None,
    source: Source,
) -> None:
    for position, cell in cells.items():
        entry, term = parse_entry(cell), above.get(position)
        if entry is None and not any(map(str.isdigit, str(cell))):
            continue  # a dash or N/A under another
        if is_number(cell) and (label or source.options.parentheses):
            entry = Entry(None, None, (Aside("(", str(cell)),))
        if entry is None or entry.number is not None or term is None:
            advice = "If it belongs to the number above, say what it is with --parentheses."
            raise source.refusal(f'"{cell}" stands in a row with no name', line, advice)
        if label:
            entry = entry._replace(asides=tuple(Aside(label, each.text) for each in entry.asides))
        term.add(entry)


def _model_names(header: list[list[str]], positions: list[int], source: Source) -> list[str]:
    rows = [["".join(row[at : at + 1]) for at in positions] for row in header]
    distinct = [row for row in rows if all(row) and len(set(row)) == len(row)]
    numbered = [row for row in distinct if all(map(MODEL_NUMBER.fullmatch, row))]
    if len(positions) == 1 and not numbered:
        return [""]
    if distinct:
        return (numbered or distinct)[0]
    source.note("The columns have no distinct headers, and are numbered (1), (2) and so on.")
    return [f"({number})" for number in range(1, len(positions) + 1)]
