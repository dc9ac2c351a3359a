"""One module row by row, with what the numbers suggest."""

from dataclasses import dataclass
from typing import NamedTuple

from parity_audit._budgets.listing import Listing, listings
from parity_audit._budgets.module import JudgedModule
from parity_audit._commands.judging import audit_module
from parity_audit._core.findings import exit_code_of
from parity_audit._explain.diagnose import Diagnosis
from parity_audit._explain.remedy import Remedies
from parity_audit._registry.model import Registry


class ExplainedSide(NamedTuple):
    diagnosis: Diagnosis
    remedies: Remedies


@dataclass(frozen=True)
class Explanation:
    registry: Registry
    judged: JudgedModule
    listings: list[Listing]
    sides: list[ExplainedSide]

    @property
    def exit_code(self) -> int:
        return exit_code_of(self.judged.findings)


def run_explain(registry: Registry, name: str, most_rows: int) -> Explanation:
    (module,) = registry.select([name])
    judged = audit_module(registry, module)
    diagnoses = [Diagnosis.of(judged, position) for position in range(len(judged.pairs))]
    sides = [ExplainedSide(each, Remedies(each, module, registry.policy)) for each in diagnoses]
    return Explanation(registry, judged, list(listings(judged, most_rows)), sides)
