"""A document as blocks of plain text, and those blocks as Markdown."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from parity_audit._render.escape import markdown, markdown_line, visible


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


@dataclass(frozen=True)
class Verbatim:
    lines: Sequence[str]


@dataclass(frozen=True)
class Grid:
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Collection[str] = ()
    """The headers of the columns that hold numbers."""


Block = Heading | Paragraph | Bullets | Verbatim | Grid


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
        case Verbatim(lines):
            # Indented, since a line could hold any fence.
            return "\n".join(f"    {visible(line.expandtabs())}" for line in lines)
        case Grid(header, rows, numeric):
            rule = ["--:" if name in numeric else "---" for name in header]
            cells = [map(markdown, header), rule, *(map(markdown, row) for row in rows)]
            return "\n".join(f"| {' | '.join(row)} |" for row in cells)
