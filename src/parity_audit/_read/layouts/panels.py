"""Tables of several panels: under headings, or side by side."""

from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import replace
from itertools import pairwise

from parity_audit._core.table import Value
from parity_audit._read.cells import has_number, is_text
from parity_audit._read.layouts.lines import filled
from parity_audit._read.layouts.sections import Section
from parity_audit._read.source import Grid
from parity_audit._read.vocabulary import NAMES, is_among


def with_headings_in_names(grid: Grid) -> Grid:
    """Where a name comes again under a heading, the grid with that name as `Shares: North`."""
    if grid.headed or not any(map(_is_heading, grid.rows)):
        return grid
    headings: dict[int, str] = {}  # by the position of each row of numbers
    heading = ""
    for position, row in enumerate(grid.rows):
        if _is_heading(row):
            heading = str(row[0]).rstrip(": ")
        elif any(map(has_number, row[1:])):
            headings[position] = heading
        elif filled(row[1:]):
            if headings:
                return grid  # a header comes again, so these are tables of their own
            heading = ""  # it was the title
    named = {position: (above, grid.rows[position][0]) for position, above in headings.items()}
    repeated = _repeated(name for _, name in named.values())
    if not repeated or _repeated(named.values()):
        return grid
    rows = list(grid.rows)
    for position, (above, name) in named.items():
        if above and name in repeated:
            rows[position] = [f"{above}: {name}", *rows[position][1:]]
    return replace(grid, rows=rows)


def _is_heading(row: list[Value]) -> bool:
    return row.count("") == len(row) - 1 and is_text(row[0])


def _repeated(items: Iterable[Hashable]) -> set[Hashable]:
    return {item for item, uses in Counter(items).items() if uses > 1}


def side_by_side(section: Section) -> list[Section]:
    """The section's panels, where its headers come again from left to right."""
    header = section.header
    used = [position for position, text in enumerate(header) if text]
    if len(used) < 4:
        return [section]
    starts = [position for position in used if header[position] == header[used[0]]]
    has_own_names = used[0] == 0 and is_among(header[0], NAMES)
    if has_own_names and len(starts) > 1:
        return [_panel(section, start, end) for start, end in pairwise([*starts, len(header)])]
    return [_with_groups(section)]


def _panel(section: Section, start: int, end: int) -> Section:
    rows = zip(section.body, section.lines, strict=True)
    kept = [(row[start:end], line) for row, line in rows if filled(row[start:end])]
    return replace(
        section,
        header=section.header[start:end],
        above=section.above[start:end],
        body=[row for row, _ in kept],
        lines=[line for _, line in kept],
    )


def _with_groups(section: Section) -> Section:
    """`Mean SD Mean SD` with nothing over it is read as the groups (1) and (2)."""
    header = section.header
    if any(section.above[1:]):
        return section
    repeated = _repeated(header)
    first = next((text for text in header[1:] if text and text in repeated), None)
    starts = [position for position, text in enumerate(header) if text == first]
    groups = {tuple(filter(None, header[a:b])) for a, b in pairwise([*starts, len(header)])}
    if len(groups) != 1 or len(groups.pop()) < 2:
        return section
    numbers = {position: f"({number})" for number, position in enumerate(starts, 1)}
    return replace(section, above=[numbers.get(position, "") for position in range(len(header))])
