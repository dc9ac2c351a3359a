"""One results file, with everything that its reading assumed."""

from dataclasses import dataclass

from parity_audit._core.jsonable import Json, cell_json, envelope, finite
from parity_audit._core.table import Column, Table, Value
from parity_audit._core.words import cell_text
from parity_audit._read.precision import COUNTS, suspect_rounding


@dataclass(frozen=True)
class Reading:
    table: Table

    @property
    def rounded(self) -> bool:
        return any(column.rounding is not None for column in self.table.columns.values())

    @property
    def notes(self) -> list[str]:
        notes = list(self.table.notes)
        if self.rounded:
            notes.append("Numbers are compared to the digits printed.")
        elif not self.table.stated_exact and (suspicion := suspect_rounding(self.table)):
            notes.append(
                f"The numbers seem to have lost digits ({suspicion.cause}), and are still "
                f"compared as they stand. {suspicion.fix}, or accept them with --rounded."
            )
        return notes

    def to_dict(self) -> Json:
        table = self.table
        rows: dict[str, Json] = {name: {} for name in table.names}
        bounds: dict[str, Json] = {}
        nonfinite: dict[str, Json] = {}
        for quantity, column in table.columns.items():
            for row, name in enumerate(table.names):
                value = column.cell(row)
                if row in column.bounds:
                    bounds.setdefault(name, {})[quantity] = cell_text(column, row)
                    continue
                if isinstance(value, float) and finite(value) is None:
                    nonfinite.setdefault(name, {})[quantity] = cell_json(value)
                if value is not None or _is_gap(table, quantity, row):
                    rows[name][quantity] = _plain(value, quantity)
        return envelope(
            "show",
            file=table.source,
            form=table.form,
            notes=self.notes,
            rounded=self.rounded,
            models=list(table.models),
            star_levels=list(table.star_levels) if table.star_levels else None,
            placeholders=[table.names[row] for row in sorted(table.placeholders)],
            bounds=bounds,
            nonfinite=nonfinite,
            rows=rows,
        )


def _is_gap(table: Table, quantity: str, row: int) -> bool:
    """Whether an unreported cell is worth a null: N's row has no estimate to lack."""

    def reports(column: Column | None) -> bool:
        return column is not None and bool(column.reported[row])

    only_n = reports(table.columns.get("n")) and sum(map(reports, table.columns.values())) == 1
    return quantity not in COUNTS and not only_n


def _plain(value: Value, quantity: str) -> Value:
    if not isinstance(value, float):
        return value
    return int(value) if quantity in COUNTS and value.is_integer() else finite(value)
