"""The audit for other programs: a spreadsheet, a test dashboard, and GitHub's annotations."""

import csv
import io
from typing import TYPE_CHECKING
from xml.etree import ElementTree

from parity_audit._commands.audit_result import Audit
from parity_audit._core.findings import Finding
from parity_audit._render.escape import visible
from parity_audit._render.json.audit import budget_record
from parity_audit._render.phrases import audit_tally
from parity_audit._render.sentences import budget_of, sentence

if TYPE_CHECKING:
    import pandas as pd

_BUDGET_COLUMNS = (
    "module metric side rows value observed margin status proposed tier grade reason frozen cells "
    "cells_over hint file line"
)


def audit_csv(audit: Audit) -> str:
    text, columns = io.StringIO(), _BUDGET_COLUMNS.split()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    for budget in audit.budgets:
        record = budget_record(budget)
        record["rows"] = " ".join(record["rows"])
        writer.writerow(_inert(record[column]) for column in columns)
    return text.getvalue()


def audit_frame(audit: Audit) -> "pd.DataFrame":
    import pandas as pd

    columns = [column for column in _BUDGET_COLUMNS.split() if column != "hint"]
    numeric = dict.fromkeys(("value", "observed", "margin", "proposed"), "float64")
    return pd.DataFrame(map(budget_record, audit.budgets), columns=columns).astype(numeric)


def _inert(cell: object) -> object:
    """A spreadsheet would run text that starts like a formula."""
    if not isinstance(cell, str):
        return cell
    return "'" * cell.lstrip().startswith(("=", "+", "-", "@")) + visible(cell)


def _fails(audit: Audit, finding: Finding) -> bool:
    return audit.strict or finding.severity == "error"


def _line(finding: Finding) -> str:
    message = sentence(finding)
    return visible(f"{message} ({finding.place})" if finding.place else message)


def audit_junit(audit: Audit) -> str:
    """A test for each module, and one for the lock and the rest of the project."""
    cases = [("modules", each.name, each.findings) for each in audit.modules]
    cases.append(("project", "registry and lock", audit.project_findings))
    suite = ElementTree.Element("testsuite", name="parity-audit", tests=str(len(cases)))
    for group, name, findings in cases:
        case = ElementTree.SubElement(
            suite, "testcase", classname=f"parity-audit.{group}", name=visible(name)
        )
        if failing := [each for each in findings if _fails(audit, each)]:
            tag = "error" if any(each.blocks for each in failing) else "failure"
            node = ElementTree.SubElement(
                case, tag, type=failing[0].code, message=_line(failing[0])
            )
            node.text = "\n".join(map(_line, failing))
        if others := [each for each in findings if not _fails(audit, each)]:
            ElementTree.SubElement(case, "system-out").text = "\n".join(map(_line, others))
    for tag in ("failure", "error"):
        suite.set(f"{tag}s", str(len(suite.findall(f"testcase/{tag}"))))
    root = ElementTree.Element("testsuites", suite.attrib)
    root.append(suite)
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def audit_github(audit: Audit) -> str:
    """Errors come first, since GitHub shows only the first few annotations."""
    lines = []
    for finding in sorted(audit.findings, key=lambda each: each.severity != "error"):
        file, line = finding.place or (audit.registry.label, 1)
        title = " ".join(filter(None, (finding.module, finding.code)))
        message, judged = sentence(finding), budget_of(finding)
        if finding.code == "over" and judged and judged.hint:
            message += f". Possible cause: {judged.hint}"
        level = "error" if _fails(audit, finding) else "warning"
        where = f"file={_property(file)},line={line},title={_property(title)}"
        lines.append(f"::{level} {where}::{_data(message)}")
    lines.append(f"::notice title=parity-audit {audit.status}::{_data(audit_tally(audit))}")
    return "\n".join(lines) + "\n"


def _data(text: str) -> str:
    return "%0A".join(visible(line).replace("%", "%25") for line in text.split("\n"))


def _property(text: str) -> str:
    return _data(text).replace(":", "%3A").replace(",", "%2C")
