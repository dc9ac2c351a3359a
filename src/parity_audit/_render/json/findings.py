"""The pieces that the documents of several commands share."""

from collections.abc import Iterable

from parity_audit._core.findings import Finding, place_json
from parity_audit._core.jsonable import Json, cell_json
from parity_audit._engine.accounting import Account
from parity_audit._engine.outcome import Cell
from parity_audit._render.sentences import sentence
from parity_audit._render.sentences.coverage import uncompared


def finding_json(finding: Finding) -> Json:
    return {
        "code": finding.code,
        "severity": finding.severity,
        "module": finding.module,
        "message": sentence(finding),
        **place_json(finding.place),
    }


def findings_json(findings: Iterable[Finding]) -> list[Json]:
    return [finding_json(finding) for finding in findings]


def compared_cell_json(cell: Cell) -> Json:
    return {
        "side": cell.side,
        "row": cell.row,
        "subject": cell_json(cell.subject),
        "reference": cell_json(cell.reference),
        "gap": cell_json(cell.gap),
    }


def uncompared_json(accounts: Iterable[Account]) -> Json:
    """What --all adds to a document."""
    return {"not_compared": [each._asdict() for each in uncompared(accounts)]}
