"""Noticing that a file which the registry names has changed during a run, and losing nothing.

Nobody can tell a script's write from an edit that the user saves, so both versions are kept.
"""

import contextlib
import hashlib
import shutil
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from parity_audit._core.errors import ParityAuditError
from parity_audit._core.files import (
    Rewrite,
    Stamp,
    apply_rewrites,
    read_if_present,
    shown,
    stamp_of,
)
from parity_audit._evidence.outputs import named_files, results_files
from parity_audit._registry.model import Registry

_ROOM_FOR_INPUTS = 256 * 2**20  # locked data may be far too large to copy
_COARSEST_CLOCK_NS = 2 * 10**9  # FAT's


@dataclass(eq=False)
class Changes:
    """What happened to the protected files while one script ran."""

    sentences: list[str] = field(default_factory=list)
    in_company: bool = False
    """Other scripts were running too, so this one may be innocent."""


@dataclass
class _Known:
    """A file as it was last seen."""

    real: Path
    """Where its name led, past any link."""
    is_result: bool
    stamp: Stamp | None
    digest: str | None
    copy: Path | None = None


class Protection:
    """One for all the scripts that run side by side."""

    def __init__(self, registry: Registry, store: Path, tell: Callable[[str], None]) -> None:
        """`tell` hears of each change at once, since the run may never reach its end."""
        self.kept: set[Path] = set()
        """The copies that the user has been told of."""
        self._tell = tell
        self._lock = threading.Lock()
        self._running: list[Changes] = []
        results = results_files(registry)
        self._known = {
            file: _Known(file.resolve(), file in results, _settled_stamp(file), _digest(file))
            for file in sorted(named_files(registry))
        }
        self._store_copies(store)

    def _store_copies(self, store: Path) -> None:
        room = _ROOM_FOR_INPUTS
        for number, (file, known) in enumerate(self._known.items()):
            if not known.digest:
                continue
            size = 0 if known.is_result else file.stat().st_size
            if size <= room:
                room -= size
                known.copy = store / str(number) / file.name
                known.copy.parent.mkdir(parents=True)
                shutil.copy2(file, known.copy)

    @contextlib.contextmanager
    def during_run(self, folder: Path) -> Iterator[Changes]:
        """Look at the files when the block ends, however it ends. Copies go into `folder`."""
        changes = Changes()
        with self._lock:
            self._running.append(changes)
        try:
            yield changes
        finally:
            with self._lock:
                self._look(folder)
                self._running.remove(changes)

    def _look(self, folder: Path) -> None:
        for number, (file, known) in enumerate(self._known.items()):
            if not _has_changed(file, known):
                continue
            sentence = self._settle(file, known, folder / "overwritten" / f"{number}_{file.name}")
            self._tell(sentence)
            for changes in self._running:
                changes.sentences.append(sentence)
                changes.in_company |= len(self._running) > 1

    def _settle(self, file: Path, known: _Known, spare: Path) -> str:
        """Put a results file back. Any other stays, for it is more likely somebody's work."""
        verb = "changed" if file.exists() else "was deleted"
        event = f"{shown(file)} {verb} during the run"
        if known.is_result and known.copy and file.resolve() == known.real:
            with contextlib.suppress(OSError, ParityAuditError):
                saved = _put_back(file, known.copy, spare)
                return f"{event} and was put back{self._keep('changed', saved)}"
        earlier = known.copy
        known.copy = None
        known.digest = _digest(file)
        return f"{event} and was left so{self._keep('earlier', earlier)}"

    def _keep(self, version: str, copy: Path | None) -> str:
        if not copy:
            return ""
        self.kept.add(copy)
        return f"; the {version} version is kept as {copy}"


def _has_changed(file: Path, known: _Known) -> bool:
    stamp = _settled_stamp(file)
    if stamp and stamp == known.stamp:
        return False
    known.stamp = stamp
    return _digest(file) != known.digest


def _put_back(file: Path, original: Path, spare: Path) -> Path | None:
    """The file is replaced only while it still holds what was saved to `spare`."""
    changed = read_if_present(file)
    if changed is not None:
        spare.parent.mkdir(parents=True, exist_ok=True)
        spare.write_bytes(changed)
    apply_rewrites([Rewrite(file, changed, original.read_bytes())])
    with contextlib.suppress(OSError):
        shutil.copystat(original, file)
    return None if changed is None else spare


def _settled_stamp(file: Path) -> Stamp | None:
    """None for a file so new that another write could leave its time as it is."""
    stamp = stamp_of(file)
    if stamp and time.time_ns() - stamp.modified > _COARSEST_CLOCK_NS:
        return stamp
    return None


def _digest(file: Path) -> str | None:
    if not file.is_file():
        return None
    try:
        with file.open("rb") as content:
            return hashlib.file_digest(content, "sha256").hexdigest()
    except OSError:
        return None
