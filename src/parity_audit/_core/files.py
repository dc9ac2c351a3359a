"""Reading and replacing users' files so that a failure loses nothing."""

import contextlib
import os
import stat
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from parity_audit._core.errors import refusal

STAGING_SUFFIX = ".parity-audit-tmp"


@dataclass(frozen=True)
class Rewrite:
    """A file's new bytes, valid only while it still holds `before` (None: does not exist)."""

    path: Path
    before: bytes | None
    after: bytes


def shown(path: Path) -> str:
    """A path as the user would type it from the working folder."""
    try:
        relative = os.path.relpath(path)
    except ValueError:  # another drive on Windows
        return str(path)
    return str(path) if relative.startswith(f"..{os.sep}" * 3) else relative.replace(os.sep, "/")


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
            stack.enter_context(_exclusive(folder))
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


def _remove_leftovers(target: Path) -> None:
    """A run that was killed could not remove its own copy."""
    with contextlib.suppress(OSError):
        for path in target.parent.glob(f".*{STAGING_SUFFIX}"):
            if path.name.startswith(f".{target.name[:100]}."):
                path.unlink()


@contextlib.contextmanager
def _staged(path: Path, data: bytes) -> Iterator[Path]:
    """A finished copy beside the real file (past any symlink), with its mode and owner."""
    target = path.resolve()
    staged = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}{STAGING_SUFFIX}")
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
        raise refusal(
            f"cannot be written: {error.strerror}; it was left as it is",
            shown(path),
            advice="Check the folder's permissions and free space, then run the command again.",
        ) from error


@contextlib.contextmanager
def _exclusive(folder: Path) -> Iterator[None]:
    """Keep a second run of this tool out until the files are replaced."""
    with contextlib.ExitStack() as stack:
        # Windows and some network file systems have no such lock.
        with contextlib.suppress(ImportError, OSError):
            import fcntl

            descriptor = os.open(folder, os.O_RDONLY)
            stack.callback(os.close, descriptor)
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
