"""Wrapped lines and aligned tables, for a terminal or a pipe."""

import os
import re
import shutil
import sys
import textwrap
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TextIO

from parity_audit._render.escape import visible

_NARROWEST = 40
_WIDEST = 110
_NARROWEST_COLUMN = 24
_GAP = "  "
# The spaces where a small formula must not break, as in `n − k` and `rel_se = 0.05`
_AROUND_SIGN = re.compile(r" (?=[−=] )|(?<= [−=]) (?!\S{20})")


def wants_colour(stream: TextIO) -> bool:
    if os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return False
    return stream.isatty()


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def _aligned(row: Sequence[str], widths: Sequence[int], indent: int) -> Iterator[str]:
    """A row's lines. A cell that reaches into the next column ends its line."""
    line = ""
    column = indent
    for cell, width in zip(row, widths, strict=True):
        if column > indent and _width(line.rstrip()) >= column:
            yield line.rstrip()
            line = ""
        line += " " * (column - _width(line)) + cell
        column += width + len(_GAP)
    yield line.rstrip()


class Line(NamedTuple):
    text: str
    style: str = ""
    """In rich's words, such as `bold red`."""


class Screen:
    """Collects lines, then prints them at once. Text is never read as markup."""

    def __init__(self, width: int | None = None) -> None:
        columns = shutil.get_terminal_size().columns
        self.width = width or max(_NARROWEST, min(columns, _WIDEST))
        self.lines: list[Line] = []

    def blank(self) -> None:
        if self.lines and self.lines[-1].text:
            self.lines.append(Line(""))

    def heading(self, text: str, style: str = "bold") -> None:
        self.blank()
        self.text(text, style)

    def text(self, text: str, style: str = "", indent: int = 0, hang: int = 0) -> None:
        """A wrapped paragraph. Words, paths and small formulas are never split."""
        wrapped = textwrap.wrap(
            _AROUND_SIGN.sub("\0", visible(text)),
            self.width,
            initial_indent=" " * indent,
            subsequent_indent=" " * (indent + hang),
            break_long_words=False,
            break_on_hyphens=False,
        )
        self.lines += [Line(line.replace("\0", " "), style) for line in wrapped]

    def verbatim(self, text: str, style: str = "", indent: int = 0) -> None:
        """Lines to copy, which wrapping would break."""
        self.lines += [Line(" " * indent + visible(line), style) for line in text.split("\n")]

    def next_step(self, step: str) -> None:
        self.verbatim(f"Next: {step}")

    def table(
        self,
        header: Sequence[str],
        rows: Sequence[Sequence[str]],
        styles: Sequence[str] = (),
        indent: int = 2,
    ) -> None:
        """`styles` go by row. A cell too long for the screen gets a line of its own."""
        grid = [[visible(cell) for cell in row] for row in (header, *rows)]
        widths = self._column_widths(grid, indent)
        row_styles = styles or [""] * len(rows)
        for row, style in zip(grid, ("dim", *row_styles), strict=True):
            self.lines += [Line(text, style) for text in _aligned(row, widths, indent)]

    def _column_widths(self, grid: Sequence[Sequence[str]], indent: int) -> list[int]:
        """The widest columns give way until the table fits the screen."""
        widths = [max(map(_width, column)) for column in zip(*grid, strict=True)]
        room = self.width - indent - len(_GAP) * (len(widths) - 1)
        for _ in widths:
            excess = sum(widths) - room
            widest = max(widths)
            if excess > 0 and widest > _NARROWEST_COLUMN:
                widths[widths.index(widest)] = max(widest - excess, _NARROWEST_COLUMN)
        return widths

    def __str__(self) -> str:
        return "".join(f"{line.text}\n" for line in self.lines)

    def print(self, stream: TextIO | None = None) -> None:
        stream = stream or sys.stdout
        if not wants_colour(stream):
            stream.write(str(self))
        elif self.lines:
            # rich takes longer to import than a small audit takes to run, so pipes go without.
            from rich.console import Console
            from rich.text import Text

            page = Text("\n").join(Text(line.text, line.style) for line in self.lines)
            Console(file=stream, soft_wrap=True).print(page)
        stream.flush()
