"""Terms across the page with their values under them: R's named vectors, and its `arima`."""

import re

from parity_audit._read.grids.console.lines import Found, is_value

_HEADING = "Coefficients:"
_WORD = re.compile(r"\S+")
_STANDARD_ERRORS = "s.e."
_NO_NAME = re.compile(r"(?<!\S)(-?\d*\.\d+|\[\d+\])(?!\S)|[:=] ")  # 0.25, [1] or a label


def first_vector(lines: list[str]) -> list[Found]:
    """A model's first `Coefficients:`, or a vector with which the file begins."""
    start = lines.index(_HEADING) + 1 if _HEADING in lines else 0
    table = _vector(lines, start)
    return [table] if table else []


def vectors(lines: list[str]) -> list[Found]:
    starts = [position + 1 for position, line in enumerate(lines) if line == _HEADING]
    return [
        table for table in (_vector(lines[at : _end(lines, at)], 0, at) for at in starts) if table
    ]


def _end(lines: list[str], start: int) -> int:
    return next((at for at in range(start, len(lines)) if not lines[at]), len(lines))


def _vector(lines: list[str], start: int, offset: int = 0) -> Found | None:
    start = next((at for at in range(start, len(lines)) if lines[at]), len(lines))
    end = _end(lines, start)
    has_errors = end - start > 2 and lines[start + 2].startswith(_STANDARD_ERRORS)
    header = ["term", "estimate", "se"] if has_errors else ["term", "estimate"]
    if start == end or (end - start) % len(header):
        return None
    table = Found([header], [start + offset], set(range(start + offset, end + offset)))
    for top in range(start, end, len(header)):
        rows = _rows(lines[top], lines[top + 1 : top + len(header)])
        if not rows:
            return None
        table.rows += rows
        table.positions += [top + 1 + offset] * len(rows)
    return table


def _rows(names: str, value_lines: list[str]) -> list[list[str]]:
    """A row for each name, which ends where its first value does. Empty if they do not."""
    estimates = list(_WORD.finditer(value_lines[0]))
    if len(names) != len(value_lines[0]) or _NO_NAME.search(names):
        return []
    ends = [word.end() for word in estimates]
    columns = [[names[left:right].strip() for left, right in zip([0, *ends], ends, strict=False)]]
    columns += [line.removeprefix(_STANDARD_ERRORS).split() for line in value_lines]
    if any(len(each) != len(ends) or not all(map(is_value, each)) for each in columns[1:]):
        return []
    return [list(row) for row in zip(*columns, strict=True)]
