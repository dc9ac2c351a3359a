"""The loosenings in tests. Only files that differ from the earlier version's are parsed."""

from collections.abc import Iterator
from pathlib import Path

from parity_audit._assertions.source.suite import python_files
from parity_audit._core.errors import ParityAuditError
from parity_audit._core.files import shown
from parity_audit._core.findings import Finding
from parity_audit._loosening.record import Loosening
from parity_audit._loosening.versions import Versions
from parity_audit._registry.load import normalised
from parity_audit._registry.model import Registry

_START_OF_A_NOTE = b"parity-audit"
_LEAST_SHARED_LINES = 0.5


def in_tests(versions: Versions) -> Iterator[Loosening]:
    old_files, new_files = _test_files(versions.old), _test_files(versions.new)
    yield from _in_paths(versions, new_files)
    for file, earlier in sorted(_predecessors(versions, old_files, new_files).items()):
        if earlier is None or not versions.unchanged(earlier, file):
            yield from _in_file(versions, earlier, file)


def _test_files(registry: Registry) -> set[Path]:
    paths = registry.tests.paths if registry.tests else ()
    return {file for path in paths for file in _files_below(registry, path)}


def _files_below(registry: Registry, path: str) -> list[Path]:
    names = python_files(registry.view, registry.root, path)
    return [normalised(registry.root / name) for name in names]


def _in_paths(versions: Versions, new_files: set[Path]) -> Iterator[Loosening]:
    old, new = versions.old, versions.new
    if not old.tests:
        return
    if not new.tests:
        yield Loosening("tests removed")
        return
    same_root = versions.same_place(old.root, new.root)
    for path in old.tests.paths:
        if same_root and path in new.tests.paths:
            continue
        successors = map(versions.successor, _files_below(old, path))
        if any(file and file not in new_files for file in successors):
            place = new.document.place(("tests", "paths"))
            yield Loosening(f"tests: no longer includes all of {path}", place=place)


def _predecessors(
    versions: Versions, old_files: set[Path], new_files: set[Path]
) -> dict[Path, Path | None]:
    """For each of today's files, what it was called before. None if it is new."""
    successors = {file: versions.successor(file) for file in sorted(old_files)}
    found: dict[Path, Path | None] = {now: then for then, now in successors.items() if now}
    for file in new_files - found.keys():
        found[file] = file if versions.old.view.is_file(file) else None
    # Git follows only the moves that are staged.
    gone = [then for then, now in successors.items() if now is None]
    newcomers = [file for file, then in sorted(found.items()) if then is None] if gone else []
    lines = {file: set(versions.new.view.read(file).splitlines()) for file in newcomers}
    for then in gone if lines else ():
        old_lines = set(versions.old.view.read(then).splitlines())
        shared = {file: len(old_lines & new_lines) for file, new_lines in lines.items()}
        closest = max(shared, key=shared.__getitem__)
        if shared[closest] > _LEAST_SHARED_LINES * len(old_lines):
            found[closest] = then
    return found


def _in_file(versions: Versions, earlier: Path | None, file: Path) -> Iterator[Loosening]:
    try:
        old = versions.old.view.read(earlier) if earlier else b""
        new = versions.new.view.read(file)
        # A new file has no tolerance to raise, but may hold a `keep` without a reason.
        if old == new or (not old and _START_OF_A_NOTE not in new):
            return
        from parity_audit._assertions.loosening import loosened_in

        raised = loosened_in(shown(file), old, new)
    except ParityAuditError as error:
        versions.obstacles.extend(Finding.blocked_by("unreadable", None, p) for p in error.problems)
        return
    for each in raised:
        yield Loosening(
            change=each.change,
            place=each.place,
            about=file.name,
            own_note=each.note,
            holder="comment to that line",
            reason=each.reason,
        )
