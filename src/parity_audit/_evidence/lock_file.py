"""The lock's format: a size and a hash for each file, and one hash over them all."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from parity_audit._core.errors import ParityAuditError, refusal
from parity_audit._core.files import shown
from parity_audit._core.jsonable import Json
from parity_audit._core.view import WORKING_TREE, View

LOCK_VERSION = 1


class Entry(NamedTuple):
    path: str
    bytes: int
    sha256: str


@dataclass(frozen=True)
class Lock:
    raw: bytes
    document: Json
    entries: list[Entry]


def entry_of(path: str, data: bytes) -> Entry:
    return Entry(path, len(data), hashlib.sha256(data).hexdigest())


def entry_in(view: View, root: Path, path: str) -> Entry:
    """A data set may be too large to hold in memory."""
    try:
        with view.file(root / path).open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
            return Entry(path, file.tell(), digest)
    except OSError as error:
        cause = f"cannot be read: {error.strerror}"
        raise refusal(cause, shown(root / path), advice="Check its permissions.") from error


def aggregate(entries: Iterable[Entry]) -> str:
    lines = "".join(f"{each.path}\0{each.bytes}\0{each.sha256}\n" for each in entries)
    return hashlib.sha256(lines.encode(errors="surrogateescape")).hexdigest()


def has_conflict(raw: bytes) -> bool:
    return b"\n<<<<<<< " in b"\n" + raw


def read_lock(path: Path, view: View = WORKING_TREE) -> Lock:
    return parse_lock(view.read(path), path)


def parse_lock(raw: bytes, path: Path) -> Lock:
    if has_conflict(raw):
        advice = "Settle the other files first; `parity-audit lock` then writes it afresh."
        raise refusal("has an unresolved merge conflict", shown(path), advice=advice)
    try:
        document = json.loads(raw)
    except json.JSONDecodeError as error:
        raise _damaged(path, error.msg, error.lineno) from error
    except (ValueError, RecursionError) as error:
        raise _damaged(path, "not JSON") from error
    match document:
        case {"schema_version": version} if version != LOCK_VERSION:
            cause = f"has schema_version {version}, and this version reads {LOCK_VERSION}"
            raise refusal(cause, shown(path), advice="Upgrade parity-audit.")
        case {"schema_version": _, "files": list(files), "aggregate_sha256": str()}:
            entries = [entry for entry in map(_entry, files) if entry]
            if len({entry.path for entry in entries}) == len(files):
                return Lock(raw, document, entries)
            raise _damaged(path, "a file is listed twice, or lacks its path, bytes or sha256")
    raise _damaged(path, "it needs schema_version, files and aggregate_sha256")


def _entry(item: Any) -> Entry | None:
    match item:
        case {"path": str(path), "bytes": int(size), "sha256": str(digest)} if "\0" not in path:
            return Entry(path, size, digest)
    return None


def _damaged(path: Path, cause: str, line: int | None = None) -> ParityAuditError:
    advice = "Restore it from git, or delete it and run `parity-audit lock`."
    return refusal(f"is not a usable lock: {cause}", shown(path), line, advice)
