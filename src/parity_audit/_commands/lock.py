"""Writing the lock, whole or one entry of it."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

from parity_audit._core.errors import ParityAuditError, refusal
from parity_audit._core.files import Rewrite, read_if_present, shown
from parity_audit._core.jsonable import Json
from parity_audit._core.progress import Progress, silently
from parity_audit._edit.splice import Replacement, splice
from parity_audit._evidence.lock import covered_files
from parity_audit._evidence.lock_file import (
    LOCK_VERSION,
    Entry,
    Lock,
    aggregate,
    entry_in,
    entry_of,
    has_conflict,
    parse_lock,
)
from parity_audit._registry.document import Document, KeyPath, Source
from parity_audit._registry.model import Registry


@dataclass(frozen=True)
class LockPlan:
    file: str
    files: int
    changed: list[str]
    removed: list[str]
    new: list[str]
    rewrites: list[Rewrite]
    afresh: bool
    """There was no usable lock to compare with."""


def plan_lock(registry: Registry, progress: Progress = silently) -> LockPlan:
    """Keys that another tool keeps in the lock stay, except on a file that has changed."""
    before = read_if_present(registry.lock_file)
    old_document: Json = {}
    old_items: dict[Entry, Json] = {}
    # Two branches that both lock always conflict, and neither half is worth keeping.
    if before is not None and not has_conflict(before):
        old = parse_lock(before, registry.lock_file)
        old_document = old.document
        old_items = dict(zip(old.entries, old.document["files"], strict=True))
    paths = _paths_to_lock(registry)
    entries = [entry_in(registry.view, registry.root, path) for path in progress(paths, "Hashing")]
    document = old_document | {
        "schema_version": LOCK_VERSION,
        "files": [old_items.get(entry) or entry._asdict() for entry in entries],
        "aggregate_sha256": aggregate(entries),
    }
    text = json.dumps(document, indent=2) + "\n"
    rewrite = Rewrite(registry.lock_file, before, text.encode())
    locked = {entry.path for entry in old_items}
    differing = [entry.path for entry in entries if entry not in old_items]
    return LockPlan(
        file=shown(registry.lock_file),
        files=len(entries),
        changed=[path for path in differing if path in locked],
        removed=sorted(locked - set(paths)),
        new=[path for path in differing if path not in locked],
        rewrites=[] if document == old_document else [rewrite],
        afresh=not old_document,
    )


def _paths_to_lock(registry: Registry) -> list[str]:
    covered = covered_files(registry)
    if covered.unmatched:
        raise ParityAuditError(*covered.unmatched)
    if not covered.paths:
        cause = "names no file that exists, so there is nothing to lock"
        advice = "Generate the results, or name files in [lock] include."
        raise refusal(cause, registry.label, advice=advice)
    return covered.paths


def refresh_entries(registry: Registry, lock: Lock, rewrites: Sequence[Rewrite]) -> list[Rewrite]:
    """The edit that keeps the lock true for files about to be rewritten, if it lists any."""
    planned = {rewrite.path.resolve(): rewrite.after for rewrite in rewrites}
    # Resolving every locked path would be slow, so only those of a likely name are.
    names = {path.name for path in planned} | {rewrite.path.name for rewrite in rewrites}
    entries = list(lock.entries)
    replacements: dict[KeyPath, Replacement] = {}
    for index, entry in enumerate(lock.entries):
        path = registry.root / entry.path
        if path.name in names and path.resolve() in planned:
            new = entry_of(entry.path, planned[path.resolve()])
            entries[index] = new
            replacements["files", index, "bytes"] = Replacement(str(new.bytes), new.bytes)
            replacements["files", index, "sha256"] = Replacement(new.sha256, new.sha256)
    if not replacements:
        return []
    digest = aggregate(entries)
    replacements["aggregate_sha256",] = Replacement(digest, digest)

    def parse(raw: bytes) -> Document:
        # JSON is YAML, whose parser knows where each value stands.
        from parity_audit._registry.yaml_form import parse_yaml

        return parse_yaml(Source.decode(registry.lock_file, shown(registry.lock_file), raw))

    return [splice(parse(lock.raw), replacements, parse)]
