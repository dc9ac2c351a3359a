"""Applying the rule: from an audit to the exact bytes that would change."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from parity_audit._budgets.budget import JudgedBudget
from parity_audit._commands.audit import audit_module
from parity_audit._commands.lock import refresh_entries
from parity_audit._core.errors import ParityAuditError, Problem
from parity_audit._core.files import Rewrite
from parity_audit._core.findings import Finding, exit_code_of
from parity_audit._core.progress import Progress, silently
from parity_audit._core.words import budget_text
from parity_audit._edit.splice import Replacement, splice
from parity_audit._evidence.lock import check_lock, read_lock
from parity_audit._registry.document import Document, KeyPath
from parity_audit._registry.load import load_budgets_dict, parse_document
from parity_audit._registry.model import Registry


@dataclass(frozen=True)
class Change:
    judged: JudgedBudget
    new: float


@dataclass(frozen=True)
class Tightening:
    changes: list[Change]
    rewrites: list[Rewrite]
    obstacles: list[Finding]
    """A stale lock, or the evidence that some modules lack."""
    refused: bool = False
    names: Sequence[str] = ()
    over: int = 0
    """How many budgets are exceeded, and so left as they are."""

    def exit_code(self, *, check: bool) -> int:
        return exit_code_of(self.obstacles) or int(check and bool(self.changes))


def plan_tightening(
    registry: Registry, names: Sequence[str] = (), progress: Progress = silently
) -> Tightening:
    selected = registry.select(list(names))
    lock = read_lock(registry.lock_file) if registry.lock_file.exists() else None
    if lock and (stale := list(check_lock(registry, lock).findings())):
        return Tightening([], [], stale, refused=True)
    modules = [audit_module(registry, module) for module in progress(selected, "Auditing")]
    budgets = [budget for module in modules for budget in module.budgets]
    changes = [Change(each, each.proposed) for each in budgets if each.proposed is not None]
    rewrites = [
        splice(document, replacements, partial(_reparse, registry, document))
        for document, replacements in _replacements(changes).items()
    ]
    if lock:
        rewrites += refresh_entries(registry, lock, rewrites)
    obstacles = [finding for module in modules for finding in module.obstacles]
    over = sum(budget.status == "over" for budget in budgets)
    return Tightening(changes, rewrites, obstacles, names=names, over=over)


def _replacements(changes: Sequence[Change]) -> dict[Document, dict[KeyPath, Replacement]]:
    by_document: dict[Document, dict[KeyPath, Replacement]] = {}
    problems = []
    for change in changes:
        judged, text = change.judged, budget_text(change.new)
        assert judged.budget.origin, "a module's budgets are all written down"
        document, path = judged.budget.origin
        by_document.setdefault(document, {})[path] = Replacement(text, change.new)
        if obstacle := document.spans[path].obstacle:
            cause = f"{judged.module} {judged.label} cannot be set to {text}: {obstacle}"
            advice = "Nothing was changed. Write it as a plain number of its own, or freeze it."
            problems.append(Problem(cause, *document.place(path), advice))
    if problems:
        raise ParityAuditError(*problems)
    return by_document


def _reparse(registry: Registry, document: Document, raw: bytes) -> Document:
    if document is registry.document or not registry.budgets_from:
        return parse_document(registry.path, raw)
    return load_budgets_dict(registry.root, registry.budgets_from, lambda _: raw)
