"""Printed tables with a header over each column and a name on each line."""

import re

from parity_audit._read.grids.console.aligned import cut_aligned, cut_at_spaces, is_cleanly_cut
from parity_audit._read.grids.console.lines import Found, LeftOver, is_body, is_rule, is_value
from parity_audit._read.grids.console.models import ASIDE
from parity_audit._read.loose.conventions import without_conventions
from parity_audit._read.vocabulary import NAMES, is_among, quantity_of

_NO_HEADER = re.compile(r"[:=] |^\s*[>.] |^Signif")  # a label, a command or a legend
_DECIMAL_POINT = re.compile(r"\.(?=\d)")  # of 0.25
# Wald 95% Confidence Limits
_LIMITS = re.compile(r"(?:Wald )?(?:(?P<level>\d\d%) )?(?:Confidence )?Limits")
_SERIES_FOOTER = re.compile("dtype:|Name:")  # pandas' `Name: beta, dtype: float64`
_SEVERAL_COLUMNS = re.compile(r"\s\s|\s-?\d*\.\d")  # in what was taken for a name


def coefficient_tables(lines: list[str]) -> list[Found]:
    """Each table whose header names a quantity, such as `Std. Error`."""
    tables: list[Found] = []
    end = 0
    may_continue = False
    for start, line in enumerate(lines):
        if start < end or not line or is_rule(line) or line.startswith("Signif"):
            continue
        is_labelled = bool(_NO_HEADER.search(line))
        if may_continue and not is_labelled and _continue(tables[-1], lines, start):
            end = max(tables[-1].claimed) + 1
            continue
        table = None if is_labelled or not _is_header(line) else _table(lines, start, start + 1)
        may_continue = False
        if table and not ASIDE.search(" ".join(table.rows[1][1:])):
            tables.append(table)
            end, may_continue = table.positions[-1] + 1, True
    return tables


def listings(lines: list[str]) -> list[Found]:
    """As SAS and MATLAB print them: an empty line under the header, which may take two lines."""
    tables = []
    for gap, line in enumerate(lines[:-1]):
        start = gap - 2 if gap > 1 and is_rule(lines[gap - 1]) else gap - 1
        if line or start < 0 or _NO_HEADER.search(lines[start]) or not _is_header(lines[start]):
            continue
        table = _table(lines, start, gap + 1)
        if table and start:
            _add_upper_header(table, lines, start - 1)
        if table and "estimate" in map(quantity_of, table.rows[0]):
            _name_the_limits(table.rows[0])
            tables.append(table)
    return tables


def sole_table(lines: list[str]) -> list[Found]:
    """A file that is nothing but one table with headers of its own, or names beside numbers."""
    used = [at for at, line in enumerate(lines) if line and not _SERIES_FOOTER.match(line)]
    if not used:
        return []
    if all(_is_pair(lines[position]) for position in used):
        used = [position for position in used if not _has_clock(lines[position])]
        pairs = [lines[position].strip().rsplit(maxsplit=1) for position in used]
        return [Found([["term", "estimate"], *pairs], [used[0], *used])] if used else []
    table = _table(lines, used[0], used[0] + 1)
    if table is None or table.positions[-1] != used[-1]:
        return []
    rows = zip(table.positions, table.rows, strict=True)
    is_log = any(_has_clock(lines[position], row[0]) for position, row in rows)
    header = lines[used[0]]
    is_headless = is_body(header) and bool(_DECIMAL_POINT.search(header))
    is_title = header.endswith(":") and " " in header.strip()
    return [] if is_log or is_headless or is_title or _NO_HEADER.search(header) else [table]


def _is_pair(line: str) -> bool:
    *name, value = line.rsplit(maxsplit=1)
    return bool(name) and is_value(value) and not _SEVERAL_COLUMNS.search(name[0].strip())


