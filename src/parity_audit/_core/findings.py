"""What a check found, where, and the exit code that follows."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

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
    detail: object
    """A sentence, or data from the engine that `_render.sentences` puts into words."""
    place: Place | None = None
    blocks: bool = False
    """Something could not be checked at all, so the exit code is 2."""

    @classmethod
    def blocked_by(cls, code: str, module: str | None, problem: Problem) -> "Finding":
        return cls(code, "error", module, str(problem), blocks=True)


def place_json(place: Place | None) -> Json:
    return {"file": place.file if place else None, "line": place.line if place else None}


def exit_code_of(findings: Sequence[Finding], *, strict: bool = False) -> int:
    if any(finding.blocks for finding in findings):
        return 2
    return int(any(strict or finding.severity == "error" for finding in findings))
