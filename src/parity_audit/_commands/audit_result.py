"""The one result of an audit, from which every format is rendered."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from parity_audit._budgets.budget import JudgedBudget
from parity_audit._budgets.module import JudgedModule
from parity_audit._core.findings import Finding, exit_code_of
from parity_audit._engine.accounting import Account, Coverage
from parity_audit._evidence.lock import LockCheck
from parity_audit._loosening.record import LooseningCheck
from parity_audit._registry.model import Registry
from parity_audit._tolerances.rule import TIERS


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

    @cached_property
    def findings(self) -> list[Finding]:
        return [*(f for module in self.modules for f in module.findings), *self.project_findings]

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
        def counts(values: list[str | None], keys: str) -> dict[str, int]:
            counter = Counter(values)
            return {key: counter[key] for key in keys.split()}

        return {
            "verdicts": counts([each.verdict for each in self.modules], "pass gap fail"),
            "tiers": counts([each.tier for each in self.modules], " ".join(TIERS)),
            "budgets": counts([b.status for b in self.budgets], "ok loose vacuous sentinel over"),
            "findings": counts([each.severity for each in self.findings], "error warning"),
        }
