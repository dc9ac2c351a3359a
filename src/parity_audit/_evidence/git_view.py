"""A project as git's index or a commit holds it, under the paths of the working tree."""

import os
import weakref
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from parity_audit._core.errors import refusal
from parity_audit._core.files import shown
from parity_audit._core.system import remove_tree
from parity_audit._core.view import WORKING_TREE, View
from parity_audit._evidence.git import LINK, SUBMODULE, Repository, Stored
from parity_audit._evidence.view_glob import glob_in

_MOST_LINKS = 40


class _Elsewhere(NamedTuple):
    """A path that another view answers for: it is in a submodule, or outside the repository."""

    view: View
    path: Path


class GitView(View):
    """A file is read from the working tree if it is the same there, else from a temporary copy."""

    def __init__(self, repository: Repository, commit: str | None = None) -> None:
        """Without a commit, the view is of the index."""
        self.repository = repository
        self.commit = commit
        self.stored = repository.files_at(commit) if commit else repository.index.staged
        self.unlike_disk: set[Path] = set()
        """The files that were asked for, and that the working tree has in another version."""
        self._prefix = os.path.join(repository.top, "")  # noqa: PTH118
        self._submodules: dict[str, GitView | None] = {}
        self._located: dict[str, str | _Elsewhere] = {}

    def exists(self, path: Path) -> bool:
        found = self._locate(path)
        if isinstance(found, _Elsewhere):
            return found.view.exists(found.path) or self._is_link(path)
        if found in self.stored or found in self._folders or self._is_link(path):
            return True
        if WORKING_TREE.exists(path):
            self.unlike_disk.add(path)
        return False

    def is_file(self, path: Path) -> bool:
        found = self._locate(path)
        if isinstance(found, _Elsewhere):
            return found.view.is_file(found.path)
        return self._regular_file(found) is not None

    def is_dir(self, path: Path) -> bool:
        found = self._locate(path)
        if isinstance(found, _Elsewhere):
            return found.view.is_dir(found.path)
        return found in self._folders

    def file(self, path: Path) -> Path:
        found = self._locate(path)
        if isinstance(found, _Elsewhere):
            return found.view.file(found.path)
        stored = self._regular_file(found)
        if stored is None and self.commit:
            raise refusal(f"is no file in commit {self.commit[:7]}", shown(path))
        if stored is None:
            raise refusal("is not staged", shown(path), advice="Add it with `git add`.")
        if not self._is_on_disk(found):
            self.unlike_disk.add(path)
        elif self._name(path) == found:
            return path
        return self._copy(found, path.name)

    def is_inside(self, path: Path) -> bool:
        return (self._name(path) or self._name_by_another_way(path)) is not None

    def agrees(self, path: Path, other: View, other_path: Path) -> bool:
        """Whether a file is known to be the same as one of another view, with neither read."""
        found = self._locate(path)
        if isinstance(found, _Elsewhere):
            both = self.is_file(path) and other.is_file(other_path)
            return both and self.file(path) == other.file(other_path)
        ours = self._regular_file(found)
        if isinstance(other, GitView):
            theirs = other.stored.get(other._name(other_path) or "")
        else:
            theirs = self.repository.index.on_disk.get(self._name(other_path) or "")
        return ours is not None and ours == theirs

    def names_in(self, folder: Path) -> list[str]:
        found = self._locate(folder)
        if isinstance(found, _Elsewhere):
            return found.view.names_in(found.path)
        return sorted(self._folders.get(found, ()))

    def glob(self, root: Path, pattern: str) -> list[str]:
        return glob_in(self, root, pattern)

    def left_out(self, paths: Sequence[Path]) -> list[Path]:
        located = {self._locate(path): path for path in paths if path.is_file()}
        names = [found for found in located if isinstance(found, str)]
        ignored = [located[name] for name in self.repository.ignored(names)]
        self.unlike_disk |= set(located.values()) - set(ignored)
        return ignored

    def _name(self, path: Path) -> str | None:
        """The name that git would give a path, links aside. None if it is outside."""
        text = os.path.abspath(path) + os.sep  # noqa: PTH100
        if not text.startswith(self._prefix):
            return None
        return text[len(self._prefix) : -1].replace(os.sep, "/")

    def _name_by_another_way(self, path: Path) -> str | None:
        """For a path that enters the repository through a link, or in another letter case."""
        real = Path(os.path.realpath(path))
        for folder in real.parents:
            if WORKING_TREE.is_dir(folder) and folder.samefile(self.repository.top):
                return real.relative_to(folder).as_posix()
        return None

    def _locate(self, path: Path) -> str | _Elsewhere:
        """A hook asks several times about each file."""
        text = os.fspath(path)
        if text not in self._located:
            self._located[text] = self._follow(path, links=0)
        return self._located[text]

    def _follow(self, path: Path, links: int) -> str | _Elsewhere:
        """The name that a path leads to, past the links that this view holds."""
        name = self._name(path)
        if name is None:
            name = self._name_by_another_way(path)
        # git-annex links to files that it keeps in .git.
        if name is None or name.startswith(".git/"):
            return _Elsewhere(WORKING_TREE, path)
        holder = name
        while holder and holder not in self.stored:
            holder = holder.rpartition("/")[0]
        if not holder:
            return name
        stored = self.stored[holder]
        if stored.mode == LINK and links < _MOST_LINKS:
            target = os.fsdecode(self.repository.blob(holder, stored.oid))
            beside = (self.repository.top / holder).parent
            return self._follow(beside / (target + name[len(holder) :]), links + 1)
        if stored.mode == SUBMODULE:
            submodule = self._submodule(holder)
            return _Elsewhere(submodule, self.repository.top / name) if submodule else name
        return name

    def _regular_file(self, name: str) -> Stored | None:
        stored = self.stored.get(name)
        return stored if stored and stored.mode not in (LINK, SUBMODULE) else None

    def _is_link(self, path: Path) -> bool:
        stored = self.stored.get(self._name(path) or "")
        return stored is not None and stored.mode == LINK

    def _submodule(self, name: str) -> "GitView | None":
        """At the commit that this view records for it. None if it is not checked out."""
        if name not in self._submodules:
            folder = self.repository.top / name
            self._submodules[name] = None
            if (folder / ".git").exists():
                self._submodules[name] = GitView(Repository(folder), self.stored[name].oid)
        return self._submodules[name]

    @cached_property
    def _folders(self) -> dict[str, set[str]]:
        folders: dict[str, set[str]] = {"": set()}
        for name in self.stored:
            while name:
                name, _, child = name.rpartition("/")
                known = name in folders
                folders.setdefault(name, set()).add(child)
                if known:
                    break
        return folders

    def _is_on_disk(self, name: str) -> bool:
        return self.repository.index.on_disk.get(name) == self.stored[name]

    def _copy(self, name: str, file_name: str) -> Path:
        oid = self.stored[name].oid
        copy = self._scratch / oid / file_name
        if not copy.exists():
            copy.parent.mkdir(exist_ok=True)
            copy.write_bytes(self._content(name, oid))
        return copy

    def _content(self, name: str, oid: str) -> bytes:
        if self._is_on_disk(name):
            return WORKING_TREE.read(self.repository.top / name)
        return self.repository.checked_out(name, oid, converted=name in self._converted)

    @cached_property
    def _converted(self) -> set[str]:
        return self.repository.converted(each for each in self.stored if not self._is_on_disk(each))

    @cached_property
    def _scratch(self) -> Path:
        import tempfile

        folder = Path(tempfile.mkdtemp(prefix="parity-audit-"))
        weakref.finalize(self, remove_tree, folder)
        return folder
