"""The last stage: rows become a table with unique names."""

import json
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from parity_audit._core.table import Column, RowKind, Table
from parity_audit._read.numbers import Cells, Lines, to_columns
from parity_audit._read.precision import accept_rounding
from parity_audit._read.source import Row, Source, choose

_INVISIBLE = str.maketrans({"\u00a0": " ", "\u202f": " ", "\u200b": "", "\ufeff": ""})
# Stata's 0b.male, 2o.region, o.age and co.age, and esttab's plain 0.male.
_STATA_LEVEL = re.compile(r"(?:^|[#:/])(?:\d+[bo]?|c?o|o[LFD]\d*)\.[^\W\d]")


def clean_name(name: str) -> str:
    if name.isascii():
        return name.strip()
    return unicodedata.normalize("NFC", name.translate(_INVISIBLE)).strip()


def table_of_rows(rows: list[Row], source: Source) -> Table:
    models = list(dict.fromkeys(row.model for row in rows if row.model))
    wanted = source.options.model
    if wanted is not None and models:
        position = choose(wanted, models)
        if position is None:
            raise source.lacks("model", wanted, models)
        chosen = models.pop(position)
        source.note_skipped("Other models are", models)
        rows, models = [row for row in rows if row.model in (chosen, "")], []
    if len(models) > 1:
        source.note("Rows are named <model>/<term>; --model takes one model.")
        names = [f"{row.model}/{row.name}" if row.model else row.name for row in rows]
    else:
        names, models = [row.name for row in rows], []
    keys = dict.fromkeys(key for row in rows for key in row.cells)
    cells = {key: [row.cells.get(key) for row in rows] for key in keys}
    marked = [position for position, row in enumerate(rows) if row.placeholder]
    lines = [row.line for row in rows]
    table = replace(table_of_cells(names, cells, source, lines, models, marked), lines=lines)
    if all(row.kind == RowKind.TABLE for row in rows):
        return table
    return replace(table, kinds=np.array([row.kind for row in rows], dtype=np.uint8))


def table_of_cells(
    names: list[str],
    cells: Cells,
    source: Source,
    lines: Lines = None,
    models: Iterable[str] = (),
    placeholders: Iterable[int] = (),
) -> Table:
    if not names:
        raise source.no_rows()
    names = list(map(str.strip if "".join(names).isascii() else clean_name, names))
    if len(set(names)) < len(names):
        _refuse_duplicate(names, lines, source)
    return table_of_columns(names, to_columns(cells, lines, source), source, models, placeholders)


def table_of_columns(
    names: Sequence[str],
    columns: Mapping[str, Column],
    source: Source,
    models: Iterable[str] = (),
    placeholders: Iterable[int] = (),
) -> Table:
    placeholders = frozenset([*placeholders, *_stata_placeholders(names, columns)])
    if placeholders:
        source.note("Stata's base levels and omitted terms are not estimates.")
    accepted = source.options.rounded and not source.printed
    if accepted:
        source.note("The numbers are taken as good only to the digits that the file keeps.")
    table = Table(
        source.label,
        names,
        columns,
        source.form,
        tuple(source.notes),
        tuple(models),
        placeholders,
        source.options.star_levels or source.star_levels,
        set_aside=tuple(source.set_aside),
        layout="|".join([source.form, *source.layout]),
    )
    return accept_rounding(table) if accepted else table


def _stata_placeholders(names: Sequence[str], columns: Mapping[str, Column]) -> list[int]:
    """The rows named as Stata's factor levels that hold a zero with no uncertainty."""
    estimate, se = columns.get("estimate"), columns.get("se")
    if estimate is None:
        return []
    empty = (estimate.values == 0) | ~estimate.reported
    if not empty.any():
        return []
    if se is not None:
        empty &= (se.values == 0) | ~se.reported
    return [at for at in np.flatnonzero(empty).tolist() if _is_placeholder(names[at], estimate, at)]


def _is_placeholder(name: str, estimate: Column, position: int) -> bool:
    levels = _STATA_LEVEL.findall(name)
    if any(re.search(r"[bo].*\.", level) for level in levels):
        return True
    # A level with no such flag may be a real estimate that was lost, or printed as 0.000.
    return bool(levels and estimate.reported[position] and estimate.rounding is None)


def _refuse_duplicate(names: list[str], lines: Lines, source: Source) -> None:
    seen: dict[str, int] = {}
    for position, name in enumerate(names):
        if seen.setdefault(name, position) == position:
            continue
        places = [lines[seen[name]], lines[position]] if lines else [None, None]
        if None in places:
            places = [*_lines_with(name, source.text), None, None][:2]
        where = f"on lines {places[0]} and {places[1]}"
        if None in places or places[0] == places[1]:
            where = f"as rows {seen[name] + 1} and {position + 1}"
        advice = (
            "Remove the duplicate, or name the column that tells the rows apart with "
            "--column model=HEADER (registry: columns)."
        )
        if source.form.startswith("native"):
            advice = "Remove the duplicate, or give each row a name of its own."
        raise source.refusal(f'the statistic "{name}" appears twice, {where}', places[1], advice)


def _lines_with(name: str, text: str) -> list[int]:
    """Where a name stands as a value in JSON or YAML, whose parsers keep no lines."""
    spellings = {json.dumps(name), json.dumps(name, ensure_ascii=False), f"'{name}'", name}
    pattern = rf": *\[?(?:{'|'.join(map(re.escape, spellings))}) *(?:[,\]}}]|$)"
    found = zip(range(2), re.finditer(pattern, text, re.MULTILINE), strict=False)
    return [text.count("\n", 0, each.start()) + 1 for _, each in found]
