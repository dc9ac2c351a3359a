"""Blocks of plain text as HTML."""

from collections.abc import Iterable, Iterator

from parity_audit._render.escape import xml
from parity_audit._render.markdown import (
    Block,
    Bullets,
    Grid,
    Heading,
    Paragraph,
    Step,
    Steps,
    Verbatim,
)

_STATUS_COLUMNS = ("Status", "Verdict")
_LONGEST_UNWRAPPED = 30
_LONG = ' class="long"'


def to_html(blocks: Iterable[Block]) -> str:
    return "\n".join(map(_block, blocks))


def _block(block: Block) -> str:
    match block:
        case Heading(text, level):
            return f"<h{level}>{xml(text)}</h{level}>"
        case Paragraph(text):
            return f"<p>{xml(text)}</p>"
        case Bullets(items) | Verbatim(items):
            return _list("ul", map(xml, items))
        case Steps(steps):
            return _list("ol", map(_step, steps))
        case Grid():
            return "\n".join(_table(block))


def _list(tag: str, items: Iterable[str]) -> str:
    return "\n".join([f"<{tag}>", *(f"<li>{item}</li>" for item in items), f"</{tag}>"])


def _step(step: Step) -> str:
    text = xml(step.text)
    return f"{text} Run <kbd>{xml(step.command)}</kbd>" if step.command else text


def _table(grid: Grid) -> Iterator[str]:
    classes = [_column_class(grid, at) for at in range(len(grid.header))]
    titles = zip(classes, grid.header, strict=True)
    head = "".join(f'<th scope="col"{kind}>{xml(title)}</th>' for kind, title in titles)
    yield f'<div class="table"><div class="scroll"><table>\n<thead><tr>{head}</tr></thead>\n<tbody>'
    for position in range(len(grid.rows)):
        yield _row(grid, position, classes)
    yield "</tbody>\n</table></div></div>"


def _column_class(grid: Grid, at: int) -> str:
    title = grid.header[at]
    if title in grid.numeric:
        return ' class="number"'
    if title in grid.code:
        return ' class="code"'
    if title in _STATUS_COLUMNS:
        return ' class="status"'
    is_long = any(len(row[at]) > _LONGEST_UNWRAPPED for row in grid.rows)
    return _LONG if is_long else ""


def _row(grid: Grid, position: int, classes: list[str]) -> str:
    attributes = f' id="{grid.anchors[position]}"' if grid.anchors else ""
    cells = []
    for title, kind, text in zip(grid.header, classes, grid.rows[position], strict=True):
        if title in _STATUS_COLUMNS:
            status, _, _remark = text.partition(",")
            attributes += f' data-status="{xml(status)}"'
        size = f' data-size="{grid.sizes[title][position]}"' if title in grid.sizes else ""
        content = xml(text).replace("/", "/<wbr>") if kind == _LONG else xml(text)
        cells.append(f"<td{kind}{size}>{content}</td>")
    return f"<tr{attributes}>{''.join(cells)}</tr>"
