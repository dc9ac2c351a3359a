"""The flags that say how a results file is read."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from parity_audit._core.errors import refusal
from parity_audit._core.table import ReadOptions, Table
from parity_audit._registry.claims import quantity_named


class Parentheses(StrEnum):
    se = "se"
    t = "t"
    p = "p"


def _text(flag: str, metavar: str, words: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=words, show_default=False)


ColumnOption = Annotated[
    list[str] | None,
    _text(
        "--column", "QUANTITY=HEADER", "The column that holds a quantity, or `name`. Repeatable."
    ),
]
RenameOption = Annotated[
    list[str] | None, _text("--rename", "OLD=NEW", "Call a row by another name. Repeatable.")
]
SheetOption = Annotated[str | None, _text("--sheet", "NAME", "The sheet of a workbook.")]
ModelOption = Annotated[str | None, _text("--model", "HEADER", "One model of a table of several.")]
DecimalOption = Annotated[str | None, _text("--decimal", ".|,", "The decimal mark.")]
EncodingOption = Annotated[str | None, _text("--encoding", "NAME", "The text encoding.")]
StarLevelsOption = Annotated[
    str | None, _text("--star-levels", "P,P,P", "The p-values that earn one, two and three stars.")
]
ParenthesesOption = Annotated[
    Parentheses | None, typer.Option(help="What a table's parentheses hold.", show_default=False)
]
RoundedOption = Annotated[
    bool | None,
    typer.Option(
        "--rounded/--not-rounded",
        help="Compare only to the digits saved, or take printed numbers as exact.",
        show_default=False,
    ),
]


def assignments(flag: str, entries: Sequence[str] | None) -> dict[str, str]:
    pairs = [entry.partition("=") for entry in entries or ()]
    for left, sign, right in pairs:
        if not (left and sign and right):
            raise refusal(
                f'{flag} "{left}{sign}{right}" is not of the form A=B', advice="See --help."
            )
    return {left.strip(): right.strip() for left, _, right in pairs}


def read_options(
    columns: Sequence[str] | None,
    sheet: str | None,
    model: str | None,
    decimal: str | None,
    encoding: str | None,
    parentheses: Parentheses | None,
    star_levels: str | None,
    rounded: bool | None,
) -> ReadOptions:
    if decimal not in (None, ".", ","):
        raise refusal(f'--decimal is "{decimal}"', advice='Give "." or ",".')
    stated: dict[str, Any] = {"decimal": decimal, "parentheses": parentheses and parentheses.value}
    return ReadOptions(
        columns={quantity_named(q): h for q, h in assignments("--column", columns).items()},
        sheet=sheet,
        model=model,
        encoding=encoding,
        star_levels=None if star_levels is None else _levels(star_levels),
        rounded=rounded,
        **stated,
    )


def _levels(text: str) -> tuple[float, ...]:
    try:
        levels = {float(part) for part in text.split(",")}
    except ValueError:
        levels = {0}
    if not all(0 < level < 1 for level in levels):
        raise refusal(f'--star-levels is "{text}"', advice="Write p-values like 0.1,0.05,0.01.")
    return tuple(sorted(levels, reverse=True))


def reader(
    flags: ReadOptions, rename: Mapping[str, str], registry: Path | None
) -> Callable[[Path], Table]:
    """Reads a file by the flags, and then by the settings of its side in a named registry."""
    from parity_audit._evidence.results import read_table, side_of
    from parity_audit._registry.load import load_registry

    opened = load_registry(registry) if registry else None
    stated = {
        key: value for key, value in vars(flags).items() if value != getattr(ReadOptions(), key)
    }

    def read(path: Path) -> Table:
        if opened and (side := side_of(opened, path)):
            return read_table(path, replace(side.read, **stated), {**side.rename, **rename})
        return read_table(path, flags, rename)

    return read
