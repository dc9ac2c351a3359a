"""Applying the rule: from an audit to the exact bytes that would change."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from parity_audit._budgets.budget import JudgedBudget
from parity_audit._commands.audit import audit_selected_tests
from parity_audit._commands.judging import audit_modules
from parity_audit._commands.lock import refresh_entries
from parity_audit._commands.selection import select
from parity_audit._core.errors import ParityAuditError, Problem, refusal
from parity_audit._core.files import Rewrite, shown
from parity_audit._core.findings import Finding, exit_code_of
from parity_audit._core.progress import Progress, silently
from parity_audit._core.words import budget_text
from parity_audit._edit.splice import Replacement, splice
from parity_audit._evidence.lock import check_lock
from parity_audit._evidence.lock_file import read_lock
from parity_audit._registry.document import Document, KeyPath
from parity_audit._registry.load import load_budgets_dict, parse_document
from parity_audit._registry.model import Registry

if TYPE_CHECKING:
    from parity_audit._assertions.changes import AssertionChange, AssertionPlan


@dataclass(frozen=True)
class Change:
    judged: JudgedBudget
    new: float


@dataclass(frozen=True)
class Tightening:
    changes: list[Change]
    rewrites: list[Rewrite]
    obstacles: list[Finding]
    """A stale lock, the evidence that some modules lack, or test files that do not parse."""
    refused: bool = False
    names: Sequence[str] = ()
    over: int = 0
    """How many budgets are exceeded, and so left as they are."""
    in_tests: "AssertionPlan | None" = None
    at_call: bool = False

    @property
    def test_changes(self) -> list["AssertionChange"]:
        return self.in_tests.changes if self.in_tests else []

    def exit_code(self, *, check: bool) -> int:
        return exit_code_of(self.obstacles) or int(check and bool(self.rewrites))


def plan_tightening(
    registry: Registry,
    names: Sequence[str] = (),
    progress: Progress = silently,
    *,
    at_call: bool = False,
) -> Tightening:
    selection = select(registry, names)
    lock = read_lock(registry.lock_file) if registry.lock_file.exists() else None
    stale = list(check_lock(registry, lock).findings()) if lock else []
    if stale:
        return Tightening([], [], stale, refused=True)
    modules = audit_modules(registry, selection.modules, progress)
    budgets = [budget for module in modules for budget in module.budgets]
    changes = [Change(each, each.proposed) for each in budgets if each.proposed is not None]
    rewrites = [
        splice(document, replacements, partial(_reparse, registry, document))
        for document, replacements in _replacements(changes).items()
    ]
    obstacles = [finding for module in modules for finding in module.obstacles]
    tests = audit_selected_tests(registry, selection, progress)
    in_tests = None
    if not isinstance(tests, str):
        from parity_audit._assertions.changes import plan_changes
        from parity_audit._edit.assertions import rewrite_tests

        in_tests = plan_changes(tests, registry.policy, at_call=at_call)
        rewrites += rewrite_tests(in_tests.changes, tests.suite)
        obstacles += tests.obstacles
        _refuse_two_rewrites_of_one_file(rewrites)
    if lock:
        rewrites += refresh_entries(registry, lock, rewrites)
    over = sum(budget.status == "over" for budget in budgets)
    return Tightening(
        changes, rewrites, obstacles, names=names, over=over, in_tests=in_tests, at_call=at_call
    )


def _refuse_two_rewrites_of_one_file(rewrites: Sequence[Rewrite]) -> None:
    """As when `budgets_from` names a test file: the second would undo the first."""
    counts = Counter(rewrite.path.resolve() for rewrite in rewrites)
    for path, count in counts.items():
        if count > 1:
            advice = "Run `tighten` on its modules or on one of its paths first, then on the rest."
            raise refusal(
                "would be edited twice, so nothing was changed", shown(path), advice=advice
            )


def _replacements(changes: Sequence[Change]) -> dict[Document, dict[KeyPath, Replacement]]:
    by_document: dict[Document, dict[KeyPath, Replacement]] = {}
    problems = []
    for change in changes:
        judged, text = change.judged, budget_text(change.new)
        assert judged.budget.origin, "a module's budgets are all written down"
        document, path = judged.budget.origin
        by_document.setdefault(document, {})[path] = Replacement(text, change.new)
        obstacle = document.spans[path].obstacle
        if obstacle:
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
