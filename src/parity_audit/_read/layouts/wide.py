"""A row per statistic and a column per quantity."""

from collections.abc import Iterator

from parity_audit._core.table import Value
from parity_audit._read.cells import (
    count_stars,
    has_number,
    is_unreported,
    is_whole,
    parse_entry,
    split_interval,
)
from parity_audit._read.layouts.roles import Roles, find_roles, holds_stars, labels, no_names
from parity_audit._read.layouts.sections import Section
from parity_audit._read.quantities import assign_quantities, column_setting
from parity_audit._read.source import Row, Source
from parity_audit._read.vocabulary import (
    INTERVALS,
    SAMPLE_SIZES,
    UNNAMED_VALUES,
    is_among,
    quantity_of,
    word,
)


def wide_rows(section: Section, source: Source) -> list[Row]:
    roles = find_roles(section, source)
    if roles is None:
        return _single_record(section, source)
    if not roles.values:
        raise source.no_results("has names but no column of values")
    named = labels(section, roles)
    rows = []
    for group, headers in _groups(section, roles).items():
        quantities = column_quantities(section, headers, roles, source)
        for (model, name), cells, line in zip(named, section.body, section.lines, strict=True):
            row = Row(
                name, {key: cells[at] for at, key in quantities.items()}, line, model or group
            )
            if not name and not all(map(is_unreported, row.cells.values())):
                advice = f"Name it, or choose the names with {column_setting('name')}."
                raise source.refusal("a row has values but no name", line, advice)
            if name and not (group and all(cell == "" for cell in row.cells.values())):
                rows.append(row)
    if not any(quantity_of(header) for header in roles.values.values()) and not any(
        has_number(cell) for row in rows for cell in row.cells.values()
    ):
        raise source.no_results("holds no numbers")
    split_cells(rows, source)
    return rows


def column_quantities(
    section: Section, headers: dict[int, str], roles: Roles, source: Source
) -> dict[int, str]:
    headers = dict(headers)
    for position, header in headers.items():
        unclear = not header or word(header) in ("sig", "significance")
        if unclear and holds_stars([row[position] for row in section.body]):
            headers[position] = "stars"
        elif word(header) in INTERVALS:
            headers[position] = "ci"
    if len(headers) == 1 and not roles.stated.keys() - {"name", "model"}:
        ((position, header),) = headers.items()
        if word(header) in UNNAMED_VALUES or word(header).startswith("coef"):
            source.note("The only column of numbers is read as estimates.")
            return {position: "estimate"}
    quantities = assign_quantities(headers, roles.stated, source)
    if "estimate" not in quantities.values():
        source.note(f"No column is read as estimates; {column_setting('estimate')} names one.")
    return quantities


def is_sample_size(name: str, cells: dict[str, Value]) -> bool:
    if not is_among(name, SAMPLE_SIZES):
        return False
    given = [cell for cell in cells.values() if not is_unreported(cell)]
    return len(given) == 1 and is_whole(given[0])


def split_cells(rows: list[Row], source: Source) -> None:
    """Give stars, the ends of an interval and a lone N quantities of their own."""
    starred = any(
        isinstance(cell, str) and cell.endswith("*") and has_number(cell)
        for row in rows
        for cell in row.cells.values()
    )
    source.printed |= starred
    for row in rows:
        if isinstance(se := row.cells.get("se"), str) and se[:1] + se[-1:] == "()":
            row.cells["se"] = se[1:-1]
        if is_sample_size(row.name, row.cells):
            row.cells = {"n": next(c for c in row.cells.values() if not is_unreported(c))}
        elif starred or "stars" in row.cells or "ci" in row.cells:
            row.cells = dict(_parts(row.cells, starred))


def _parts(cells: dict[str, Value], starred: bool) -> Iterator[tuple[str, Value]]:
    estimated = not is_unreported(cells.get("estimate", 0))
    if starred and estimated:
        yield "stars", 0
    for key, cell in cells.items():
        entry = parse_entry(cell) if starred else None
        if key == "stars" and (count := count_stars(cell)) is not None:
            yield key, count if count or estimated else None
        elif key == "ci" and "ci_lo" not in cells and (ends := split_interval(str(cell))):
            yield from zip(("ci_lo", "ci_hi"), ends, strict=True)
        elif entry and entry.stars is not None and not entry.asides:
            yield from ((key, entry.number), ("stars", entry.stars))
        elif key != "ci" or not is_unreported(cell):
            yield key, cell


def _groups(section: Section, roles: Roles) -> dict[str, dict[int, str]]:
    """The columns of each model, where a row over the header spans repeated quantities."""
    known = [header for header in roles.values.values() if quantity_of(header)]
    if len(set(known)) == len(known) or roles.model is not None:
        return {"": roles.values}
    groups: dict[str, dict[int, str]] = {}
    model = ""
    for position, header in roles.values.items():
        model = "".join(section.above[position : position + 1]) or model
        groups.setdefault(model, {})[position] = header
    return {"": roles.values} if "" in groups else groups


def _single_record(section: Section, source: Source) -> list[Row]:
    """One line of numbers under their names."""
    if len(section.body) > 1 or source.options.columns or not all(section.header):
        raise no_names(section, source)
    source.note("The header names the rows, and the one line under it holds their estimates.")
    pairs = zip(section.header, section.body[0], strict=True)
    rows = [Row(name, {"estimate": cell}, section.lines[0]) for name, cell in pairs]
    split_cells(rows, source)
    return rows
