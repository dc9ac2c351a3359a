"""The flags that say how a results file is read, spelt once for every command that has them."""

import functools
import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from parity_audit._core.errors import refusal
from parity_audit._core.table import ReadOptions
from parity_audit._registry.claims import quantity_named
from parity_audit._registry.reading import Settings, overlaid

if TYPE_CHECKING:
    from parity_audit._evidence.flag_reader import FlagReader


class Parentheses(StrEnum):
    se = "se"
    t = "t"
    p = "p"


def _option(flag: str, metavar: str | None, words: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=words, show_default=False)


@dataclass(frozen=True)
class ReadingFlags:
    """The flags as they were typed. `with_reading_flags` gives them to a command."""

    key: Annotated[
        str | None,
        _option("--key", "A,B", "The columns that name a row together."),
    ] = None
    by_position: Annotated[
        bool, _option("--by-position", None, "Match rows by their order, not by their names.")
    ] = False
    select: Annotated[
        str | None,
        _option("--select", "PART", "One part of a file: a path such as runs.wet, or a title."),
    ] = None
    rename: Annotated[
        list[str] | None,
        _option("--rename", "OLD=NEW", "Rename a row, as in 1.male=sexmale. Repeatable."),
    ] = None
    column: Annotated[
        list[str] | None,
        _option(
            "--column",
            "QUANTITY=HEADER",
            "Say what a column holds, as in estimate=att or name=outcome. Repeatable.",
        ),
    ] = None
    sheet: Annotated[str | None, _option("--sheet", "NAME", "The sheet of a workbook.")] = None
    model: Annotated[
        str | None, _option("--model", "HEADER", "One model of a table that has several.")
    ] = None
    decimal: Annotated[str | None, _option("--decimal", ".|,", "The decimal mark.")] = None
    encoding: Annotated[str | None, _option("--encoding", "NAME", "The text encoding.")] = None
    parentheses: Annotated[
        Parentheses | None, _option("--parentheses", None, "What a table's parentheses hold.")
    ] = None
    star_levels: Annotated[
        str | None,
        _option("--star-levels", "P,P,P", "The p-values that earn one, two and three stars."),
    ] = None
    rounded: Annotated[
        bool | None,
        _option(
            "--rounded/--not-rounded",
            None,
            "Compare only to the digits saved, or take printed numbers as exact.",
        ),
    ] = None

    def renames(self) -> dict[str, str]:
        return assignments("--rename", self.rename)

    def settings(self) -> Settings:
        """What the flags state, under the names that a registry has for it."""
        if self.decimal not in (None, ".", ","):
            raise refusal(f'--decimal is "{self.decimal}"', advice='Give "." or ",".')
        if self.key is not None and self.by_position:
            raise refusal("--key and --by-position contradict each other", advice="Give only one.")
        columns = assignments("--column", self.column)
        settings = {
            "key": _key_columns(self.key),
            "by_position": self.by_position or None,
            "select": self.select,
            "columns": {quantity_named(word): header for word, header in columns.items()} or None,
            "sheet": self.sheet,
            "model": self.model,
            "decimal": self.decimal,
            "encoding": self.encoding,
            "parentheses": self.parentheses.value if self.parentheses else None,
            "star_levels": _levels(self.star_levels),
            "rounded": self.rounded,
        }
        return {name: value for name, value in settings.items() if value is not None}

    def options(self) -> ReadOptions:
        return overlaid(ReadOptions(), self.settings())

    def reader(self, registry: Path | None) -> "FlagReader":
        """Reads a file by the flags, and then by the settings of its side in a named registry."""
        from parity_audit._evidence.flag_reader import FlagReader
        from parity_audit._registry.load import load_registry

        opened = load_registry(registry) if registry else None
        return FlagReader(self.settings(), self.renames(), opened)


def with_reading_flags(command: Callable[..., int]) -> Callable[..., int]:
    """Show Typer each reading flag in the place of a command's `reading` parameter."""
    parameters: list[inspect.Parameter] = []
    for parameter in inspect.signature(command).parameters.values():
        if parameter.name == "reading":
            parameters += inspect.signature(ReadingFlags).parameters.values()
        else:
            parameters.append(parameter)
    parameters = [each.replace(kind=inspect.Parameter.KEYWORD_ONLY) for each in parameters]

    @functools.wraps(command)
    def run(**options: Any) -> int:
        typed = {flag.name: options.pop(flag.name) for flag in fields(ReadingFlags)}
        return command(**options, reading=ReadingFlags(**typed))

    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run


def assignments(flag: str, entries: Sequence[str] | None) -> dict[str, str]:
    """The `A=B` values of a repeatable flag."""
    assigned = {}
    for entry in entries or ():
        left, _, right = entry.partition("=")
        if not left or not right:
            raise refusal(f'{flag} "{entry}" is not of the form A=B', advice="See --help.")
        assigned[left.strip()] = right.strip()
    return assigned


def _key_columns(text: str | None) -> tuple[str, ...] | None:
    if text is None:
        return None
    headers = tuple(header.strip() for header in text.split(","))
    if not all(headers) or len(set(headers)) < len(headers):
        raise refusal(f'--key is "{text}"', advice="Name each column once, like n,rho,method.")
    return headers


def _levels(text: str | None) -> tuple[float, ...] | None:
    if text is None:
        return None
    mistake = refusal(f'--star-levels is "{text}"', advice="Write p-values like 0.1,0.05,0.01.")
    try:
        levels = {float(part) for part in text.split(",")}
    except ValueError:
        raise mistake from None
    if not all(0 < level < 1 for level in levels):
        raise mistake
    return tuple(sorted(levels, reverse=True))
