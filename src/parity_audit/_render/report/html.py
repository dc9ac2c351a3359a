"""The full audit as one page that needs no network."""

import base64
import hashlib
from collections.abc import Iterable, Iterator
from importlib import resources
from typing import get_args

from parity_audit._commands.audit_result import Audit
from parity_audit._render.escape import xml
from parity_audit._render.markdown import Block, Bullets, Grid, Heading, Paragraph, Verbatim
from parity_audit._render.report import sections, tables
from parity_audit._render.report.chart import chart
from parity_audit._tolerances.status import Status

_MARKED = {"over": "over", "fail": "over", "loose": "loose", "vacuous": "loose", "gap": "loose"}


def audit_html(audit: Audit) -> str:
    style, script = (
        resources.files(__package__).joinpath(name).read_text(encoding="utf-8")
        for name in ("page.css", "page.js")
    )
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
        f"<title>{sections.TITLE}</title>\n<style>\n{style}</style>\n</head>\n<body>\n<main>",
        *_content(audit),
        f"</main>\n<script>{script}</script>\n</body>\n</html>\n",
    ]
    return "\n".join(lines)


def _content(audit: Audit) -> Iterator[str]:
    yield f"<h1>{sections.TITLE}</h1>"
    yield f'<p class="status {audit.status}">{xml(sections.status_line(audit))}</p>'
    yield from _blocks(sections.summary(audit))
    yield f"<h2>Budgets against gaps</h2>\n{chart(audit.budgets, audit.registry.policy)}"
    options = "".join(f"<option>{status}</option>" for status in get_args(Status))
    yield (
        '<form id="filter" hidden><label>Filter <input type="search" name="words" '
        'placeholder="module, row, reason"></label> <label>Budget status '
        f'<select name="status"><option value="">any</option>{options}</select></label> '
        "<output></output></form>"
    )
    yield from _blocks(sections.body(audit))
    yield "<h2>All budgets</h2>"
    yield _table(tables.budget_grid(audit, audit.budgets, reasons=False), ids="budget")
    yield from _blocks([Heading("Row by row"), Paragraph(tables.ROWS_LEGEND)])
    for judged in audit.modules:
        yield f"<details{' open' * (judged.verdict == 'fail')}>"
        yield f"<summary>{xml(tables.module_title(judged))}</summary>"
        yield from _blocks(tables.module_rows(audit, judged))
        yield "</details>"


def _blocks(blocks: Iterable[Block]) -> Iterator[str]:
    for block in blocks:
        match block:
            case Heading(text, level):
                yield f"<h{level}>{xml(text)}</h{level}>"
            case Paragraph(text):
                yield f"<p>{xml(text)}</p>"
            case Bullets(items) | Verbatim(items):
                yield "<ul>\n" + "".join(f"<li>{xml(item)}</li>\n" for item in items) + "</ul>"
            case Grid():
                yield _table(block)


def _table(grid: Grid, ids: str | None = None) -> str:
    def cell(tag: str, column: str, text: str) -> str:
        kind = "number" if column in grid.numeric else None
        if column in ("Status", "Verdict"):
            kind = _MARKED.get(text.partition(",")[0])
        return f"<{tag}" + (f' class="{kind}"' if kind else "") + f">{xml(text)}</{tag}>"

    head = "".join(cell("th", column, column) for column in grid.header)
    rows = [
        (f'<tr id="{ids}-{number}">' if ids else "<tr>")
        + "".join(cell("td", column, text) for column, text in zip(grid.header, row, strict=True))
        + "</tr>\n"
        for number, row in enumerate(grid.rows)
    ]
    table = f"<table>\n<thead><tr>{head}</tr></thead>\n<tbody>\n{''.join(rows)}</tbody>\n</table>"
    return f'<div class="scroll">{table}</div>'
