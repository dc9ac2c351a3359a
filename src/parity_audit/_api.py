"""The public Python interface. What it offers here keeps working in every later release."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    import pandas as pd

    from parity_audit._commands.audit_result import Audit


class AuditResult:
    """What `audit` found. It is true when the audit passes, and prints its errors."""

    def __init__(self, audit: "Audit") -> None:
        self._audit = audit

    @property
    def status(self) -> Literal["pass", "fail"]:
        return "pass" if self.passed else "fail"

    @property
    def passed(self) -> bool:
        return self.exit_code == 0

    @property
    def exit_code(self) -> int:
        """As on the command line: 0 holds, 1 a finding, 2 something could not be checked."""
        return self._audit.exit_code

    def to_dict(self) -> dict[str, Any]:
        """The document that `audit --format json` prints."""
        from parity_audit._render.json.audit import audit_json

        return audit_json(self._audit)

    def to_frame(self) -> "pd.DataFrame":
        """One row for each budget."""
        from parity_audit._render.report.spreadsheet import audit_frame

        return audit_frame(self._audit)

    def assertions_frame(self) -> "pd.DataFrame":
        """One row for each assertion in the tests, with the keys that JSON gives it."""
        import pandas as pd

        from parity_audit._render.json.assertions import ASSERTION_KEYS, assertion_json

        rows = [assertion_json(each) for each in self._audit.assertions]
        return pd.DataFrame(rows, columns=ASSERTION_KEYS).astype({"share": "float64"})

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        from parity_audit._render.terminal.audit import audit_screen

        return str(audit_screen(self._audit, None, everything=False)).rstrip()

    def __repr__(self) -> str:
        errors, warnings = self._audit.summary["findings"].values()
        return f"<AuditResult {self.status}: errors {errors}, warnings {warnings}>"


def audit(
    registry: str | os.PathLike[str] | None = None,
    *,
    modules: Sequence[str] = (),
    strict: bool = False,
    against: str | None = None,
) -> AuditResult:
    """Audit a registry, by default the nearest one at or above the working folder.

    `modules` narrows it to some modules or test paths.
    Raises `ParityAuditError` if the registry cannot be used. A results file that cannot be read
    fails the result instead.
    """
    from parity_audit._commands.audit import run_audit
    from parity_audit._registry.discover import open_registry

    opened = open_registry(None if registry is None else Path(registry))
    names = [modules] if isinstance(modules, str) else modules
    return AuditResult(run_audit(opened, names, strict=strict, against=against))
