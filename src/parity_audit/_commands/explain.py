"""One module row by row, with what the numbers suggest."""

from dataclasses import dataclass

from parity_audit._budgets.listing import Listing, listings
from parity_audit._budgets.module import JudgedModule
from parity_audit._commands.audit import audit_module
from parity_audit._core.findings import exit_code_of
from parity_audit._explain.case import all_cases
from parity_audit._explain.diagnose import Diagnosis, diagnose
from parity_audit._explain.remedy import Remedy, remedies
from parity_audit._registry.model import Registry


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


def run_explain(registry: Registry, name: str, most_rows: int) -> Explanation:
    (module,), policy = registry.select([name]), registry.policy
    judged = audit_module(registry, module)
    diagnoses = [diagnose(case) for case in all_cases(judged) if len(case.differing)]
    found = [remedy for each in diagnoses for remedy in remedies(each, module, policy)]
    return Explanation(registry, judged, list(listings(judged, most_rows)), diagnoses, found)
