"""The table of a baseline, as Markdown."""

from collections.abc import Iterator

from parity_audit._core.table import Table
from parity_audit._core.words import (
    cell_text,
    counted,
    value_text,
)
from parity_audit._evidence.baseline import Baseline
from parity_audit._join.spelling import split_model
from parity_audit._render.markdown import (
    Block,
    Grid,
    Heading,
    Paragraph,
    to_markdown,
)
from parity_audit._render.phrases import brief

_MOST_ROWS = 1_000


def baseline_markdown(baseline: Baseline) -> str:
    blocks: list[Block] = [
        Heading("Baseline", 1),
        Paragraph(
            f"Recorded on {baseline.date}. Standard errors are in parentheses. "
            "The JSON file beside this one has every quantity and every digit."
        ),
    ]
    for file in baseline.files:
        blocks += [Heading(file.path), *_by_model(file.table, file.module)]
    blocks += [Heading("Environment"), Grid(("Item", "Value"), list(baseline.environment.items()))]
    return to_markdown(blocks)


def _by_model(table: Table, name: str) -> Iterator[Block]:
    cells: dict[str, dict[str, str]] = {}
    for row in range(min(len(table), _MOST_ROWS)):
        prefix, term = split_model(table.names[row], table.models)
        cells.setdefault(term, {})[prefix.removesuffix("/") or name] = _entry(table, row)
    models = list(dict.fromkeys(model for each in cells.values() for model in each))
    rows = [[term, *(each.get(model, "") for model in models)] for term, each in cells.items()]
    yield Grid(["Parameter", *models], rows, models)
    if len(table) > _MOST_ROWS:
        yield Paragraph(f"{counted(len(table) - _MOST_ROWS, 'further row')} not shown.")


def _entry(table: Table, row: int) -> str:
    cells = {key: column for key, column in table.columns.items() if column.reported[row]}
    if "estimate" not in cells:
        return ", ".join(f"{key} = {cell_text(column, row)}" for key, column in cells.items())
    error = f" ({brief(cells['se'].cell(row))})" if "se" in cells else ""
    size = f", n = {value_text(cells['n'].cell(row))}" if "n" in cells else ""
    return brief(cells["estimate"].cell(row)) + error + size
