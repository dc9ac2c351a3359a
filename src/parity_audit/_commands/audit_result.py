"""The one result of an audit, from which every format is rendered."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from parity_audit._budgets.budget import JudgedBudget
from parity_audit._budgets.module import JudgedModule
from parity_audit._core.findings import Finding, exit_code_of
from parity_audit._engine.accounting import Account, Coverage
from parity_audit._evidence.lock import LockCheck
from parity_audit._loosening.record import LooseningCheck
from parity_audit._registry.model import Registry
from parity_audit._tolerances.rule import TIERS

if TYPE_CHECKING:
    from parity_audit._assertions.result import AuditedTests, JudgedAssertion


@dataclass(frozen=True, eq=False)
class Audit:
    registry: Registry
    modules: list[JudgedModule]
    project_findings: list[Finding]
    """Those about the project as a whole: stray files, the lock, loosening."""
    lock: LockCheck | str
    """The check, or why it was not made."""
    against: LooseningCheck | str
    strict: bool
    tests: "AuditedTests | str" = "they were not audited"

    @cached_property
    def findings(self) -> list[Finding]:
        in_modules = [finding for module in self.modules for finding in module.findings]
        in_tests = [] if isinstance(self.tests, str) else self.tests.findings
        return [*in_modules, *self.project_findings, *in_tests]

    @property
    def assertions(self) -> list["JudgedAssertion"]:
        return [] if isinstance(self.tests, str) else self.tests.assertions

    @cached_property
    def budgets(self) -> list[JudgedBudget]:
        return [budget for module in self.modules for budget in module.budgets]

    @cached_property
    def exit_code(self) -> int:
        return exit_code_of(self.findings, strict=self.strict)

    @property
    def status(self) -> str:
        return "fail" if self.exit_code else "pass"

    @property
    def accounts(self) -> Iterator[Account]:
        return (account for module in self.modules for account in module.accounts)

    @cached_property
    def coverage(self) -> Coverage:
        return Coverage.total(module.coverage for module in self.modules)

    @cached_property
    def summary(self) -> dict[str, dict[str, int]]:
        assertions = (each.status for each in self.assertions)
        return {
            "verdicts": _counts((each.verdict for each in self.modules), "pass gap fail"),
            "tiers": _counts((each.tier for each in self.modules), " ".join(TIERS)),
            "budgets": _counts((b.status for b in self.budgets), "ok loose vacuous sentinel over"),
            "assertions": _counts(assertions, "vacuous loose fragile unsteady excluded unrun ok"),
            "findings": _counts((each.severity for each in self.findings), "error warning"),
        }


def _counts(values: Iterable[str | None], keys: str) -> dict[str, int]:
    counter = Counter(values)
    return {key: counter[key] for key in keys.split()}
