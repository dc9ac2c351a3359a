"""Reading and replacing users' files so that a failure loses nothing."""

import contextlib
import os
import stat
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from parity_audit._core.errors import refusal
from parity_audit._core.system import folder_lock, path_from

STAGING_SUFFIX = ".parity-audit-tmp"
_LONGEST_PREFIX = 100  # so that the name of a staged copy still fits the file system
_FAR_AWAY = "../../../"


@dataclass(frozen=True)
class Rewrite:
    """A file's new bytes, valid only while it still holds `before` (None: does not exist)."""

    path: Path
    before: bytes | None
    after: bytes


class Stamp(NamedTuple):
    """What tells, without reading a file, that it was written. Times are in nanoseconds."""

    size: int
    modified: int
    status_changed: int
    inode: int


def stamp_of(path: Path) -> Stamp | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return Stamp(status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino)


def shown(path: Path) -> str:
    """A path as the user would type it from the working folder."""
    relative = path_from(os.getcwd(), path)  # noqa: PTH109 (this runs for every file)
    return str(path) if relative.startswith(_FAR_AWAY) else relative


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        advice = "Check the path and its permissions."
        raise refusal(f"cannot be read: {error.strerror}", shown(path), advice=advice) from error


def read_if_present(path: Path) -> bytes | None:
    return read_bytes(path) if path.exists() else None


def write_atomically(path: Path, data: bytes) -> None:
    """Create or replace a file that we generate, whatever it holds now."""
    with _staged(path, data) as staged, _reporting_failure(path):
        staged.replace(path.resolve())


def apply_rewrites(rewrites: Sequence[Rewrite]) -> None:
    """Replace files, provided that all can be written and none was edited since it was read."""
    with contextlib.ExitStack() as stack:
        for folder in sorted({each.path.resolve().parent for each in rewrites}):
            stack.enter_context(folder_lock(folder))
        for each in rewrites:
            _remove_leftovers(each.path.resolve())
        staged = [stack.enter_context(_staged(each.path, each.after)) for each in rewrites]
        for each in rewrites:
            if read_if_present(each.path) != each.before:
                raise refusal(
                    "changed while this command was running, so nothing was written",
                    shown(each.path),
                    advice="Run the command again.",
                )
        for each, file in zip(rewrites, staged, strict=True):
            with _reporting_failure(each.path):
                file.replace(each.path.resolve())


def _staging_prefix(target: Path) -> str:
    return f".{target.name[:_LONGEST_PREFIX]}."


def _remove_leftovers(target: Path) -> None:
    """A run that was killed could not remove its own copy."""
    with contextlib.suppress(OSError):
        for path in target.parent.glob(f".*{STAGING_SUFFIX}"):
            if path.name.startswith(_staging_prefix(target)):
                path.unlink()


@contextlib.contextmanager
def _staged(path: Path, data: bytes) -> Iterator[Path]:
    """A finished copy beside the real file (past any symlink), with its mode and owner."""
    target = path.resolve()
    staged = target.with_name(_staging_prefix(target) + os.urandom(4).hex() + STAGING_SUFFIX)
    try:
        with _reporting_failure(path):
            existing = _replaceable(path)
            target.parent.mkdir(parents=True, exist_ok=True)
            with staged.open("xb") as file:
                if existing:
                    _copy_attributes(existing, staged)
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
        yield staged
    finally:
        with contextlib.suppress(OSError):
            staged.unlink()


def _replaceable(path: Path) -> os.stat_result | None:
    if not path.exists():
        return None
    existing = path.stat()
    if not stat.S_ISREG(existing.st_mode):
        raise refusal("is not a regular file", shown(path), advice="Name a file to write.")
    # A rename would succeed on a read-only file, against the wish of whoever protected it.
    if not existing.st_mode & 0o222 or not os.access(path, os.W_OK):
        advice = "Make it writable and run the command again."
        raise refusal("is read-only, so it was left as it is", shown(path), advice=advice)
    return existing


def _copy_attributes(existing: os.stat_result, staged: Path) -> None:
    if hasattr(os, "chown"):
        with contextlib.suppress(PermissionError):
            os.chown(staged, existing.st_uid, existing.st_gid)
    staged.chmod(stat.S_IMODE(existing.st_mode))


@contextlib.contextmanager
def _reporting_failure(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = f"cannot be written: {error.strerror}; it was left as it is"
        advice = (
            "Check the folder's permissions and free space, close any program that has the file "
            "open, then run the command again."
        )
        raise refusal(cause, shown(path), advice=advice) from error
