"""The audit as JUnit XML, for a test dashboard."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from parity_audit._commands.audit_result import Audit
from parity_audit._core.findings import Finding
from parity_audit._render.escape import visible
from parity_audit._render.report.findings import fails
from parity_audit._render.sentences import sentence


def audit_junit(audit: Audit) -> str:
    """A test for each module and each test file, and one for the rest of the project."""
    by_file: dict[str, list[Finding]] = {each.place.file: [] for each in audit.assertions}
    rest: list[Finding] = []
    in_tests = [] if isinstance(audit.tests, str) else audit.tests.findings
    for finding in (*audit.project_findings, *in_tests):
        file = finding.place.file if finding.place else ""
        by_file.get(file, rest).append(finding)
    judged_files = {each.place.file for each in audit.assertions if each.status != "unrun"}

    cases = [_case(audit, "modules", each.name, each.findings) for each in audit.modules]
    for file, findings in by_file.items():
        case = _case(audit, "tests", file, findings)
        if not findings and file not in judged_files:
            SubElement(case, "skipped", message="no recording has its assertions")
        cases.append(case)
    cases.append(_case(audit, "project", "registry and lock", rest))
    return _document(cases)


def _case(audit: Audit, group: str, name: str, findings: Sequence[Finding]) -> Element:
    case = Element("testcase", classname=f"parity-audit.{group}", name=visible(name))
    failing = [each for each in findings if fails(audit, each)]
    others = [each for each in findings if not fails(audit, each)]
    if failing:
        tag = "error" if any(each.blocks for each in failing) else "failure"
        node = SubElement(case, tag, type=failing[0].code, message=_line(failing[0]))
        node.text = "\n".join(map(_line, failing))
    if others:
        SubElement(case, "system-out").text = "\n".join(map(_line, others))
    return case


def _line(finding: Finding) -> str:
    message = sentence(finding)
    if finding.place and not message.startswith(str(finding.place)):
        message += f" ({finding.place})"
    return visible(message)


def _document(cases: list[Element]) -> str:
    suite = Element("testsuite", name="parity-audit", tests=str(len(cases)))
    suite.extend(cases)
    for tag, total in (("failure", "failures"), ("error", "errors"), ("skipped", "skipped")):
        suite.set(total, str(len(suite.findall(f"testcase/{tag}"))))
    root = Element("testsuites", suite.attrib)
    root.append(suite)
    indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(root, "unicode")}\n'
