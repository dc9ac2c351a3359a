"""`show`."""

from parity_audit._commands.show import Reading
from parity_audit._core.jsonable import Json, cell_json, envelope, finite
from parity_audit._core.table import Column, RowKind, SetAside, Table, Value
from parity_audit._core.words import cell_text
from parity_audit._read.precision import COUNTS
from parity_audit._read.vocabulary import word
from parity_audit._render.sentences.reading import reading_notes


def show_json(reading: Reading) -> Json:
    table = reading.table
    names = list(table.names)
    return envelope(
        "show",
        file=table.source,
        form=table.form,
        notes=reading_notes(reading),
        rounded=reading.rounded,
        models=list(table.models),
        star_levels=list(table.star_levels) if table.star_levels else None,
        key=list(table.key.columns) if table.key else None,
        placeholders=[names[row] for row in sorted(table.placeholders)],
        beside={names[row]: _line(table, row) for row in reading.rows_beside.tolist()},
        set_aside=[_set_aside_json(each) for each in table.set_aside],
        **_cells_json(table, names),
    )


def _line(table: Table, row: int) -> Json:
    return {"line": table.lines[row] if table.lines else None}


def _set_aside_json(aside: SetAside) -> Json:
    return {
        "place": aside.place,
        "numbers": aside.numbers,
        "counted_as": "ignored" if aside.convention else "unread",
        "reason": aside.convention,
    }


def _cells_json(table: Table, names: list[str]) -> Json:
    """`rows`, and apart from them the cells that a JSON number cannot hold."""
    rows: dict[str, Json] = {name: {} for name in names}
    bounds: dict[str, Json] = {}
    nonfinite: dict[str, Json] = {}
    has_gaps = _rows_with_gaps(table)
    for quantity, column in table.columns.items():
        for row, name in enumerate(names):
            value = column.cell(row)
            if row in column.bounds:
                bounds.setdefault(name, {})[quantity] = cell_text(column, row)
                continue
            if isinstance(value, float) and finite(value) is None:
                nonfinite.setdefault(name, {})[quantity] = cell_json(value)
            if value is not None or (has_gaps[row] and quantity not in COUNTS):
                rows[name][quantity] = _plain(value, quantity)
    if _estimates_are_means(table):
        for cells in rows.values():
            if "estimate" in cells:
                cells["mean"] = cells["estimate"]
    return {"bounds": bounds, "nonfinite": nonfinite, "rows": rows}


def _estimates_are_means(table: Table) -> bool:
    """A column of means serves as the estimates, and answers to both names, as in `rel_mean`."""
    headers = dict(table.headers)
    return word(headers.get("estimate", "")) == "mean" and "mean" not in table.columns


def _rows_with_gaps(table: Table) -> list[bool]:
    """Where an unreported cell is worth a null. N's row has no estimate to lack, nor R² an se."""
    reported = sum(column.reported.astype(int) for column in table.columns.values())
    sizes = table.columns.get("n", Column.unreported(len(table)))
    stands_alone = (reported == 1) & (sizes.reported | ~table.rows_of(RowKind.TABLE))
    gaps: list[bool] = (~stands_alone).tolist()
    return gaps


def _plain(value: Value, quantity: str) -> Value:
    if not isinstance(value, float):
        return value
    return int(value) if quantity in COUNTS and value.is_integer() else finite(value)
