"""The one result of `verify-repro`, from which every format is rendered."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Literal, NamedTuple

from parity_audit._commands.verify_repro.drift import FileDrift, Parameter
from parity_audit._core.findings import Finding
from parity_audit._engine.absences import absence_findings
from parity_audit._engine.accounting import Account, Coverage, accounts_of, coverage_of
from parity_audit._engine.evaluate import breach_findings
from parity_audit._registry.model import Budget

RunStatus = Literal["verified", "drift", "failed", "timeout", "skipped"]

MOST_LISTED = 200


@dataclass(eq=False)
class Run:
    """One module on one side, or the pipeline."""

    module: str
    side: str
    command: tuple[str, ...]
    status: RunStatus = "skipped"
    message: str = ""
    """Why its files could not be compared at all."""
    blocks: bool = False
    """Its recorded output is missing or unreadable, which --allow-partial does not excuse."""
    ran: bool = True
    results_env: str | None = None
    seconds: float = 0
    files: list[FileDrift] = field(default_factory=list)
    unwritten: list[str] = field(default_factory=list)
    """The recorded files that it did not write."""
    new_files: list[str] = field(default_factory=list)
    idle_claims: list[Finding] = field(default_factory=list)
    """The tolerances of a pipeline on quantities that none of its files has."""
    own_repro: Budget | None = None
    steps: dict[str, bool] = field(default_factory=dict)
    """In order, whether each step of the pipeline agrees."""
    repeatable: bool | None = None
    """Whether two runs agreed with each other; None unless it ran twice."""
    versions: dict[str, str] = field(default_factory=dict)
    changed_versions: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    log: list[str] = field(default_factory=list)
    kept: Path | None = None
    """The folder with the log and the fresh files of a run that did not verify."""

    @property
    def label(self) -> str:
        return self.module if self.module == self.side else f"{self.module} ({self.side})"

    @property
    def adjective(self) -> str:
        """What its files are called, against the recorded ones."""
        return "fresh" if self.ran else "current"

    @property
    def checked(self) -> int:
        return sum(file.checked for file in self.files)

    @property
    def failed(self) -> int:
        return sum(file.failed for file in self.files)

    @property
    def lacks_values(self) -> bool:
        return any(file.lacks_values for file in self.files)

    @property
    def went_wrong(self) -> bool:
        return self.status not in ("verified", "skipped")

    @property
    def first_diverged(self) -> str | None:
        return next((name for name, agrees in self.steps.items() if not agrees), None)

    @property
    def warnings(self) -> list[Finding]:
        found = list(self.idle_claims)
        for file in self.files:
            found += absence_findings(file.evaluation.absences, self.label)
            found += breach_findings(file.evaluation, self.label)
        return [finding for finding in found if finding.severity == "warning"]

    @property
    def accounts(self) -> list[Account]:
        return [account for file in self.files for account in accounts_of([file.evaluation])]

    @cached_property
    def coverage(self) -> Coverage:
        return coverage_of(self.accounts)

    def parameters(self, *, passed: bool, most: int = MOST_LISTED) -> list[Parameter]:
        return [each for file in self.files for each in file.parameters(passed=passed, most=most)]


class UsedBaseline(NamedTuple):
    file: str
    date: str


@dataclass(frozen=True)
class Verification:
    date: str
    runs: list[Run]
    baseline: UsedBaseline | None
    """None if the runs were held to the committed files."""
    repro: float
    machine: dict[str, str]
    left_out: list[str]
    """What was not run by design: sides without a command, and what was not selected."""
    allow_partial: bool = False
    ran: bool = True
    """False where the outputs in the work tree were compared, and no script was run."""

    @property
    def status(self) -> Literal["verified", "partial", "failed"]:
        if any(run.went_wrong for run in self.runs):
            return "failed"
        complete = self.runs and all(run.status == "verified" for run in self.runs)
        return "verified" if complete else "partial"

    @property
    def exit_code(self) -> int:
        if self.status != "partial":
            return int(self.status == "failed")
        excused = self.allow_partial and not any(run.blocks for run in self.runs)
        return 0 if excused else 2

    @property
    def checked(self) -> int:
        return sum(run.checked for run in self.runs)

    @property
    def failed(self) -> int:
        return sum(run.failed for run in self.runs)

    @property
    def counts(self) -> dict[str, int]:
        return {
            "checked": self.checked,
            "passed": self.checked - self.failed,
            "failed": self.failed,
        }

    @property
    def accounts(self) -> list[Account]:
        return [account for run in self.runs for account in run.accounts]

    @property
    def coverage(self) -> Coverage:
        return Coverage.total(run.coverage for run in self.runs)
