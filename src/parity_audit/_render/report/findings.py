"""Errors and warnings, as every document words them."""

from collections.abc import Iterable

from parity_audit._commands.audit_result import Audit
from parity_audit._core.findings import Finding
from parity_audit._render.markdown import Block, Bullets, Heading
from parity_audit._render.phrases import by_title, is_tightening
from parity_audit._render.report.section import Section
from parity_audit._render.sentences import budget_of, sentence


def fails(audit: Audit, finding: Finding) -> bool:
    return audit.strict or finding.severity == "error"


def has_own_table(finding: Finding) -> bool:
    return is_tightening(finding) or finding.code in ("assertion_vacuous", "assertion_loose")


def with_cause(finding: Finding) -> str:
    judged = budget_of(finding)
    if finding.code == "over" and judged and judged.hint:
        return f"{sentence(finding)}. Possible cause: {judged.hint}"
    return sentence(finding)


def finding_text(finding: Finding) -> str:
    """On one line, with its module."""
    text = with_cause(finding).replace("\n", " ").rstrip(".") + "."
    return f"{finding.module}: {text}" if finding.module else text


def errors(audit: Audit) -> Section:
    return _section("Errors", (each for each in audit.findings if each.severity == "error"))


def warnings(audit: Audit) -> Section:
    found = [each for each in audit.findings if each.severity == "warning"]
    return _section("Warnings", (each for each in found if not has_own_table(each)))


def _section(title: str, findings: Iterable[Finding]) -> Section:
    blocks: list[Block] = []
    for kind, group in by_title(findings).items():
        blocks.append(Heading(f"{kind} ({len(group):,})", 3))
        blocks.append(Bullets([finding_text(each) for each in group]))
    return Section(title, blocks)
