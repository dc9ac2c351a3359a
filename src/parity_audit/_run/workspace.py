"""Where a script runs and writes, so that the user's files stay as they are."""

import contextlib
import filecmp
import os
import shutil
import subprocess
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from parity_audit._core.files import STAGING_SUFFIX
from parity_audit._run.process import script_environment

# Installed packages are large, and scripts do not write to them.
_LINKED = ("node_modules", "renv/library", ".pixi")
_ENVIRONMENT_MARKS = ("pyvenv.cfg", "conda-meta")


def leaves_root(path: str) -> bool:
    return Path(path).is_absolute() or Path(os.path.normpath(path)).parts[:1] == ("..",)


@dataclass(frozen=True)
class ProjectCopy:
    root: Path
    target: Path
    outputs: Collection[str]
    """Paths from the root, which the copy lacks."""
    scratch: Path
    """Our own folder, which TMPDIR may have put inside the project."""

    def make(self) -> None:
        if (self.root / ".git").exists() and shutil.which("git"):
            # It borrows the objects, so a script can still ask for its commit or its top folder.
            root, target = str(self.root), str(self.target)
            clone = ["git", "clone", "--quiet", "--shared", "--no-checkout", root, target]
            for command in (clone, ["git", "--git-dir", f"{target}/.git", "read-tree", "HEAD"]):
                subprocess.run(command, env=script_environment(), capture_output=True, check=False)
        outputs = {PurePosixPath(os.path.normpath(path)) for path in self.outputs}
        folders = {folder for path in outputs for folder in path.parents}
        self._copy(PurePosixPath(), outputs, folders)

    def _copy(
        self, folder: PurePosixPath, outputs: set[PurePosixPath], folders: set[PurePosixPath]
    ) -> None:
        (self.target / folder).mkdir(parents=True, exist_ok=True)
        for source in (self.root / folder).iterdir():
            name = folder / source.name
            if name in outputs or source.name in (".git", "__pycache__") or source == self.scratch:
                continue
            # A link on the way to an output would lead the script to the real file.
            if name in folders and source.is_dir():
                self._copy(name, outputs, folders)
            elif source.is_symlink() or _is_installed(source, name):
                (self.target / name).symlink_to(self._destination(source))
            elif source.is_dir():
                self._copy(name, outputs, folders)
            elif source.is_file():
                shutil.copy2(source, self.target / name)

    def _destination(self, link: Path) -> Path:
        real, top = Path(os.path.realpath(link)), self.root.resolve()
        inside = link.is_symlink() and real.is_relative_to(top)
        return self.target / real.relative_to(top) if inside else real


def _is_installed(source: Path, name: PurePosixPath) -> bool:
    marked = source.is_dir() and any((source / mark).exists() for mark in _ENVIRONMENT_MARKS)
    return marked or any(map(name.match, _LINKED))


def staged_file(staging: Path, folder: str, path: str, paths: Collection[str]) -> Path:
    """Where a script put `path`: as under `folder`, as under the root, or by its name alone."""
    name = PurePosixPath(path).name
    places = [os.path.relpath(path, folder), *[path] * (not leaves_root(path))]
    if sum(PurePosixPath(each).name == name for each in paths) == 1:
        places.append(name)
    inside = [staging / place for place in places if not leaves_root(place)] or [staging / name]
    return next((place for place in inside if place.is_file()), inside[0])


@contextlib.contextmanager
def restoring(root: Path, paths: Collection[str], spare: Path) -> Iterator[list[str]]:
    """Undo a script's writes to the real outputs, as by an absolute path. Yields their names.

    What is found in their place moves to `spare`, in case it was somebody's edit.
    """
    present = [path for path in paths if (root / path).is_file()]
    originals = spare.with_name("originals")
    originals.mkdir(parents=True)
    for number, path in enumerate(present):
        shutil.copy2(root / path, originals / str(number))
    restored: list[str] = []
    try:
        yield restored
    finally:
        for number, path in enumerate(present):
            real, original = (root / path).resolve(), originals / str(number)
            if real.is_file() and filecmp.cmp(real, original, shallow=False):
                continue
            if real.is_file():
                spare.mkdir(exist_ok=True)
                shutil.copy2(real, spare / f"{number}_{real.name}")
            real.parent.mkdir(parents=True, exist_ok=True)
            beside = real.with_name(f".{real.name}{STAGING_SUFFIX}")
            shutil.copy2(original, beside)
            beside.replace(real)
            restored.append(path)
        shutil.rmtree(originals)
