"""The lock: which files it covers, what it records, and how they differ from it now."""

import glob
import hashlib
import json
import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from parity_audit._core.errors import ParityAuditError, Problem, refusal
from parity_audit._core.files import STAGING_SUFFIX, read_bytes, shown
from parity_audit._core.findings import Finding
from parity_audit._core.jsonable import Json
from parity_audit._evidence.results import unregistered
from parity_audit._registry.load import normalised
from parity_audit._registry.model import Registry

LOCK_VERSION = 1
_BINARY_SUFFIXES = {".dta", ".parquet", ".xlsx", ".rds", ".rdata", ".npy", ".npz", ".gz", ".zip"}


class Entry(NamedTuple):
    path: str
    bytes: int
    sha256: str


def entry_of(path: str, data: bytes) -> Entry:
    return Entry(path, len(data), hashlib.sha256(data).hexdigest())


def entry_on_disk(root: Path, path: str) -> Entry:
    try:
        with (root / path).open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
            return Entry(path, file.tell(), digest)
    except OSError as error:
        cause = f"cannot be read: {error.strerror}"
        raise refusal(cause, shown(root / path), advice="Check its permissions.") from error


def aggregate(entries: Iterable[Entry]) -> str:
    lines = "".join(f"{each.path}\0{each.bytes}\0{each.sha256}\n" for each in entries)
    return hashlib.sha256(lines.encode(errors="surrogateescape")).hexdigest()


@dataclass(frozen=True)
class Lock:
    raw: bytes
    document: Json
    entries: list[Entry]


def has_conflict(raw: bytes) -> bool:
    return b"\n<<<<<<< " in b"\n" + raw


def read_lock(path: Path) -> Lock:
    return parse_lock(read_bytes(path), path)


def parse_lock(raw: bytes, path: Path) -> Lock:
    def damaged(cause: str, line: int | None = None) -> ParityAuditError:
        advice = "Restore it from git, or delete it and run `parity-audit lock`."
        return refusal(f"is not a usable lock: {cause}", shown(path), line, advice)

    if has_conflict(raw):
        advice = "Settle the other files first; `parity-audit lock` then writes it afresh."
        raise refusal("has an unresolved merge conflict", shown(path), advice=advice)
    try:
        document = json.loads(raw)
    except (ValueError, RecursionError) as error:
        raise damaged(getattr(error, "msg", "not JSON"), getattr(error, "lineno", None)) from error
    match document:
        case {"schema_version": version} if version != LOCK_VERSION:
            cause = f"has schema_version {version}, and this version reads {LOCK_VERSION}"
            raise refusal(cause, shown(path), advice="Upgrade parity-audit.")
        case {"schema_version": _, "files": list(files), "aggregate_sha256": str()}:
            entries = [entry for entry in map(_entry, files) if entry]
            if len({entry.path for entry in entries}) == len(files):
                return Lock(raw, document, entries)
            raise damaged("a file is listed twice, or lacks its path, bytes or sha256")
    raise damaged("it needs schema_version, files and aggregate_sha256")


def _entry(item: Any) -> Entry | None:
    match item:
        case {"path": str(path), "bytes": int(size), "sha256": str(digest)} if "\0" not in path:
            return Entry(path, size, digest)
    return None


def from_root(registry: Registry, path: Path) -> str:
    return Path(os.path.relpath(path, registry.root)).as_posix()


def matching_files(root: Path, pattern: str) -> set[Path]:
    """The files that a pattern names; a folder stands for everything in it."""
    # Path.glob takes neither `..` nor a trailing `**` for files on every supported Python.
    found = {root / name for name in glob.glob(pattern, root_dir=root, recursive=True)}  # noqa: PTH207
    if (root / pattern).is_dir():
        found = matching_files(root / pattern, "**")
    elif (root / pattern).is_file():
        found.add(root / pattern)
    return {
        normalised(path)
        for path in found
        if path.is_file() and "__pycache__" not in path.parts and path.suffix != STAGING_SUFFIX
    }


def covered_files(registry: Registry) -> tuple[list[str], list[Problem]]:
    """The paths that the lock should list, and the patterns that match nothing."""
    results = (
        registry.root / side.file(name)
        for side in registry.sides.values()
        for name in registry.modules
    )
    files = {path for path in (*results, registry.baseline_file) if path.is_file()}
    files.update(path for _, path in unregistered(registry))
    problems = []
    for pattern in registry.lock_include:
        matched = matching_files(registry.root, pattern) - {registry.lock_file}
        files |= matched
        if not matched:
            place = registry.document.place(("lock", "include"))
            advice = f"Patterns start at {shown(registry.root)}; mend or remove it."
            problems.append(Problem(f'the pattern "{pattern}" matches no file', *place, advice))
    return sorted({from_root(registry, path) for path in files}), problems


@dataclass
class LockCheck:
    """How the files differ from a lock."""

    file: str
    files: int
    changed: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)
    new: list[str] = field(default_factory=list)
    line_ends_only: list[str] = field(default_factory=list)
    aggregate_matches: bool = True
    unmatched: list[Problem] = field(default_factory=list)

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
        return [f"{path} differs from the lock in line ends only" for path in self.line_ends_only]

    def to_dict(self) -> Json:
        return {
            "status": "pass" if self.holds else "fail",
            "file": self.file,
            "files": self.files,
            "changed": self.changed,
            "missing": self.missing,
            "new": self.new,
            "line_ends_only": self.line_ends_only,
        }


def check_lock(registry: Registry, lock: Lock) -> LockCheck:
    covered, unmatched = covered_files(registry)
    check = LockCheck(shown(registry.lock_file), len(lock.entries), unmatched=unmatched)
    check.aggregate_matches = lock.document["aggregate_sha256"] == aggregate(lock.entries)
    check.new = sorted(set(covered) - {entry.path for entry in lock.entries})
    for entry in lock.entries:
        if not (registry.root / entry.path).is_file():
            check.missing.append(entry.path)
        elif (now := entry_on_disk(registry.root, entry.path)) != entry:
            same = now.bytes != entry.bytes and _same_but_for_line_ends(registry.root, entry)
            (check.line_ends_only if same else check.changed).append(entry.path)
    return check


def _same_but_for_line_ends(root: Path, entry: Entry) -> bool:
    path = root / entry.path
    if path.suffix.lower() in _BINARY_SUFFIXES or b"\0" in (data := read_bytes(path)):
        return False
    return any(
        entry_of(entry.path, re.sub(rb"\r?\n", end, data)) == entry for end in (b"\n", b"\r\n")
    )
