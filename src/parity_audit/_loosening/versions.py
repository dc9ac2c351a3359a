"""Two versions of a project, and which file of the one is which of the other."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from parity_audit._core.errors import ParityAuditError
from parity_audit._core.findings import Finding
from parity_audit._core.system import path_from
from parity_audit._evidence.git_view import GitView
from parity_audit._evidence.history import renames
from parity_audit._evidence.lock import matching_files
from parity_audit._evidence.lock_file import entry_in
from parity_audit._registry.discover import SUFFIXES, find_registry, open_registry
from parity_audit._registry.load import normalised
from parity_audit._registry.model import Registry


@dataclass(frozen=True, eq=False)
class Versions:
    """Each registry sees its own files through its view."""

    old: Registry
    new: Registry
    commit: GitView
    """The old registry's view."""
    unread: list[str] = field(default_factory=list)
    """Gathers the old evidence that cannot be read."""
    obstacles: list[Finding] = field(default_factory=list)
    """Gathers the new files that cannot be read."""

    @cached_property
    def former_names(self) -> dict[str, str]:
        """For each module that is not new. One that was renamed is known by its results."""
        old, new = self.old.modules, self.new.modules
        names = {name: name for name in new if name in old}
        added = [name for name in new if name not in old]
        removed = [name for name in old if name not in new]
        if added and removed:
            by_results = {_digest(self.old, name): name for name in removed}
            for name in added:
                digest = _digest(self.new, name)
                if digest and digest in by_results:
                    names[name] = by_results.pop(digest)
        return names

    def same_claims(self, name: str) -> bool:
        """Whether a module is written as it was, which saves comparing its rules."""
        old, new = self._as_written
        return old.get(name) == new[name]

    @cached_property
    def _as_written(self) -> tuple[dict[str, object], dict[str, object]]:
        return _modules_as_written(self.old), _modules_as_written(self.new)

    def same_place(self, old_path: Path, new_path: Path) -> bool:
        """Whether it stayed where it was, or moved together with the registry."""
        if normalised(old_path) == normalised(new_path):
            return True
        old_folder, new_folder = self.old.path.parent, self.new.path.parent
        return path_from(old_folder, old_path) == path_from(new_folder, new_path)

    def matches_now(self, old_pattern: str) -> set[Path]:
        """The files that an old pattern covered, where they are now, and those it would cover."""
        covered = matching_files(self.old.root, old_pattern, self.old.view)
        successors = {path for path in map(self.successor, covered) if path}
        return successors | matching_files(self.old.root, old_pattern, self.new.view)

    def unchanged(self, old_path: Path, new_path: Path) -> bool:
        """Whether git knows the files to be the same, or both are absent. Neither is read."""
        if self.commit.agrees(old_path, self.new.view, new_path):
            return True
        return not self.commit.is_file(old_path) and not self.new.view.exists(new_path)

    def successor(self, old_path: Path) -> Path | None:
        """Where a file of the old version is now. None if it was deleted."""
        with_the_root = normalised(self.new.root / path_from(self.old.root, old_path))
        for path in (old_path, with_the_root):
            if self.new.view.is_file(path):
                return path
        return self._renames.get(old_path.resolve())

    @cached_property
    def _renames(self) -> dict[Path, Path]:
        return renames(self.commit, self.new.view)


def _modules_as_written(registry: Registry) -> dict[str, object]:
    """Each one's table, with the budgets that a `budgets_from` dict may add to it."""
    written = registry.document.data.get("modules") or {}
    tables = {name.strip(): table for name, table in written.items()}
    return {
        name: (tables.get(name), [(b.metric, b.value, b.frozen) for b in module.budgets])
        for name, module in registry.modules.items()
    }


def _digest(registry: Registry, module: str) -> str | None:
    results = registry.subject.file(module)
    if not registry.view.is_file(registry.root / results):
        return None
    return entry_in(registry.view, registry.root, results).sha256


def registry_at(commit: GitView, later: Registry) -> Registry | None:
    """What a registry was at a commit, wherever it stood then. None if it is new."""
    if all(commit.agrees(path, later.view, path) for path in later.source_files):
        return replace(later, view=commit)
    if commit.is_file(later.path):
        return open_registry(later.path, commit)
    return _replaced_registry(commit, later) or _moved_registry(commit, later)


def _replaced_registry(commit: GitView, later: Registry) -> Registry | None:
    """The one that a command in the same folder found then, such as the TOML of today's YAML."""
    then = find_registry(later.root, commit)
    if then is None or not commit.is_file(then):
        return None
    if later.view.exists(then) and find_registry(later.root, later.view) != later.path:
        return None
    earlier = open_registry(then, commit)
    return earlier if earlier.root == later.root else None


def _moved_registry(commit: GitView, later: Registry) -> Registry | None:
    """Git follows only a move that is staged and little edited, so this looks for itself."""
    from difflib import SequenceMatcher

    paths = (commit.repository.top / name for name in commit.stored if name.endswith(SUFFIXES))
    gone = [_valid_registry(path, commit) for path in paths if not later.view.exists(path)]
    related = [each for each in gone if each and _claimants(each) & _claimants(later)]

    def likeness(earlier: Registry) -> tuple[int, float]:
        common = _claimants(earlier) & _claimants(later)
        return len(common), SequenceMatcher(None, str(earlier.path), str(later.path)).ratio()

    return max(related, key=likeness, default=None)


def _valid_registry(path: Path, commit: GitView) -> Registry | None:
    try:
        return open_registry(path, commit)
    except ParityAuditError:
        return None


def _claimants(registry: Registry) -> set[str]:
    """The names of all that makes claims in a registry."""
    sections = {"[pipeline]": registry.pipeline, "[tests]": registry.tests}
    return {*registry.modules, *(name for name, section in sections.items() if section)}
