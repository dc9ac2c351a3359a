"""Writing the lock, whole or one entry of it."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

from parity_audit._core.errors import ParityAuditError, refusal
from parity_audit._core.files import Rewrite, read_if_present, shown
from parity_audit._core.jsonable import Json, envelope
from parity_audit._core.progress import Progress, silently
from parity_audit._edit.splice import Replacement, splice
from parity_audit._evidence.lock import (
    LOCK_VERSION,
    Lock,
    aggregate,
    covered_files,
    entry_of,
    entry_on_disk,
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

    def to_dict(self) -> Json:
        return envelope(
            "lock",
            status="written" if self.rewrites else "unchanged",
            file=self.file,
            files=self.files,
            changed=self.changed,
            missing=self.removed,
            new=self.new,
            line_ends_only=[],
            findings=[],
        )


def plan_lock(registry: Registry, progress: Progress = silently) -> LockPlan:
    """Keys that another tool keeps in the lock stay, except on a file that has changed."""
    before = read_if_present(registry.lock_file)
    # Two branches that both lock always conflict, and neither half is worth keeping.
    old = None if before is None or has_conflict(before) else parse_lock(before, registry.lock_file)
    paths, unmatched = covered_files(registry)
    if unmatched:
        raise ParityAuditError(*unmatched)
    if not paths:
        advice = "Generate the results, or name files in [lock] include."
        raise refusal(
            "names no file that exists, so there is nothing to lock", registry.label, None, advice
        )
    entries = [entry_on_disk(registry.root, path) for path in progress(paths, "Hashing")]
    items = dict(zip(old.entries, old.document["files"], strict=True)) if old else {}
    document = (old.document if old else {}) | {
        "schema_version": LOCK_VERSION,
        "files": [items.get(entry) or entry._asdict() for entry in entries],
        "aggregate_sha256": aggregate(entries),
    }
    text = json.dumps(document, indent=2) + "\n"
    rewrite = Rewrite(registry.lock_file, before, text.encode())
    locked = {entry.path for entry in items}
    return LockPlan(
        shown(registry.lock_file),
        len(entries),
        changed=[entry.path for entry in entries if entry.path in locked and entry not in items],
        removed=sorted(locked - set(paths)),
        new=[path for path in paths if path not in locked],
        rewrites=[] if old and old.document == document else [rewrite],
        afresh=old is None,
    )


def refresh_entries(registry: Registry, lock: Lock, rewrites: Sequence[Rewrite]) -> list[Rewrite]:
    """The edit that keeps the lock true for files about to be rewritten, if it lists any."""
    planned = {rewrite.path.resolve(): rewrite.after for rewrite in rewrites}
    names = {path.name for path in planned} | {rewrite.path.name for rewrite in rewrites}
    entries = list(lock.entries)
    replacements: dict[KeyPath, Replacement] = {}
    for index, entry in enumerate(entries):
        path = registry.root / entry.path
        if path.name in names and (after := planned.get(path.resolve())) is not None:
            new = entries[index] = entry_of(entry.path, after)
            replacements["files", index, "bytes"] = Replacement(str(new.bytes), new.bytes)
            replacements["files", index, "sha256"] = Replacement(new.sha256, new.sha256)
    if not replacements:
        return []
    replacements["aggregate_sha256",] = Replacement(aggregate(entries), aggregate(entries))

    def parse(raw: bytes) -> Document:
        # JSON is YAML, whose parser knows where each value stands.
        from parity_audit._registry.yaml_form import parse_yaml

        return parse_yaml(Source.decode(registry.lock_file, shown(registry.lock_file), raw))

    return [splice(parse(lock.raw), replacements, parse)]