def _has_clock(line: str, name: str = "") -> bool:
    """Whether a line holds what will differ tomorrow. A date that is the whole name is an index."""
    name = name or line.rsplit(maxsplit=1)[0]
    _, ignored = without_conventions(line, keep_markup=True)
    return any(each.text.strip() != name.strip() for each in ignored)


def _is_header(line: str) -> bool:
    is_a_phrase = line.endswith(":") and " " in line  # sample estimates:
    if is_a_phrase or is_body(line):
        return False
    (headers,) = cut_at_spaces(line, [])
    quantities = [quantity_of(header, weak=False) for header in headers]
    known = set(quantities) - {None}
    if len(known) == 1 and line.startswith("Cov. Est."):
        return False  # linearmodels' word for the kind of covariance
    return bool(known) and (len(known) > 1 or "  " in line or "estimate" in known)


def _table(lines: list[str], header_at: int, first: int) -> Found | None:
    """The table under a header line. It may have rules inside, but ends at anything else."""
    positions: list[int] = []
    for position in range(first, len(lines)):
        line = lines[position]
        if is_body(line):
            positions.append(position)
        elif not _is_inside(lines, position, positions[-1] if positions else None, header_at):
            break
    if not positions:
        return None
    header, body = lines[header_at], [lines[position] for position in positions]
    rows = cut_aligned([header], body)
    if not is_cleanly_cut(rows[1:]) or not any("  " in line for line in [header, *body]):
        rows = cut_at_spaces(header, body)
    return Found(rows, [header_at, *positions])


def _is_inside(lines: list[str], position: int, last_row: int | None, header_at: int) -> bool:
    """Whether a table goes on past a line that is no row."""
    line = lines[position]
    if last_row is None:
        names_the_index = position == header_at + 1 and is_among(line, NAMES)  # as pandas does
        return names_the_index or is_rule(line)
    if not line and position + 1 < len(lines):
        return len(_points(lines[last_row]) & _points(lines[position + 1])) > 1
    return is_rule(line) and "==" not in line


def _points(line: str) -> set[int]:
    return {point.start() for point in _DECIMAL_POINT.finditer(line)}


def _add_upper_header(table: Found, lines: list[str], upper_at: int) -> None:
    """Join `Standard` with the `Error` under it."""
    body = [lines[position] for position in table.positions[1:]]
    upper, lower, *_ = cut_aligned([lines[upper_at], lines[table.positions[0]]], body)
    if lower != table.rows[0]:
        return
    for column, (above, below) in enumerate(zip(upper, lower, strict=True)):
        if not quantity_of(below) and quantity_of(f"{above} {below}", weak=False):
            table.rows[0][column] = f"{above} {below}"


def _name_the_limits(header: list[str]) -> None:
    """SAS centres `95% Confidence Limits` over the two ends of an interval."""
    for column in range(1, len(header) - 1):
        limits = _LIMITS.fullmatch(" ".join(header[column : column + 2]).strip())
        if limits:
            header[column : column + 2] = [f"Lower {limits['level'] or 'CL'}", "Upper CL"]
            return


def _continue(table: Found, lines: list[str], start: int) -> bool:
    """Add the columns that did not fit the console's width and follow under the same names."""
    header, *body = table.rows
    positions = range(start + 1, start + 1 + len(body))
    if positions.stop > len(lines):
        return False
    more = [lines[position] for position in positions]
    beside = zip(more, body, strict=True)
    if not all(f"{line.strip()} ".startswith(f"{row[0]} ") for line, row in beside):
        return False
    more_header, *more_body = cut_aligned([lines[start]], more)
    if any(quantity_of(each, weak=False) == "estimate" for each in more_header):
        return False
    repeated = set(header[1:])
    for column, text in enumerate(more_header[1:], 1):
        if text not in repeated:
            header.append(text)
        for position, row, cells in zip(positions, body, more_body, strict=True):
            if text in repeated:
                table.left_over.append(LeftOver(position, f"{row[0]}/{text}", cells[column]))
            else:
                row.append(cells[column])
    table.claimed.update([start, *positions])
    return True
