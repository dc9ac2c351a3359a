"""What a check found, where, and the exit code that follows."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from parity_audit._core.errors import Problem
from parity_audit._core.jsonable import Json

Severity = Literal["error", "warning"]


class Place(NamedTuple):
    """A line to open."""

    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"


class Finding(NamedTuple):
    code: str
    severity: Severity
    module: str | None
    message: str
    place: Place | None = None
    blocks: bool = False
    """Something could not be checked at all, so the exit code is 2."""
    budget: Any = None

    @classmethod
    def blocked_by(cls, code: str, module: str | None, problem: Problem) -> "Finding":
        return cls(code, "error", module, str(problem), blocks=True)

    def to_dict(self) -> Json:
        return {
            "code": self.code,
            "severity": self.severity,
            "module": self.module,
            "message": self.message,
            **place_json(self.place),
        }


def place_json(place: Place | None) -> Json:
    return {"file": place.file if place else None, "line": place.line if place else None}


def exit_code_of(findings: Sequence[Finding], *, strict: bool = False) -> int:
    if any(finding.blocks for finding in findings):
        return 2
    return int(any(strict or finding.severity == "error" for finding in findings))
