"""Which files the lock covers, and how they differ from it now."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from parity_audit._core.errors import Problem
from parity_audit._core.files import STAGING_SUFFIX, shown
from parity_audit._core.findings import Finding
from parity_audit._core.system import path_from
from parity_audit._core.view import WORKING_TREE, View
from parity_audit._evidence.lock_file import Entry, Lock, aggregate, entry_in, entry_of
from parity_audit._evidence.results import unregistered
from parity_audit._read.file_names import is_owner_file
from parity_audit._registry.load import normalised
from parity_audit._registry.model import Registry

_BINARY_SUFFIXES = {".dta", ".parquet", ".xlsx", ".rds", ".rdata", ".npy", ".npz", ".gz", ".zip"}


def matching_files(root: Path, pattern: str, view: View = WORKING_TREE) -> set[Path]:
    """The files that a pattern names; a folder stands for everything in it."""
    named = root / pattern
    if view.is_dir(named):
        found = [named / name for name in view.glob(named, "**")]
    else:
        # A file's own name may hold characters that are special in a pattern.
        found = [named, *(root / name for name in view.glob(root, pattern))]
    return {normalised(path) for path in found if view.is_file(path) and not _is_litter(path)}


def _is_litter(path: Path) -> bool:
    return "__pycache__" in path.parts or path.suffix == STAGING_SUFFIX or is_owner_file(path.name)


class Covered(NamedTuple):
    paths: list[str]
    """What the lock should list, from the registry's root."""
    unmatched: list[Problem]
    """The patterns that match nothing."""


def covered_files(registry: Registry, left_out: frozenset[Path] = frozenset()) -> Covered:
    """`left_out` are files on disk that count as present, although the view lacks them."""
    root, view = registry.root, registry.view
    sides = registry.sides.values()
    results = [root / side.file(name) for side in sides for name in registry.modules]
    files = {path for path in (*results, registry.baseline_file) if view.is_file(path)}
    files.update(path for _, path in unregistered(registry))
    unmatched = []
    for pattern in registry.lock_include:
        matched = matching_files(root, pattern, view) - {registry.lock_file}
        if left_out:
            matched |= matching_files(root, pattern) & left_out
        files |= matched
        if not matched:
            place = registry.document.place(("lock", "include"))
            advice = f"Patterns start at {shown(root)}; mend or remove it."
            unmatched.append(Problem(f'the pattern "{pattern}" matches no file', *place, advice))
    return Covered(sorted({path_from(root, path) for path in files}), unmatched)


@dataclass
class LockCheck:
    """How the files differ from a lock."""

    file: str
    files: int
    aggregate_matches: bool
    new: list[str]
    unmatched: list[Problem]
    left_out: list[str]
    """Files that git ignores, which were checked on disk."""
    changed: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)
    line_ends_only: list[str] = field(default_factory=list)

    def findings(self) -> Iterator[Finding]:
        for code, paths, words in (
            ("lock_changed", self.changed, "has changed since it was locked"),
            ("lock_missing", self.missing, "is locked and missing"),
            ("lock_new", self.new, "is new, and not in the lock"),
        ):
            yield from (Finding(code, "error", None, f"{path} {words}") for path in paths)
        if not self.aggregate_matches:
            message = f"{self.file} was edited: aggregate_sha256 does not fit its list of files"
            yield Finding("lock_edited", "error", None, message)
        for problem in self.unmatched:
            # A pattern emptied by deleting its files is a finding about those files.
            yield Finding("no_match", "error", None, str(problem), blocks=not self.missing)

    @property
    def holds(self) -> bool:
        return not any(self.findings())

    @property
    def remarks(self) -> list[str]:
        return [
            *(f"{path} differs from the lock in line ends only" for path in self.line_ends_only),
            *(f"{path} is locked but ignored by git, so no clone has it" for path in self.left_out),
        ]


def check_lock(registry: Registry, lock: Lock) -> LockCheck:
    root, view = registry.root, registry.view
    locked = {entry.path for entry in lock.entries}
    absent = {normalised(root / path): path for path in locked if not view.is_file(root / path)}
    # Restricted or very large data is often locked, and never committed.
    left_out = frozenset(view.left_out(list(absent)) if absent else ())
    covered = covered_files(registry, left_out)
    check = LockCheck(
        file=shown(registry.lock_file),
        files=len(lock.entries),
        aggregate_matches=lock.document["aggregate_sha256"] == aggregate(lock.entries),
        new=[path for path in covered.paths if path not in locked],
        unmatched=covered.unmatched,
        left_out=sorted(absent[file] for file in left_out),
    )
    views = dict.fromkeys(check.left_out, WORKING_TREE)
    for entry in lock.entries:
        _check_entry(check, entry, root, views.get(entry.path, view))
    return check


def _check_entry(check: LockCheck, entry: Entry, root: Path, view: View) -> None:
    if not view.is_file(root / entry.path):
        check.missing.append(entry.path)
        return
    now = entry_in(view, root, entry.path)
    if now == entry:
        return
    if now.bytes != entry.bytes and _same_but_for_line_ends(entry, root / entry.path, view):
        check.line_ends_only.append(entry.path)
    else:
        check.changed.append(entry.path)


def _same_but_for_line_ends(entry: Entry, path: Path, view: View) -> bool:
    if path.suffix.lower() in _BINARY_SUFFIXES:
        return False
    data = view.read(path)
    if b"\0" in data:
        return False
    unix = data.replace(b"\r\n", b"\n")
    windows = unix.replace(b"\n", b"\r\n")
    return entry in (entry_of(entry.path, unix), entry_of(entry.path, windows))
