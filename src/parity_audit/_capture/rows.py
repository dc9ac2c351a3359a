"""From each accepted kind of results to uniquely named native rows."""

import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from parity_audit._capture.fitted import fitted_entries
from parity_audit._capture.values import to_cell, to_json
from parity_audit._core.errors import refusal
from parity_audit._read.vocabulary import is_among, quantity_of

if TYPE_CHECKING:
    import pandas as pd

Entry = tuple[object, Iterable[tuple[object, object]]]
"""A row's label, and its values by header."""

NAME_HEADERS = ("term", "statistic", "name", "parameter", "variable")
# Of the words that may or may not mean a quantity, these do in R's and broom's tables.
_USUAL_MEANINGS = "value statistic dydx"
# A table may have these beside the usual column, so they keep their headers.
_SECOND_COLUMNS = "b ll ul interval robustse robuststderr robuststderror clusterse"
NOT_QUANTITIES = frozenset({"statistic", "module", "side", "extra"})


def rows_of(results: object, n: float | None) -> list[dict[str, object]]:
    rows = [_row(_name(label), cells) for label, cells in _entries(results, n)]
    if not any(row[key] is not None for row in rows for key in row.keys() - NOT_QUANTITIES):
        raise refusal("there are no results to write", advice="Give at least one row with a value.")
    counts = Counter(row["statistic"] for row in rows)
    repeated = [name for name, count in counts.items() if count > 1]
    if repeated:
        others = f" (and {len(repeated) - 1} more names repeat)" if len(repeated) > 1 else ""
        raise refusal(
            f'{counts[repeated[0]]} rows are named "{repeated[0]}"{others}',
            advice='Give each row its own name, such as "<model>/<term>".',
        )
    for row in rows:
        if n is not None and row.get("n") is None:
            row["n"] = n
    return rows


def _entries(results: Any, n: float | None) -> Iterable[Entry]:
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(results, pandas.DataFrame):
        return _frame_entries(results)
    if pandas and isinstance(results, pandas.Series):
        return _labelled_entries(zip(_index_labels(results.index), results.array, strict=True))
    if isinstance(results, Mapping):
        return _labelled_entries(results.items())
    if hasattr(results, "params"):
        return fitted_entries(results, n)
    if isinstance(results, Iterable) and not isinstance(results, str | bytes):
        return (_record_entry(record, number) for number, record in enumerate(results, 1))
    raise refusal(
        f"cannot take results from an object of type {type(results).__name__}",
        advice="Give a fitted model, a DataFrame, a Series, a mapping or a list of rows.",
    )


def _labelled_entries(items: Iterable[tuple[object, object]]) -> Iterator[Entry]:
    for label, value in items:
        yield label, value.items() if isinstance(value, Mapping) else [("estimate", value)]


def _record_entry(record: object, number: int) -> Entry:
    if isinstance(record, Mapping):
        for key in NAME_HEADERS:
            if isinstance(record.get(key), str):
                cells = [(other, value) for other, value in record.items() if other != key]
                return record[key], cells
    raise refusal(
        f"row {number} has no name",
        advice='Write each row as a dict, such as {"statistic": "x", "estimate": 0.5}.',
    )


def _frame_entries(frame: "pd.DataFrame") -> Iterator[Entry]:
    # Column by column: a whole row would be cast to one type, and lose an integer's digits.
    columns = [(header, _column_cells(column)) for header, column in frame.items()]
    position = _name_column(columns)
    if position is None:
        labels = _index_labels(frame.index)
    else:
        _, labels = columns.pop(position)
    for row, label in enumerate(labels):
        yield label, [(header, cells[row]) for header, cells in columns]


def _column_cells(column: "pd.Series[Any]") -> list[object]:
    """Pandas marks missing text with NaN, which there is no failed computation."""
    from pandas.api.types import infer_dtype

    cells: list[object] = list(column.array)
    if infer_dtype(column, skipna=True) in ("string", "categorical"):
        return [None if gap else cell for cell, gap in zip(cells, column.isna(), strict=True)]
    return cells


def _name_column(columns: list[tuple[Any, list[object]]]) -> int | None:
    """Only text names rows: broom's numeric `statistic` is a test statistic."""
    for wanted in NAME_HEADERS:
        for position, (header, cells) in enumerate(columns):
            if str(header).lower() == wanted and any(isinstance(cell, str) for cell in cells):
                return position
    return None


def _index_labels(index: "pd.Index[Any]") -> list[object]:
    if len(index) and index.names == [None] and index.dtype.kind in "iu":
        raise refusal(
            "the rows are numbered, not named",
            advice="Put their names in the index or in a `term` column.",
        )
    return list(index)


def _name(label: object) -> str:
    parts = label if isinstance(label, tuple) else (label,)
    cells = [to_cell(part, "a row's name") for part in parts]
    is_blank = not cells or any(cell is None or not str(cell).strip() for cell in cells)
    # A NaN label is a missing one, though the text "NaN" is a name like any other.
    if is_blank or any(part != part for part in parts):
        raise refusal(f"a row is named {label!r}", advice="Give every row a name.")
    return "/".join(map(str, cells))


def _row(name: str, cells: Iterable[tuple[object, object]]) -> dict[str, object]:
    row: dict[str, object] = {"statistic": name}
    named = []
    for header, value in cells:
        if header != "statistic" or not isinstance(value, str):
            named.append((str(header), value))
        elif value != name:
            raise refusal(f'row "{name}" is also named "{value}"', advice="Keep one of the names.")
    keys = _keys([header for header, _ in named], name)
    for key, (header, value) in zip(keys, named, strict=True):
        convert = to_json if key == "extra" else to_cell
        row[key] = convert(value, f'`{header}` of row "{name}"')
    return row


def _keys(headers: list[str], name: str) -> list[str]:
    """Each header's quantity, or else the header itself."""
    by_key: dict[str, str] = {}
    for header in headers:
        quantity = quantity_of(header, weak=is_among(header, _USUAL_MEANINGS))
        key = header if not quantity or is_among(header, _SECOND_COLUMNS) else quantity
        if key in by_key:
            raise refusal(
                f'in row "{name}", both "{by_key[key]}" and "{header}" give `{key}`',
                advice="Drop or rename one of them.",
            )
        by_key[key] = header
    return list(by_key)
