"""The last stage: rows become a table with unique names."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from parity_audit._core.table import Column, RowKey, RowKind, SetAside, Table, Value
from parity_audit._read.base_levels import base_level_rows
from parity_audit._read.cells import has_number
from parity_audit._read.decimal_mark import Cells, Lines
from parity_audit._read.numbers import to_columns
from parity_audit._read.precision import accept_rounding
from parity_audit._read.quantities import clean_name
from parity_audit._read.source import Row, Source, choose

OTHER_MODEL = "a model that was not chosen"


def table_of_rows(rows: list[Row], source: Source) -> Table:
    models = kept_models([row.model for row in rows], source)
    rows = rows_of_models(rows, models, source)
    prefixes = models if len(models) > 1 else []
    table = table_of_cells(
        row_names(rows, prefixed=bool(prefixes)),
        cells_by_quantity(rows),
        source,
        lines=[row.line for row in rows],
        models=prefixes,
        placeholders=[position for position, row in enumerate(rows) if row.placeholder],
    )
    kinds = np.array([row.kind for row in rows], dtype=np.uint8)
    return replace(table, kinds=kinds if kinds.any() else None, key=shared_key(rows) or table.key)


def kept_models(written: Iterable[str], source: Source) -> list[str]:
    """The file's models, or the one that the settings choose."""
    models = [model for model in dict.fromkeys(written) if model]
    wanted = source.options.model
    if wanted is None or not models:
        if len(models) > 1:
            source.note("Rows are named <model>/<term>; --model takes one model.")
        return models
    position = choose(wanted, models)
    if position is None:
        raise source.lacks("model", wanted, models)
    chosen = models.pop(position)
    source.note_skipped("Other models are", models)
    return [chosen]


def rows_of_models(rows: list[Row], models: list[str], source: Source) -> list[Row]:
    """The rows of these models and of none. The numbers of the others are set aside."""
    if source.options.model is None:
        return rows
    kept = []
    dropped: Counter[str] = Counter()
    for row in rows:
        if not row.model or row.model in models:
            kept.append(row)
        else:
            measured = (cell for quantity, cell in row.cells.items() if quantity != "stars")
            dropped[row.model] += sum(map(has_number, measured))
    for model, numbers in (+dropped).items():
        source.set_aside.append(SetAside(OTHER_MODEL, f"model {model}", numbers))
    return kept


def row_names(rows: list[Row], *, prefixed: bool) -> list[str]:
    """Outside the main table, a label that comes again is numbered."""
    names = [f"{row.model}/{row.name}" if prefixed and row.model else row.name for row in rows]
    outside = [position for position, row in enumerate(rows) if row.kind != RowKind.TABLE]
    return _numbered_repeats(names, outside) if outside else names


def cells_by_quantity(rows: list[Row]) -> dict[str, list[Value]]:
    quantities = dict.fromkeys(quantity for row in rows for quantity in row.cells)
    return {quantity: [row.cells.get(quantity) for row in rows] for quantity in quantities}


def shared_key(rows: list[Row]) -> RowKey | None:
    """What names the rows, if one thing does throughout the file."""
    keys = {row.key for row in rows if row.key is not None}
    if len(keys) != 1:
        return None
    key = keys.pop()
    main = [row for row in rows if row.kind == RowKind.TABLE]
    if not key.columns and any(row.key is None for row in main):
        return None
    if key.shape and len({row.model for row in main}) > 1:
        return None
    return key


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
        if not source.options.by_position:
            raise _duplicate(names, lines, source)
        names = _numbered_repeats(names, range(len(names)))
    columns = to_columns(cells, lines, source)
    placeholders = [*placeholders, *base_level_rows(names, columns, source)]
    return table_of_columns(names, columns, source, models, placeholders, lines)


def table_of_columns(
    names: Sequence[str],
    columns: Mapping[str, Column],
    source: Source,
    models: Iterable[str] = (),
    placeholders: Iterable[int] = (),
    lines: Lines = None,
) -> Table:
    options = source.options
    placeholders = frozenset(placeholders)
    if placeholders:
        source.note("Stata's base levels and omitted terms are not estimates.")
    accepts_rounding = options.rounded and not source.printed
    if accepts_rounding:
        source.note("The numbers are taken as good only to the digits that the file keeps.")
    table = Table(
        source=source.label,
        names=names,
        columns=columns,
        form=source.form,
        notes=tuple(source.notes),
        cautions=tuple(source.cautions),
        models=tuple(models),
        placeholders=placeholders,
        star_levels=options.star_levels or source.star_levels,
        lines=lines,
        set_aside=tuple(source.set_aside),
        layout="|".join([source.form, *source.layout]),
        headers=tuple(source.headers),
        key=RowKey(stated=True) if options.by_position else None,
    )
    return accept_rounding(table) if accepts_rounding else table


def _numbered_repeats(names: list[str], changeable: Sequence[int]) -> list[str]:
    """The names, with `R2 (2)` for a second `R2` at any of these positions."""
    fixed = set(range(len(names))).difference(changeable)
    taken = {names[position] for position in fixed}
    uses: Counter[str] = Counter()
    unique = list(names)
    for position in changeable:
        name = names[position]
        while unique[position] in taken:
            uses[name] += 1
            unique[position] = f"{name} ({uses[name] + 1})"
        taken.add(unique[position])
    return unique


def _duplicate(names: list[str], lines: Lines, source: Source) -> Exception:
    seen: dict[str, int] = {}
    second = next(at for at, name in enumerate(names) if seen.setdefault(name, at) != at)
    name = names[second]
    first = seen[name]
    found: list[int | None] = [lines[first], lines[second]] if lines else [None]
    if None in found:
        found = list(islice(_lines_with(name, source.text), 2))
    line, where = None, f"as rows {first + 1} and {second + 1}"
    if len(set(found)) == 2:
        line, where = found[1], f"on lines {found[0]} and {found[1]}"
    advice = (
        "Remove the duplicate, name the columns that tell the rows apart with --key, or join the "
        "rows in order with --by-position (registry: key, by_position)."
    )
    if source.form.startswith("native"):
        advice = "Remove the duplicate, or give each row a name of its own."
    return source.refusal(f'the statistic "{name}" appears twice, {where}', line, advice)


def _lines_with(name: str, text: str) -> Iterable[int]:
    """Where a name stands as a value in JSON or YAML, whose parsers keep no lines."""
    spellings = {json.dumps(name), json.dumps(name, ensure_ascii=False), f"'{name}'", name}
    either = "|".join(map(re.escape, spellings))
    as_value = re.compile(rf": *\[?(?:{either}) *(?:[,\]}}]|$)", re.MULTILINE)  # : "educ",
    return (text.count("\n", 0, found.start()) + 1 for found in as_value.finditer(text))
