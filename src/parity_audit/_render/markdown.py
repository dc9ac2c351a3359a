"""A document as blocks of plain text, and those blocks as Markdown."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from parity_audit._render.escape import markdown, markdown_code, markdown_line, visible


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


class Step(NamedTuple):
    """Something to do, and the command that helps with it."""

    text: str
    command: str | None = None


@dataclass(frozen=True)
class Steps:
    items: Sequence[Step]


@dataclass(frozen=True)
class Verbatim:
    lines: Sequence[str]


@dataclass(frozen=True)
class Grid:
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Collection[str] = ()
    """The headers of the columns that hold numbers."""
    code: Collection[str] = ()
    """The headers of the columns that hold source code."""
    sizes: Mapping[str, Sequence[float | None]] = field(default_factory=dict)
    """By header, the numbers to sort a column by, where its text does not show them."""
    anchors: Sequence[str] = ()
    """For each row, the name by which a link finds it."""


Block = Heading | Paragraph | Bullets | Steps | Verbatim | Grid


def to_markdown(blocks: Iterable[Block]) -> str:
    return "\n\n".join(map(_block, blocks)) + "\n"


def _block(block: Block) -> str:
    match block:
        case Heading(text, level):
            return f"{'#' * level} {markdown(text)}"
        case Paragraph(text):
            return markdown_line(text)
        case Bullets(items):
            return "\n".join(f"- {markdown_line(item)}" for item in items)
        case Steps(steps):
            return "\n".join(f"{number}. {_step(step)}" for number, step in enumerate(steps, 1))
        case Verbatim(lines):
            # Indented, since a line could hold any fence.
            return "\n".join(f"    {visible(line.expandtabs())}" for line in lines)
        case Grid(header, rows, numeric):
            rule = ["--:" if name in numeric else "---" for name in header]
            cells = [map(markdown, header), rule, *(map(markdown, row) for row in rows)]
            return "\n".join(f"| {' | '.join(row)} |" for row in cells)


def _step(step: Step) -> str:
    text = markdown_line(step.text)
    return f"{text} Run {markdown_code(step.command)}." if step.command else text
