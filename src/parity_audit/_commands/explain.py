"""One module row by row, with what the numbers suggest."""

from dataclasses import dataclass

from parity_audit._commands.audit import audit_module
from parity_audit._core.findings import exit_code_of
from parity_audit._core.jsonable import Json, envelope
from parity_audit._core.table import Positions
from parity_audit._engine.listing import Listing, listings
from parity_audit._engine.outcome import JudgedModule
from parity_audit._explain.case import Case, all_cases
from parity_audit._explain.diagnose import Diagnosis, diagnose
from parity_audit._explain.remedy import Remedy, remedies
from parity_audit._registry.model import Registry

_MOST_NAMES = 200


@dataclass(frozen=True)
class Explanation:
    registry: Registry
    judged: JudgedModule
    listings: list[Listing]
    diagnoses: list[Diagnosis]
    remedies: list[Remedy]

    @property
    def exit_code(self) -> int:
        return exit_code_of(self.judged.findings)

    def to_dict(self) -> Json:
        judged = self.judged
        hypotheses = [
            {
                "code": each.code,
                "kind": each.kind,
                **_where(diagnosis.case, each.rows),
                "summary": each.summary,
                "evidence": each.evidence,
                "advice": each.advice,
                "details": each.details,
            }
            for diagnosis in self.diagnoses
            for each in (*diagnosis.causes, *diagnosis.context)
        ]
        return envelope(
            "explain",
            status="fail" if self.exit_code else "pass",
            exit_code=self.exit_code,
            module=judged.to_dict(),
            findings=[finding.to_dict() for finding in judged.findings],
            budgets=[budget.to_dict() for budget in judged.budgets],
            cells=[listing.to_dict() for listing in self.listings],
            hypotheses=hypotheses,
            unexplained=[
                _where(d.case, d.unexplained) for d in self.diagnoses if d.unexplained.size
            ],
            overrides=[remedy.entry for remedy in self.remedies],
        )


def _where(case: Case, rows: Positions) -> Json:
    names = sorted(map(case.pair.name, rows[:_MOST_NAMES].tolist()))
    return {"side": case.side, "quantity": case.quantity, "rows": names, "row_count": len(rows)}


def run_explain(registry: Registry, name: str, most_rows: int) -> Explanation:
    (module,), policy = registry.select([name]), registry.policy
    judged = audit_module(registry, module)
    diagnoses = [diagnose(case) for case in all_cases(judged, policy) if len(case.differing)]
    found = [remedy for each in diagnoses for remedy in remedies(each, module, policy)]
    return Explanation(
        registry, judged, list(listings(judged, policy, most_rows)), diagnoses, found
    )
