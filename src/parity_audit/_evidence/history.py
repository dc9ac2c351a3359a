"""The commits that lead up to a view of a project, and how its files went from one to another."""

import os
from collections.abc import Iterator
from functools import cached_property, lru_cache, partial
from pathlib import Path
from typing import NamedTuple

from parity_audit._core.errors import ParityAuditError, refusal
from parity_audit._core.files import read_if_present
from parity_audit._core.view import View
from parity_audit._evidence.git import Repository
from parity_audit._evidence.git_view import GitView

# `git merge` names what it merges in such variables, and writes MERGE_HEAD only after its hook.
_MERGED_COMMIT_VARIABLE = "GITHEAD_"


class Step(NamedTuple):
    """One commit, or the change that is not yet committed."""

    view: View
    parents: list[GitView]


def find_commit(repository: Repository, ref: str) -> str | None:
    """The commit that `ref` names, or None for HEAD before the first commit."""
    question = ("rev-parse", "--verify", "--quiet", "--end-of-options", f"{ref}^{{commit}}")
    commit = repository.answer(*question)
    if commit or (ref == "HEAD" and repository.answer("symbolic-ref", "--quiet", "HEAD")):
        return commit
    raise _unknown(repository, ref)


def _unknown(repository: Repository, ref: str) -> ParityAuditError:
    if repository.answer("rev-parse", "--is-shallow-repository") == "true":
        return refusal(
            f'this shallow clone does not have "{ref}"',
            advice="Run `git fetch --unshallow`; in GitHub Actions, check out with fetch-depth: 0.",
        )
    return refusal(
        f'git knows no commit "{ref}"',
        advice="Check the spelling, or run `git fetch` and name it like origin/main.",
    )


class History:
    def __init__(self, view: View, path: Path) -> None:
        """The history of the repository that holds `path`."""
        self.view = view
        self.commit = None
        if isinstance(view, GitView) and view.is_inside(path):
            self.repository = view.repository
            self.commit = view.commit
        else:
            self.repository = Repository(path.resolve().parent)
        self.at = lru_cache(maxsize=4)(partial(GitView, self.repository))
        """The view of a commit. A walk through history asks for each one twice in a row."""

    @cached_property
    def tips(self) -> list[str]:
        """The newest commits that the view builds on: several during a merge."""
        if self.commit:
            return [self.commit]
        head = find_commit(self.repository, "HEAD")
        return [head, *self._being_merged()] if head else []

    def _being_merged(self) -> list[str]:
        written = read_if_present(self.repository.git_folder / "MERGE_HEAD")
        if written:
            return written.decode().split()
        names = [name for name in os.environ if name.startswith(_MERGED_COMMIT_VARIABLE)]
        commits = [name.removeprefix(_MERGED_COMMIT_VARIABLE).lower() for name in names]
        return [each for each in commits if self.repository.answer("cat-file", "-t", each)]

    def base(self, ref: str) -> str | None:
        """Where this line of work left `ref`. None before the first commit."""
        if ref == "HEAD" and not self.commit:
            return self.tips[0] if self.tips else None
        commit = find_commit(self.repository, ref)
        if commit is None or not self.tips:
            return commit
        # A shallow clone may hold both commits, and nothing that joins them.
        return self.repository.answer("merge-base", commit, *self.tips) or commit

    def steps(self, base: str) -> Iterator[Step]:
        """What happened since `base`, newest first."""
        if not self.commit:
            yield Step(self.view, [self.at(tip) for tip in self.tips])
        listing = self.repository.output("rev-list", "--parents", *self.tips, f"^{base}", "--")
        for line in listing.decode().splitlines():
            commit, *parents = line.split()
            yield Step(self.at(commit), [self.at(parent) for parent in parents])


def renames(old: GitView, new: View) -> dict[Path, Path]:
    """The files that git takes to have moved since a commit, and where they went."""
    compared = [str(old.commit)]
    if isinstance(new, GitView):
        compared.append(new.commit or "--cached")
    command = ("diff", "-z", "--name-status", "--find-renames", "--diff-filter=R", "--no-relative")
    records = old.repository.records(*command, "--no-ext-diff", *compared, "--")
    top = old.repository.top
    moves = zip(records[1::3], records[2::3], strict=True)
    return {top / source: top / target for source, target in moves}
