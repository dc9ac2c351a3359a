"""What `init` is asked for, and what it comes to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from parity_audit._budgets.budget import JudgedBudget
from parity_audit._commands.audit_result import Audit
from parity_audit._core.files import Rewrite
from parity_audit._core.findings import Finding
from parity_audit._core.table import ReadOptions

_FOR_A_PERSON = ("unmatched_rows", "reference_missing", "value_missing", "n_differs", "rounded")


@dataclass(frozen=True)
class Request:
    folders: Sequence[Path] = ()
    subject: str | None = None
    sides: Mapping[str, str] = field(default_factory=dict)
    budgets_from: str | None = None
    read: ReadOptions = field(default_factory=ReadOptions)
    rename: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Adoption:
    rewrites: list[Rewrite]
    added: list[str] = field(default_factory=list)
    audit: Audit | None = None
    """Of the new modules, under the registry as it will be written."""
    left_out: list[Finding] = field(default_factory=list)
    """Why some modules could not be given budgets."""
    remarks: list[str] = field(default_factory=list)
    pipeline: bool = False

    @property
    def unexplained(self) -> list[JudgedBudget]:
        budgets = self.audit.budgets if self.audit else []
        return [judged for judged in budgets if judged.budget.grade == "C"]

    @property
    def findings(self) -> list[Finding]:
        found = self.audit.findings if self.audit else []
        wanted = [each for each in found if each.severity == "error" or each.code in _FOR_A_PERSON]
        return self.left_out + wanted

    @property
    def failing(self) -> list[str]:
        """The new modules that will fail their first audit."""
        modules = self.audit.modules if self.audit else []
        return [judged.name for judged in modules if judged.verdict == "fail"]

    @property
    def skipped(self) -> list[str]:
        """The modules that have files, and could not be added."""
        return list(dict.fromkeys(each.module or "" for each in self.left_out))

    @property
    def exit_code(self) -> int:
        """Findings are for `audit` to fail on; `init` fails only on what it could not read."""
        return 2 if any(finding.blocks for finding in self.findings) else 0
