"""The file that `audit --output` names: what it may not be, and when it is out of date."""

import contextlib
import os
import re
from collections.abc import Iterator
from pathlib import Path

from parity_audit._core.errors import ParityAuditError, refusal
from parity_audit._core.files import read_if_present, shown
from parity_audit._evidence.lock import matching_files
from parity_audit._evidence.lock_file import read_lock
from parity_audit._evidence.outputs import named_files, output_patterns
from parity_audit._evidence.results import unregistered
from parity_audit._registry.model import Registry

# A line that only a report has, in each of its formats.
_REPORT_LINE = re.compile(
    rb"""^(?:
        <testsuites\ name="parity-audit"
      | \ \ "command":\ "audit",
      | <title>Parity\ audit</title>
      | (?:%|Status:\ .*)\ Generated\ by\ parity-audit  # LaTeX, and Markdown's "Status: PASS."
      | module,metric,side,rows,value,observed,
      | ::notice\ title=parity-audit
      | (?:PASS|FAIL|NOT\ FULLY\ CHECKED):\ [\d,]+\ (?:module|assertion)  # PASS: 3 modules
    )""",
    re.MULTILINE | re.VERBOSE,
)


def refuse_inputs(registry: Registry, output: Path) -> None:
    target = Path(os.path.realpath(output))
    if any(_is_same_file(target, path) for path in _files_of_the_project(registry)):
        cause = "is a file that the registry names or locks, so it was left as it is"
        raise refusal(cause, shown(output), advice="Name another file with --output.")


def _files_of_the_project(registry: Registry) -> Iterator[Path]:
    root = registry.root
    yield from named_files(registry)
    yield from (path for _, path in unregistered(registry))
    yield root / "pyproject.toml"
    with contextlib.suppress(ParityAuditError):  # the audit reports a damaged lock
        yield from (root / entry.path for entry in read_lock(registry.lock_file).entries)
    for side in registry.sides.values():
        for module in registry.modules:
            yield from (root / word for word in side.command(module))
    if registry.pipeline:
        yield from (root / word for word in registry.pipeline.run)
        yield from (root / pattern for pattern in output_patterns(registry.pipeline))
    if registry.tests:
        yield from matching_files(registry.tests.recordings, "*.json")
        for pattern in registry.tests.paths:
            yield from (path for path in matching_files(root, pattern) if path.suffix == ".py")


def _is_same_file(target: Path, path: Path) -> bool:
    """Past links, and whatever letter case the disk ignores."""
    try:
        return target.samefile(path)
    except (OSError, ValueError):  # one of them is yet to be written
        return target.name == path.name and str(target) == os.path.realpath(path)


def remove_earlier_report(output: Path) -> bool:
    """A broken registry cannot say which files are the user's, so the content has to."""
    try:
        writable = output.is_file() and output.stat().st_mode & 0o222
        if not writable or not _REPORT_LINE.search(output.read_bytes()):
            return False
        output.resolve().unlink()
    except OSError:
        return False
    return True


def staleness(output: Path, report: bytes) -> str | None:
    """How the file differs from the report, line ends aside."""
    committed = read_if_present(output)
    if committed is None:
        return "does not exist"
    old, new = (text.replace(b"\r\n", b"\n").split(b"\n") for text in (committed, report))
    if old == new:
        return None
    lines = enumerate(zip(old, new, strict=False), 1)
    differing = (number for number, (then, now) in lines if then != now)
    return f"is stale, from line {next(differing, min(len(old), len(new)))}"
