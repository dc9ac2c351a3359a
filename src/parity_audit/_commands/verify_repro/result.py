"""The one result of `verify-repro`, from which every format is rendered."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from parity_audit._commands.verify_repro.drift import FileDrift, Parameter
from parity_audit._core.jsonable import Json, envelope, skipped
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
    blocks: bool = False
    """Its recorded output is missing or unreadable, which --allow-partial does not excuse."""
    seconds: float = 0
    files: list[FileDrift] = field(default_factory=list)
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
    def checked(self) -> int:
        return sum(file.checked for file in self.files)

    @property
    def failed(self) -> int:
        return sum(file.failed for file in self.files)

    @property
    def went_wrong(self) -> bool:
        return self.status not in ("verified", "skipped")

    @property
    def first_diverged(self) -> str | None:
        return next((name for name, agrees in self.steps.items() if not agrees), None)

    @property
    def causes(self) -> list[str]:
        """What may be behind a drift."""
        several = len(self.files) > 1
        causes = [f"{f.name}: " * several + hint for f in self.files for hint in f.hints]
        if self.repeatable is False:
            causes.append("the script disagrees with itself from run to run: is a seed missing?")
        elif self.repeatable and self.went_wrong:
            causes.append(
                "two runs agree with each other, so the code, the data, a package or the "
                "recorded file has changed"
            )
        if self.changed_versions and self.went_wrong:
            causes.append(f"versions have changed: {', '.join(self.changed_versions)}")
        return causes

    def parameters(self, *, passed: bool, most: int = MOST_LISTED) -> list[Parameter]:
        return [each for file in self.files for each in file.parameters(passed=passed, most=most)]

    def to_dict(self) -> Json:
        repro = self.own_repro
        return {
            "module": self.module,
            "side": self.side,
            "status": self.status,
            "message": self.message,
            "command": list(self.command),
            "seconds": round(self.seconds, 3),
            "checked": self.checked,
            "failed": self.failed,
            "differences": [each.to_dict() for each in self.parameters(passed=False)],
            "new": [name for file in self.files for name in file.new_names(MOST_LISTED)],
            "own_repro": {"value": repro.value, "reason": repro.reason} if repro else None,
            "steps": [{"name": name, "agrees": agrees} for name, agrees in self.steps.items()],
            "first_diverged": self.first_diverged,
            "repeatable": self.repeatable,
            "causes": self.causes,
            "versions": self.versions,
            "changed_versions": self.changed_versions,
            "remarks": self.remarks,
            "log": self.log,
            "kept": str(self.kept) if self.kept else None,
        }


@dataclass(frozen=True)
class Verification:
    date: str
    runs: list[Run]
    baseline: tuple[str, str] | None
    """The baseline's file and date, if that is what the runs were held to."""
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
        excused = self.allow_partial and not any(run.blocks for run in self.runs)
        return {"verified": 0, "failed": 1, "partial": 0 if excused else 2}[self.status]

    @property
    def remarks(self) -> list[str]:
        return [*self.left_out, *(remark for run in self.runs for remark in run.remarks)]

    @property
    def counts(self) -> dict[str, int]:
        checked, failed = sum(r.checked for r in self.runs), sum(r.failed for r in self.runs)
        return {"checked": checked, "passed": checked - failed, "failed": failed}

    def to_dict(self) -> Json:
        baseline = skipped("the runs were held to the committed files; --baseline was not given")
        if self.baseline:
            baseline = {"status": "used", "file": self.baseline[0], "date": self.baseline[1]}
        return envelope(
            "verify-repro" if self.ran else "baseline",
            status=self.status if self.ran else "fail" if self.exit_code else "pass",
            exit_code=self.exit_code,
            date=self.date,
            parameters=self.counts,
            runs=[run.to_dict() for run in self.runs],
            baseline=baseline,
            environment=self.machine,
            left_out=self.left_out,
        )
