"""Terms across the page with their values under them: R's named vectors, and its `arima`."""

import re

from parity_audit._read.grids.console.lines import WORD, Found, is_value

_HEADING = "Coefficients:"
_STANDARD_ERRORS = "s.e."
_NO_NAME = re.compile(r"(?<!\S)(-?\d*\.\d+|\[\d+\])(?!\S)|[:=] ")  # 0.25, [1] or a label


def first_vector(lines: list[str]) -> list[Found]:
    """A model's first `Coefficients:`, or a vector with which the file begins."""
    start = lines.index(_HEADING) + 1 if _HEADING in lines else 0
    table = _vector(lines, next((at for at in range(start, len(lines)) if lines[at]), start))
    return [table] if table else []


def vectors(lines: list[str]) -> list[Found]:
    tables = (_vector(lines, at + 1) for at, line in enumerate(lines) if line == _HEADING)
    return [table for table in tables if table]


def _vector(lines: list[str], start: int) -> Found | None:
    """Names over values, again and again, up to an empty line."""
    has_errors = any(line.startswith(_STANDARD_ERRORS) for line in lines[start + 2 : start + 3])
    header = ["term", "estimate", "se"] if has_errors else ["term", "estimate"]
    table = Found([header], [start])
    top = start
    while any(lines[top : top + 1]):
        names, *value_lines = lines[top : top + len(header)]
        rows = _rows(names, value_lines) if len(value_lines) == len(header) - 1 else []
        if not rows:
            return None
        table.rows += rows
        table.positions += [top + 1] * len(rows)
        top += len(header)
    table.claimed.update(range(start, top))
    return table if top > start else None


def _rows(names: str, value_lines: list[str]) -> list[list[str]]:
    """A row for each name, which ends where its first value does. Empty if they do not."""
    estimates = list(WORD.finditer(value_lines[0]))
    if len(names) != len(value_lines[0]) or _NO_NAME.search(names):
        return []
    ends = [word.end() for word in estimates]
    columns = [[names[left:right].strip() for left, right in zip([0, *ends], ends, strict=False)]]
    columns += [line.removeprefix(_STANDARD_ERRORS).split() for line in value_lines]
    if any(len(each) != len(ends) or not all(map(is_value, each)) for each in columns[1:]):
        return []
    return [list(row) for row in zip(*columns, strict=True)]
