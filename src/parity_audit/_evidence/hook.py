"""What a git hook is to judge: the index at a commit, and the pushed commits at a push."""

import os
import re
import sys
import threading
from pathlib import Path
from typing import NamedTuple

from parity_audit._core.view import WORKING_TREE, View
from parity_audit._evidence.git import Repository
from parity_audit._evidence.git_view import GitView
from parity_audit._evidence.history import find_commit

# What git tells a pre-push hook, such as `refs/heads/fix 1a2b… refs/heads/fix 0000…`
_PUSH_LINE = re.compile(
    r"^(?P<name>.+) (?P<local>[0-9a-f]{40,64}) \S+ (?P<remote>[0-9a-f]{40,64})$", re.MULTILINE
)
_PATIENCE_SECONDS = 0.5


class Change(NamedTuple):
    """A version of the project that the hook may let through, and the commit before it."""

    view: View
    since: str | None
    """None where a whole history is pushed."""


def pending_changes() -> list[Change]:
    """Empty if a push only deletes branches, or sends nothing new."""
    start = os.environ.get("PRE_COMMIT_FROM_REF")
    # pre-commit gives only the branch when its whole history is pushed.
    pushed = os.environ.get("PRE_COMMIT_TO_REF") or os.environ.get("PRE_COMMIT_LOCAL_BRANCH")
    if pushed:
        return [_commit(Repository(Path.cwd()), pushed, start or None)]
    pushes = list(_PUSH_LINE.finditer(_hook_input()))
    if pushes:
        return _pushed(Repository(Path.cwd()), pushes)
    if "GIT_INDEX_FILE" in os.environ:
        return [Change(GitView(Repository(Path.cwd())), start or "HEAD")]
    return [Change(WORKING_TREE, start or "HEAD")]


def _commit(repository: Repository, ref: str, since: str | None) -> Change:
    commit = find_commit(repository, ref) or ref
    return Change(GitView(repository, commit), since)


def _pushed(repository: Repository, pushes: list[re.Match[str]]) -> list[Change]:
    def is_commit(name: str) -> bool:
        return repository.answer("cat-file", "-e", f"{name}^{{commit}}") is not None

    found = []
    for push in pushes:
        if not is_commit(push["local"]):  # a deletion, or a tag on something else
            continue
        if is_commit(push["remote"]):
            found.append(_commit(repository, push["local"], push["remote"]))
            continue
        # A new branch starts at the newest commit that a remote has; git marks those with "-".
        listing = repository.output("rev-list", "--boundary", push["local"], "--not", "--remotes")
        commits = listing.decode().split()
        published = [commit[1:] for commit in commits if commit.startswith("-")]
        if published:
            start = repository.answer("merge-base", push["local"], *published)
            found.append(_commit(repository, push["local"], start))
        elif commits:
            found.append(_commit(repository, push["local"], None))
    return found


def _hook_input() -> str:
    """What git wrote to this process. Under `git rebase --exec` the input may never end."""
    started_by_git = "GIT_EXEC_PATH" in os.environ and "PRE_COMMIT" not in os.environ
    if not started_by_git or sys.stdin is None or sys.stdin.isatty():
        return ""
    chunks: list[bytes] = []

    def read() -> None:
        chunks.extend(iter(lambda: os.read(0, 1 << 16), b""))

    reader = threading.Thread(target=read, daemon=True)
    reader.start()
    reader.join(_PATIENCE_SECONDS)
    return os.fsdecode(b"".join(chunks))
