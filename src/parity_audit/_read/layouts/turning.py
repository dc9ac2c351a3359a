"""Turn a table whose terms run across the top."""

from itertools import zip_longest

from parity_audit._core.table import Value
from parity_audit._read.cells import has_number, is_text
from parity_audit._read.layouts.lines import SAMPLED_ROWS, filled, row_text
from parity_audit._read.quantities import header_text
from parity_audit._read.source import Grid, Source
from parity_audit._read.vocabulary import UNNAMED_VALUES, is_among, quantity_of, word

_TERMS = "term terms variable variables var varname parm parameter predictor name"


def turned(grid: Grid, source: Source) -> Grid:
    """The grid with its terms down the side, if it had them across the top."""
    if len(grid.rows) > SAMPLED_ROWS:
        return grid
    kept = [at for at, row in enumerate(grid.rows) if filled(row[1:])]
    if len(kept) > 2 and _is_row_of_terms(grid.rows[kept[1]]):
        del kept[0]  # a row of group names over the terms
    if len(kept) < 2:
        return grid
    top, *body = (grid.rows[at] for at in kept)
    if len(top) == len(body[0]) - 1:
        top = ["", *top]
    if not _has_quantities_down_the_side(top, body, source):
        return grid
    if any(len(row) != len(top) for row in body) and not grid.headed:
        raise source.refusal("its rows differ in length, so it may be truncated")
    source.note("The terms run across the top and the quantities down the side.")
    around = [at for at, row in enumerate(grid.rows) if at not in kept and filled(row)]
    for at in around:
        source.keep_text(row_text(grid.rows[at]), grid.line(at))
    prose = [row_text(grid.rows[at]) for at in around]
    columns = map(list, zip_longest(["term", *top[1:]], *body, fillvalue=""))
    rows = [column for column in columns if filled(column)]
    return Grid(rows, prose=grid.prose + prose, headed=True)


def _is_row_of_terms(row: list[Value]) -> bool:
    return not any(map(has_number, row[1:])) and not quantity_of(row[0])


def _has_quantities_down_the_side(
    top: list[Value], body: list[list[Value]], source: Source
) -> bool:
    stated = {word(header) for header in source.options.columns.values()}
    side = [header_text(row[0]) for row in body]
    down = [text for text in side if quantity_of(text, weak=False) or word(text) in stated]
    if len(down) * 2 < len(side) or all(is_text(row[1]) for row in body):
        return False
    if not stated and not _names_an_estimate(down, side, corner=header_text(top[0])):
        return False
    headers = [header_text(cell) for cell in top[1:]]
    estimates = [text for text in headers if quantity_of(text) == "estimate"]
    # Terms called x, z or t only look like headers when every row is plainly a quantity.
    if len(down) == len(side) and min(len(side), len(headers)) > 1 and not estimates:
        return True
    values = stated | UNNAMED_VALUES
    across = [text for text in headers if quantity_of(text) or word(text) in values]
    return len(across) * 2 <= len(headers)


def _names_an_estimate(down: list[str], side: list[str], corner: str) -> bool:
    """Stata calls the estimates `b`, which is as good a name for a term."""
    estimates = {word(text) for text in down if quantity_of(text) == "estimate"}
    if estimates != {"b"}:
        return bool(estimates)
    if "se" in map(quantity_of, down):
        return True
    return len(down) == len(side) and not is_among(corner, _TERMS)
