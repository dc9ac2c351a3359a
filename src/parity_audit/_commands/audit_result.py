"""The one result of an audit, from which every format is rendered."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from parity_audit._commands.assessment import Assessment
from parity_audit._core.findings import Finding, exit_code_of
from parity_audit._core.jsonable import Json, envelope, skipped
from parity_audit._core.words import listed
from parity_audit._engine.outcome import JudgedBudget, JudgedModule
from parity_audit._evidence.lock import LockCheck
from parity_audit._loosening.record import LooseningCheck
from parity_audit._registry.model import Registry
from parity_audit._tolerances.rule import TIERS

if TYPE_CHECKING:
    import pandas as pd

_FRAME_COLUMNS = (
    "module metric side rows value observed margin status proposed tier grade reason frozen "
    "cells cells_over file line"
)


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
    def remarks(self) -> list[str]:
        modules: dict[str, list[str]] = {}
        for each in self.modules:
            for remark in each.remarks:
                modules.setdefault(remark, []).append(each.name)
        remarks = [f"{listed(names, len(names), 3)}: {text}" for text, names in modules.items()]
        return remarks + ([] if isinstance(self.lock, str) else self.lock.remarks)

    @cached_property
    def assessment(self) -> Assessment:
        return Assessment(self.modules, self.registry.policy)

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

    def to_dict(self) -> Json:
        def section(check: LockCheck | LooseningCheck | str) -> Json:
            return skipped(check) if isinstance(check, str) else check.to_dict()

        return envelope(
            "audit",
            status=self.status,
            exit_code=self.exit_code,
            strict=self.strict,
            registry=self.registry.label,
            summary={name: dict(counts) for name, counts in self.summary.items()},
            modules=[module.to_dict() for module in self.modules],
            findings=[finding.to_dict() for finding in self.findings],
            budgets=[budget.to_dict() for budget in self.budgets],
            assessment=self.assessment.to_dict(),
            lock=section(self.lock),
            against=section(self.against),
        )

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        # Unlike JSON, a frame can hold an infinite gap or margin.
        rows = [b.to_dict() | {"observed": b.observed, "margin": b.margin} for b in self.budgets]
        numeric = dict.fromkeys(("value", "observed", "margin", "proposed"), "float64")
        return pd.DataFrame(rows, columns=_FRAME_COLUMNS.split()).astype(numeric)
