"""Cells that hold more than a number: stars, both ends of an interval, or the sample size."""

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
from parity_audit._read.source import Row, Source
from parity_audit._read.vocabulary import SAMPLE_SIZES, is_among


def is_sample_size(name: str, cells: dict[str, Value]) -> bool:
    if not is_among(name, SAMPLE_SIZES):
        return False
    given = [cell for cell in cells.values() if not is_unreported(cell)]
    return len(given) == 1 and is_whole(given[0])


def is_starred(cell: Value) -> bool:
    return isinstance(cell, str) and cell.endswith("*") and has_number(cell)


def split_cells(rows: list[Row], source: Source) -> None:
    """Give stars, the ends of an interval and a lone N quantities of their own."""
    starred = any(is_starred(cell) for row in rows for cell in row.cells.values())
    source.printed |= starred
    for row in rows:
        se = row.cells.get("se")
        if isinstance(se, str) and se.startswith("(") and se.endswith(")"):
            row.cells["se"] = se[1:-1]
        if is_sample_size(row.name, row.cells):
            row.cells = {"n": next(c for c in row.cells.values() if not is_unreported(c))}
        elif starred or "stars" in row.cells or "ci" in row.cells:
            row.cells = dict(_parts(row.cells, starred))


def _parts(cells: dict[str, Value], starred: bool) -> Iterator[tuple[str, Value]]:
    estimated = not is_unreported(cells.get("estimate", 0))
    if starred and estimated:
        yield "stars", 0
    for quantity, cell in cells.items():
        stars = count_stars(cell) if quantity == "stars" else None
        ends = split_interval(str(cell)) if quantity == "ci" and "ci_lo" not in cells else None
        entry = parse_entry(cell) if starred else None
        if stars is not None:
            yield quantity, stars if stars or estimated else None
        elif ends:
            yield from zip(("ci_lo", "ci_hi"), ends, strict=True)
        elif entry and entry.stars is not None and not entry.asides:
            yield quantity, entry.number
            yield "stars", entry.stars
        elif quantity != "ci" or not is_unreported(cell):
            yield quantity, cell
