"""Printed tables of models, as stargazer, texreg, esttab, etable and summary_col make them."""

import re

from parity_audit._read.cells import parse_entry
from parity_audit._read.grids.console.aligned import cut_aligned
from parity_audit._read.grids.console.lines import Found, is_rule
from parity_audit._read.loose.conventions import without_conventions

ASIDE = re.compile(r"[(\[] ?-?\d*\.\d+[^()\[\]]*[)\]]")  # (0.12) or [0.12, 0.34]

# the (0.12)** at the end of `educ  0.5 (0.12)**`, but not of `sd: (0.12)`
_LAST_ASIDE = re.compile(r"(?<=[\s\d*.])(?<!: )[(\[][^()\[\]]*[)\]]\**$")
_COMMAND = re.compile(r"\s*[>.] ")  # . esttab or > screenreg(fit)
_END = re.compile(r"p *<|^Note|^Signif|parenthes|^\s*[>.] ")  # a note or the next command
_TOP_RULE = re.compile(r"\s*={3,}\s*")  # =======
_TWO_WORDS = re.compile(r"\S\s+\S")  # Observations  200
_INNER_RULE = re.compile(r"[-_]{4,}|(?<![tz])\|(?=\s\s)")  # ----, or a bar but not that of P>|t|
_TABULAR = re.compile(r"\s\s\S|\d\)?$")  # a wide gap, or a number at the end
_HEADER_LINES = 12
_HEADER_LINES_UNDER_A_RULE = 24
_LINES_BETWEEN_TERMS = 15


def model_tables(lines: list[str]) -> list[Found]:
    runs = _runs_of_asides(lines)
    tables: list[Found] = []
    floor = 0
    for run, following in zip(runs, [*runs[1:], None], strict=False):
        first = run[0]
        if not _has_estimate(lines[first]):
            first = max(floor, first - 1)
        ceiling = len(lines)
        if following:
            ceiling = max(run[-1] + 1, following[0] - 1)
        last = _last_row(lines, run[-1], ceiling)
        tables.append(_table(lines, _top(lines, first, floor), first, last))
        floor = last + 1
    return tables


def _runs_of_asides(lines: list[str]) -> list[list[int]]:
    """The positions of the lines that end in something like `(0.12)`, table by table."""
    runs: list[list[int]] = []
    previous = None
    for position, line in enumerate(lines):
        if not line.endswith((")", "]", "*")) or not _ends_in_aside(line):
            continue
        if previous is None or not _is_same_table(lines, previous, position):
            runs.append([])
        runs[-1].append(position)
        previous = position
    return runs


def _is_same_table(lines: list[str], earlier: int, later: int) -> bool:
    between = range(earlier + 1, later)
    is_near = len(between) <= _LINES_BETWEEN_TERMS
    return is_near and not any(_ends_table(lines, position) for position in between)


def _ends_in_aside(line: str) -> bool:
    last = _LAST_ASIDE.search(line)
    if not last or not ASIDE.search(line) or _COMMAND.match(line) or "  " not in line:
        return False
    return parse_entry(last[0]) is not None and not _has_clock(line)


def _has_estimate(line: str) -> bool:
    entries = map(parse_entry, line.split()[1:])
    return any(entry and entry.number for entry in entries)


def _has_clock(line: str) -> bool:
    _, ignored = without_conventions(line, keep_markup=True)
    return bool(ignored)


def _ends_table(lines: list[str], position: int) -> bool:
    """At a note, or where a rule with nothing under it closes the frame."""
    is_closed = not lines[position] and is_rule(lines[position - 1])
    has_frame = is_closed and lines[position - 1].lstrip().startswith("=")
    return has_frame or bool(_END.search(lines[position]))


def _last_row(lines: list[str], last_aside: int, ceiling: int) -> int:
    last = last_aside
    for position in range(last_aside + 1, ceiling):
        line = lines[position]
        is_far = position - last > 3
        if is_far or _ends_table(lines, position) or _has_clock(line):
            break
        if _TWO_WORDS.search(line):
            last = position
    return last


def _top(lines: list[str], first: int, floor: int) -> int:
    """Where the header starts: under the top rule or the command, or else a few lines up."""
    highest = max(floor, first - _HEADER_LINES_UNDER_A_RULE)
    for top in range(first, highest, -1):
        above = lines[top - 1]
        is_near = first - top < _HEADER_LINES
        if _TOP_RULE.fullmatch(above) or (is_near and (_COMMAND.match(above) or _has_clock(above))):
            return top
    return max(floor, first - _HEADER_LINES)


def _table(lines: list[str], top: int, first: int, last: int) -> Found:
    kept = [at for at in range(top, last + 1) if lines[at] and not is_rule(lines[at])]
    headers = [_without_rules(lines[at]) for at in kept if at < first]
    body = {at: _without_rules(lines[at]) for at in kept if at >= first}
    tabular = {at: line for at, line in body.items() if _TABULAR.search(line)}
    rows = cut_aligned(headers, list(tabular.values()))
    cut = dict(zip(tabular, rows[len(headers) :], strict=True))
    rows[len(headers) :] = [cut.get(at, [line.strip()]) for at, line in body.items()]
    return Found(rows, kept)


def _without_rules(line: str) -> str:
    return _INNER_RULE.sub(lambda rule: " " * len(rule[0]), line)
