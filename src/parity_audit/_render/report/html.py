"""The full audit as one page that needs no network."""

import base64
import hashlib
from collections.abc import Iterator
from importlib import resources

from parity_audit._commands.audit_result import Audit
from parity_audit._render.escape import xml
from parity_audit._render.report import assertions, budgets, modules
from parity_audit._render.report.charts import assertion_chart, budget_chart
from parity_audit._render.report.html_blocks import to_html
from parity_audit._render.report.sections import TITLE, sections, status_line

# The script shows it, and lists the statuses that the tables have.
_FILTER = """<form id="filter" role="search" hidden>
<label>Filter <input type="search" name="words" placeholder="any words"></label>
<label>Status <select name="status"><option value="">any</option></select></label>
<output></output>
</form>"""


def audit_html(audit: Audit) -> str:
    style, script = _resource("page.css"), _resource("page.js")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
        f"<title>{TITLE}</title>",
        f"<style>\n{style}</style>",
        f"<script>{script}</script>",
        "</head>\n<body>\n<main>",
        *_content(audit),
        "</main>\n</body>\n</html>\n",
    ]
    return "\n".join(lines)


def _resource(name: str) -> str:
    return resources.files(__package__).joinpath(name).read_text(encoding="utf-8")


def _content(audit: Audit) -> Iterator[str]:
    summary, *others = sections(audit)
    others += [assertions.all_assertions(audit), budgets.all_budgets(audit)]
    bodies = {section.title: to_html(section.blocks) for section in others if section.blocks}
    if audit.modules:
        bodies[modules.ROWS_TITLE] = "\n".join(_row_by_row(audit))
    yield f"<h1>{TITLE}</h1>"
    yield f'<p class="verdict {audit.status}">{xml(status_line(audit))}</p>'
    yield _section(summary.title, to_html(summary.blocks))
    if any(each.share is not None for each in audit.assertions):
        chart = assertion_chart(assertions.ranked(audit), audit.registry.policy)
        yield _section("Shares against tolerances", chart)
    if audit.budgets:
        yield _section("Budgets against gaps", budget_chart(audit.budgets, audit.registry.policy))
    links = (f'<a href="#{_anchor(title)}">{xml(title)}</a>' for title in bodies)
    yield f'<nav aria-label="Contents">{" ".join(links)}</nav>'
    yield f'<div id="filtered">\n{_FILTER}'
    yield from (_section(title, body) for title, body in bodies.items())
    yield "</div>"


def _anchor(title: str) -> str:
    return xml(title.lower().replace(" ", "-"))


def _section(title: str, body: str) -> str:
    return f'<section id="{_anchor(title)}">\n<h2>{xml(title)}</h2>\n{body}\n</section>'


def _row_by_row(audit: Audit) -> Iterator[str]:
    yield f"<p>{modules.ROWS_LEAD}</p>"
    for judged in audit.modules:
        section = modules.row_by_row(judged)
        yield "<details open>" if judged.verdict == "fail" else "<details>"
        yield f"<summary>{xml(section.title)}</summary>\n{to_html(section.blocks)}\n</details>"
