"""The audit: every claim of a registry against the committed results, and the tests' tolerances."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from parity_audit._budgets.module import JudgedModule
from parity_audit._commands.audit_result import Audit
from parity_audit._commands.judging import audit_modules
from parity_audit._commands.selection import Selection, select
from parity_audit._core.errors import ParityAuditError, refusal
from parity_audit._core.files import shown
from parity_audit._core.findings import Finding
from parity_audit._core.progress import Progress, silently
from parity_audit._evidence.lock import LockCheck, check_lock
from parity_audit._evidence.lock_file import read_lock
from parity_audit._evidence.results import unregistered_findings
from parity_audit._explain import add_hints
from parity_audit._loosening import check_loosening
from parity_audit._loosening.record import LooseningCheck
from parity_audit._registry.model import Registry

if TYPE_CHECKING:
    from parity_audit._assertions.result import AuditedTests


def run_audit(
    registry: Registry,
    names: Sequence[str] = (),
    *,
    strict: bool = False,
    against: str | None = None,
    with_tests: bool = True,
    progress: Progress = silently,
) -> Audit:
    """A hook goes without the tests: `against` then parses those that changed, and no others."""
    has_lock = registry.view.exists(registry.lock_file)
    if not (registry.modules or registry.tests or has_lock) and against is None:
        raise refusal(
            "has a pipeline and no modules, so there are no budgets to audit",
            registry.label,
            advice="Check the pipeline with `parity-audit verify-repro --baseline`.",
        )
    selection = select(registry, names)
    modules = audit_modules(registry, selection.modules, progress)
    for judged in modules:
        add_hints(judged)
    findings = [] if names else list(unregistered_findings(registry))
    lock: LockCheck | str = f"there is no {shown(registry.lock_file)}"
    if has_lock:
        lock, lock_findings = _verify_lock(registry)
        findings += lock_findings
    loosening: LooseningCheck | str = "no commit was named with --against"
    if against is not None:
        loosening = check_loosening(registry, modules, against)
    if not isinstance(loosening, str):
        _attach(loosening.findings(), modules, findings)
    tests: AuditedTests | str = "a hook only checks them for loosening"
    if with_tests or registry.tests is None:
        tests = audit_selected_tests(registry, selection, progress)
    return Audit(
        registry, modules, findings, lock=lock, against=loosening, strict=strict, tests=tests
    )


def audit_selected_tests(
    registry: Registry, selection: Selection, progress: Progress
) -> "AuditedTests | str":
    """Or why there are none to audit."""
    if registry.tests is None:
        return "the registry has no [tests]"
    if selection.test_paths is None:
        return "only modules were named"
    from parity_audit._assertions.judge import audit_tests

    return audit_tests(registry, registry.tests, selection.test_paths, progress)


def _verify_lock(registry: Registry) -> tuple[LockCheck | str, list[Finding]]:
    try:
        check = check_lock(registry, read_lock(registry.lock_file, registry.view))
    except ParityAuditError as error:
        findings = [Finding.blocked_by("unreadable", None, each) for each in error.problems]
        return "the lock could not be verified", findings
    return check, list(check.findings())


def _attach(found: list[Finding], modules: list[JudgedModule], others: list[Finding]) -> None:
    """An error about a module must reach that module's verdict."""
    by_name: dict[str | None, list[Finding]] = {each.name: each.findings for each in modules}
    for finding in found:
        by_name.get(finding.module, others).append(finding)
