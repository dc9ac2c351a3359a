"""The baseline's JSON. It keeps all that a reader learned, so the outputs need not be kept."""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from parity_audit._core.errors import refusal
from parity_audit._core.files import read_bytes, shown
from parity_audit._core.jsonable import Json, cell_json
from parity_audit._core.table import Column, RowKey, RowKind, Table, Value
from parity_audit._evidence.outputs import Recorded
from parity_audit._read.source import Source
from parity_audit._read.text import decode
from parity_audit._read.trees.json_text import parse_json

BASELINE_VERSION = 1

_KINDS = {"labelled": RowKind.BESIDE, "unlabelled": RowKind.UNLABELLED, "derived": RowKind.DERIVED}
_STORED_OF_A_KEY = ("columns", "stated", "index_from", "shape")


@dataclass(frozen=True)
class Baseline:
    date: str
    environment: dict[str, str]
    files: list[Recorded]

    def to_bytes(self) -> bytes:
        """One line to a row, so that a diff names the rows that changed."""
        head = {
            "schema_version": BASELINE_VERSION,
            "date": self.date,
            "environment": self.environment,
        }
        files = ",\n".join(map(_file_text, self.files))
        text = f'{{\n{_members(head, 2)},\n  "files": [\n{files}\n  ]\n}}\n'
        return text.encode(errors="backslashreplace")


def _members(members: Json, indent: int) -> str:
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
    return ",\n".join(f"{' ' * indent}{encode(k)}: {encode(v)}" for k, v in members.items())


def _file_text(file: Recorded) -> str:
    table = file.table
    head = {
        "path": file.path,
        "module": file.module,
        "side": file.side,
        "form": table.form,
        "layout": table.layout,
        "quantities": list(table.columns),
        "models": table.models,
        "star_levels": table.star_levels,
        "placeholders": [table.names[row] for row in sorted(table.placeholders)],
        "provenance": json.loads(json.dumps(table.provenance), parse_constant=str),
    }
    if table.key:
        head["key"] = {name: getattr(table.key, name) for name in _STORED_OF_A_KEY}
    if table.kinds is not None:
        head["outside"] = {word: _names_of_kind(table, kind) for word, kind in _KINDS.items()}
    rows = {name: _row(table, row) for row, name in enumerate(table.names)}
    return f'    {{\n{_members(head, 6)},\n      "rows": {{\n{_members(rows, 8)}\n      }}\n    }}'


def _names_of_kind(table: Table, kind: RowKind) -> list[str]:
    return [table.names[row] for row in np.flatnonzero(table.rows_of(kind)).tolist()]


def _row(table: Table, row: int) -> Json:
    columns = table.columns.items()
    return {key: _stored(column, row) for key, column in columns if column.reported[row]}


def _stored(column: Column, row: int) -> Value | Json:
    """The bare value, or an object for a number that is printed, a bound, NaN or infinite."""
    value = column.cell(row)
    marks: Json = {"bound": column.bounds[row]} if row in column.bounds else {}
    if column.rounding is not None and column.rounding[row]:
        marks["rounding"] = float(column.rounding[row])
    written = cell_json(value)
    is_plain = written == value and not marks
    return value if is_plain else {"number": written, **marks}


def read_baseline(path: Path) -> Baseline:
    label = shown(path)
    if not path.exists():
        advice = "Record one with `parity-audit baseline`, before you change the code."
        raise refusal("does not exist", label, advice=advice)
    document = parse_json(decode(read_bytes(path), label), Source(label))
    try:
        version = document["schema_version"]
        if version != BASELINE_VERSION:
            cause = f"has schema_version {version}, and this version reads {BASELINE_VERSION}"
            raise refusal(cause, label, advice="Upgrade parity-audit.")
        files = [_recorded(each, label) for each in document["files"]]
        environment = {key: str(value) for key, value in document["environment"].items()}
        return Baseline(str(document["date"]), environment, files)
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else "a value has the wrong type"
        advice = "Restore it from git, or record a new one with `parity-audit baseline --force`."
        raise refusal(f"is not a usable baseline: {cause}", label, advice=advice) from error


def _recorded(file: Json, label: str) -> Recorded:
    rows, levels = file["rows"], file["star_levels"]
    positions = {name: position for position, name in enumerate(rows)}
    quantities = dict.fromkeys([*file["quantities"], *(q for row in rows.values() for q in row)])
    table = Table(
        source=label,
        names=list(rows),
        columns={key: _column([row.get(key) for row in rows.values()]) for key in quantities},
        form=str(file["form"]),
        layout=str(file.get("layout", "")),
        models=tuple(map(str, file["models"])),
        placeholders=frozenset(positions[name] for name in file["placeholders"]),
        star_levels=tuple(map(float, levels)) if levels else None,
        provenance=dict(file["provenance"]),
        key=_key(file["key"]) if "key" in file else None,
        kinds=_kinds(file["outside"], positions) if "outside" in file else None,
    )
    if table.by_path:  # 0.1 took some zeros of nested files for Stata's base levels
        table = replace(table, placeholders=frozenset())
    return Recorded(str(file["path"]), str(file["module"]), file["side"], table)


def _key(stored: Json) -> RowKey:
    return RowKey(
        columns=tuple(map(str, stored["columns"])),
        stated=bool(stored["stated"]),
        index_from=stored["index_from"],
        shape=tuple(map(int, stored["shape"])),
    )


def _kinds(outside: Json, positions: dict[str, int]) -> NDArray[np.uint8]:
    kinds = np.full(len(positions), RowKind.TABLE, dtype=np.uint8)
    for word, kind in _KINDS.items():
        kinds[[positions[name] for name in outside[word]]] = kind
    return kinds


def _column(cells: list[Any]) -> Column:
    rounding, bounds = np.zeros(len(cells)), {}
    for row, cell in enumerate(cells):
        if not isinstance(cell, dict | list):
            continue
        marked: Any = cell  # a list fails as the wrong type
        number = marked["number"]
        cells[row] = float(number) if isinstance(number, str) else number
        rounding[row] = marked.get("rounding", 0)
        if "bound" in marked:
            bounds[row] = marked["bound"]
    return replace(Column.of(cells), rounding=rounding if rounding.any() else None, bounds=bounds)
