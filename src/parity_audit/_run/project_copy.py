"""A temporary copy of the project that lacks its old outputs."""

import shutil
import subprocess
from collections.abc import Collection
from functools import cache
from pathlib import Path, PurePosixPath

from parity_audit._core.system import is_link, make_link, names_in, path_from, spelled_on_disk
from parity_audit._run.process import script_environment

_NEVER_COPIED = (".git", "__pycache__")
# Installed packages are large, and scripts do not write to them, so they are linked.
_PACKAGE_FOLDERS = ("node_modules", "renv/library", ".pixi")
_ENVIRONMENT_MARKS = ("pyvenv.cfg", "conda-meta")


class ProjectCopy:
    def __init__(self, root: Path, target: Path, outputs: Collection[str], scratch: Path) -> None:
        """`outputs` are paths from the root. `scratch` is ours, and TMPDIR may put it inside."""
        self._root = root.resolve()
        self._target = target
        self._listing = cache(names_in)
        self._outputs = {self._listed_name(path) for path in outputs}
        self._output_folders = {folder for path in self._outputs for folder in path.parents}
        self._scratch = self._listed_name(path_from(self._root, scratch))
        self._links: list[PurePosixPath] = []

    def make(self) -> None:
        if (self._root / ".git").exists() and shutil.which("git"):
            self._share_history()
        self._copy_folder(PurePosixPath())
        # Links come last, since Windows can link only what exists.
        for name in self._links:
            make_link(self._target / name, self._destination(self._root / name))

    def _listed_name(self, path: str) -> PurePosixPath:
        """The name under which a walk of the project meets a file."""
        file = self._root / path
        folder = file.parent.resolve()
        if folder.is_relative_to(self._root):
            path = path_from(self._root, folder / file.name)
        return PurePosixPath(spelled_on_disk(self._root, path, self._listing))

    def _share_history(self) -> None:
        """Borrow git's objects, so that a script can still ask for its commit or its top folder."""
        clone = ["clone", "--quiet", "--shared", "--no-checkout", self._root, self._target]
        fill_index = ["--git-dir", self._target / ".git", "read-tree", "HEAD"]
        for arguments in (clone, fill_index):
            command = ["git", *map(str, arguments)]
            subprocess.run(command, env=script_environment(), capture_output=True, check=False)

    def _copy_folder(self, folder: PurePosixPath) -> None:
        (self._target / folder).mkdir(parents=True, exist_ok=True)
        for source in (self._root / folder).iterdir():
            name = folder / source.name
            if name in self._outputs or name == self._scratch or source.name in _NEVER_COPIED:
                continue
            if name in self._output_folders and source.is_dir():
                self._copy_folder(name)  # a link would lead the script to the real output
            elif is_link(source) or _holds_packages(source, name):
                self._links.append(name)
            elif source.is_dir():
                self._copy_folder(name)
            elif source.is_file():
                shutil.copy2(source, self._target / name)

    def _destination(self, source: Path) -> Path:
        """A link within the project stays within the copy."""
        try:
            real = source.resolve()
        except RuntimeError:  # a loop of links
            return source
        if is_link(source) and real.is_relative_to(self._root):
            return self._target / real.relative_to(self._root)
        return real


def _holds_packages(source: Path, name: PurePosixPath) -> bool:
    if any(map(name.match, _PACKAGE_FOLDERS)):
        return True
    return source.is_dir() and any((source / mark).exists() for mark in _ENVIRONMENT_MARKS)
