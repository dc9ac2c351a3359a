"""Which versions of a project an audit judges, and what it says about that choice."""

from pathlib import Path
from typing import NamedTuple

from parity_audit._commands.audit_result import Audit
from parity_audit._core.errors import refusal
from parity_audit._core.files import shown
from parity_audit._core.view import WORKING_TREE, View
from parity_audit._core.words import listed
from parity_audit._evidence.git_view import GitView
from parity_audit._evidence.history import History
from parity_audit._evidence.hook import Change, pending_changes
from parity_audit._registry.discover import find_registry


class Candidate(NamedTuple):
    view: View
    against: str | None

    def remarks(self, audit: Audit) -> list[str]:
        remarks = []
        if audit.exit_code and isinstance(self.view, GitView):
            remarks.append(_what_was_judged(self.view))
        check = audit.against
        if not isinstance(check, str):
            for what in check.unread:
                remarks.append(f"{what} cannot be read at {check.ref}, so a loss would not show")
        elif self.against is not None:
            remarks.append(f"loosening is not checked: {check}")
        return remarks


def _what_was_judged(view: GitView) -> str:
    if view.commit:
        return f"this audit is of commit {view.commit[:7]}, whatever the working tree holds"
    if not view.unlike_disk:
        return "this audit is of what is staged"
    names = sorted(map(shown, view.unlike_disk))
    unstaged = listed(names, most=5)
    return f"this audit is of what is staged. You may still need to `git add` {unstaged}"


def candidates_to_audit(
    registry: Path | None, against: str | None, *, as_hook: bool
) -> list[Candidate]:
    """A ref that the user names replaces the hook's own."""
    if not as_hook:
        return [Candidate(WORKING_TREE, against)]
    changes = [change for change in pending_changes() if _has_registry(change, registry)]
    return [Candidate(each.view, each.since if against is None else against) for each in changes]


def _has_registry(change: Change, named: Path | None) -> bool:
    """False for a pushed branch that never had one, such as a branch of web pages."""
    view = change.view
    on_disk = None if _registry_in(view, named) else _registry_in(WORKING_TREE, named)
    if on_disk is None or not isinstance(view, GitView):
        return True
    if not view.commit:
        raise refusal("is not staged", shown(on_disk), advice="Add it with `git add`.")
    history = History(view, on_disk)
    base = history.base(change.since) if change.since else None
    if base and _registry_in(history.at(base), named):
        advice = "If that is intended, skip the hook once with `git push --no-verify`."
        raise refusal("is deleted by the pushed commits", shown(on_disk), advice=advice)
    return False


def _registry_in(view: View, named: Path | None) -> Path | None:
    path = named or find_registry(Path.cwd(), view)
    return path if path and view.exists(path) else None
