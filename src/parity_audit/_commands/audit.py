"""The audit: every claim of a registry against the committed results."""

from collections.abc import Iterator, Sequence

from parity_audit._budgets.module import JudgedModule, judge_module
from parity_audit._commands.audit_result import Audit
from parity_audit._core.errors import ParityAuditError, refusal
from parity_audit._core.files import shown
from parity_audit._core.findings import Finding
from parity_audit._core.progress import Progress, silently
from parity_audit._evidence.git import staged_deletions
from parity_audit._evidence.lock import LockCheck, check_lock, read_lock
from parity_audit._evidence.results import gather, unregistered_findings
from parity_audit._explain import add_hints
from parity_audit._loosening import check_loosening
from parity_audit._loosening.record import LooseningCheck
from parity_audit._registry.model import Module, Registry


def run_audit(
    registry: Registry,
    names: Sequence[str] = (),
    *,
    strict: bool = False,
    against: str | None = None,
    committing: bool = False,
    progress: Progress = silently,
) -> Audit:
    """`committing` also looks at git's index, as a hook must."""
    if not registry.modules and against is None and not registry.lock_file.exists():
        raise refusal(
            "has a pipeline and no modules, so there are no budgets to audit",
            registry.label,
            advice="Check the pipeline with `parity-audit verify-repro --baseline`.",
        )
    selected = registry.select(list(names))
    modules = [audit_module(registry, module) for module in progress(selected, "Auditing")]
    for judged in modules:
        add_hints(judged)
    findings = [] if names else list(unregistered_findings(registry))
    lock: LockCheck | str = f"there is no {shown(registry.lock_file)}"
    if registry.lock_file.exists():
        try:
            lock = check_lock(registry, read_lock(registry.lock_file))
            findings += lock.findings()
        except ParityAuditError as error:
            lock = "the lock could not be verified"
            findings += [Finding.blocked_by("unreadable", None, p) for p in error.problems]
    loosening: LooseningCheck | str = "no commit was named with --against"
    if against is not None:
        loosening = check_loosening(registry, modules, against)
        _attach([] if isinstance(loosening, str) else loosening.findings(), modules, findings)
    if committing:
        findings += _deleted_from_index(registry)
    return Audit(registry, modules, findings, lock, loosening, strict)


def audit_module(registry: Registry, module: Module) -> JudgedModule:
    evidence = gather(registry, module)
    return judge_module(
        module, evidence.pairs, registry.policy, evidence.lost, evidence.absent_sides
    )


def _attach(found: list[Finding], modules: list[JudgedModule], others: list[Finding]) -> None:
    """An error about a module must reach that module's verdict."""
    by_name: dict[str | None, list[Finding]] = {each.name: each.findings for each in modules}
    for finding in found:
        by_name.get(finding.module, others).append(finding)


def _deleted_from_index(registry: Registry) -> Iterator[Finding]:
    """`git rm --cached` leaves a file for the audit to read, and takes it out of the commit."""
    if not (deleted := {path for path in staged_deletions() if path.exists()}):
        return
    needed = [registry.path, registry.lock_file]
    needed += [registry.root / s.file(m) for s in registry.sides.values() for m in registry.modules]
    if registry.lock_file.exists():
        needed += [registry.root / entry.path for entry in read_lock(registry.lock_file).entries]
    for path in sorted(deleted & {path.resolve() for path in needed}):
        message = f"this commit deletes {shown(path)}, which the audit needs. `git add` it again."
        yield Finding("file_missing", "error", None, message)
