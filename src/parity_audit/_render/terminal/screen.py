"""Wrapped lines and aligned tables, for a terminal or a pipe."""

import os
import re
import shutil
import sys
import textwrap
from collections.abc import Sequence
from typing import TextIO

from parity_audit._render.escape import visible

_WIDEST = 110
_GAP = "  "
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


class Screen:
    """Collects lines, then prints them at once. Text is never read as markup."""

    def __init__(self, width: int | None = None) -> None:
        self.width = width or max(40, min(shutil.get_terminal_size().columns, _WIDEST))
        self.lines: list[tuple[str, str]] = []
        """Each line's text and its rich style."""

    def blank(self) -> None:
        if self.lines and self.lines[-1][0]:
            self.lines.append(("", ""))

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
        self.lines += [(line.replace("\0", " "), style) for line in wrapped]

    def verbatim(self, text: str, style: str = "", indent: int = 0) -> None:
        """Lines to copy, which wrapping would break."""
        self.lines += [(" " * indent + visible(line), style) for line in text.split("\n")]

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
        widths = [max(map(_width, column)) for column in zip(*grid, strict=True)]
        for _ in widths:
            excess = indent + sum(widths) + len(_GAP) * (len(widths) - 1) - self.width
            widest = widths.index(max(widths))
            if excess > 0 and widths[widest] > 24:
                widths[widest] = max(widths[widest] - excess, 24)
        for row, style in zip(grid, ("dim", *(styles or [""] * len(rows))), strict=True):
            line, column = " " * indent, indent
            for cell, width in zip(row, widths, strict=True):
                if _width(line.rstrip()) >= column > indent:
                    self.lines.append((line.rstrip(), style))
                    line = ""
                line += " " * (column - _width(line)) + cell
                column += width + len(_GAP)
            self.lines.append((line.rstrip(), style))

    def __str__(self) -> str:
        return "".join(f"{text}\n" for text, _ in self.lines)

    def print(self, stream: TextIO | None = None) -> None:
        stream = stream or sys.stdout
        if not wants_colour(stream):
            stream.write(str(self))
        elif self.lines:
            # rich takes longer to import than a small audit takes to run, so pipes go without.
            from rich.console import Console
            from rich.text import Text

            page = Text("\n").join(Text(*line) for line in self.lines)
            Console(file=stream, soft_wrap=True).print(page)
        stream.flush()
