"""The audit as annotations, which GitHub Actions shows beside the lines of a pull request."""

from parity_audit._commands.audit_result import Audit
from parity_audit._core.findings import Finding, Place
from parity_audit._render.escape import visible
from parity_audit._render.phrases import audit_tally
from parity_audit._render.report.findings import fails, with_cause


def audit_github(audit: Audit) -> str:
    """Errors come first, since GitHub shows only the first few annotations."""
    findings = sorted(audit.findings, key=lambda each: each.severity != "error")
    lines = [_annotation(audit, finding) for finding in findings]
    lines.append(f"::notice title=parity-audit {audit.status}::{_data(audit_tally(audit))}")
    return "\n".join(lines) + "\n"


def _annotation(audit: Audit, finding: Finding) -> str:
    level = "error" if fails(audit, finding) else "warning"
    place = finding.place or Place(audit.registry.label, 1)
    title = f"{finding.module} {finding.code}" if finding.module else finding.code
    where = f"file={_property(place.file)},line={place.line},title={_property(title)}"
    return f"::{level} {where}::{_data(with_cause(finding))}"


def _data(text: str) -> str:
    return "%0A".join(visible(line).replace("%", "%25") for line in text.split("\n"))


def _property(text: str) -> str:
    return _data(text).replace(":", "%3A").replace(",", "%2C")
