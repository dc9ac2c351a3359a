"""The one way to look at a project's files."""

import glob
import os
from collections.abc import Sequence
from pathlib import Path

from parity_audit._core.files import read_bytes


class View:
    """The working tree. A subclass shows the same paths as git holds them."""

    def exists(self, path: Path) -> bool:
        """A broken link exists too, so that it is reported as unreadable."""
        return os.path.lexists(path)

    def is_file(self, path: Path) -> bool:
        return path.is_file()

    def is_dir(self, path: Path) -> bool:
        return path.is_dir()

    def file(self, path: Path) -> Path:
        """A real file, of the same name, that holds what `path` holds in this view."""
        return path

    def read(self, path: Path) -> bytes:
        return read_bytes(self.file(path))

    def names_in(self, folder: Path) -> list[str]:
        return sorted(path.name for path in folder.iterdir())

    def glob(self, root: Path, pattern: str) -> list[str]:
        """The matches as sorted POSIX paths from `root`. `**` stands for any depth."""
        # Path.glob takes neither `..` nor a trailing `**` for files on every supported Python.
        found = glob.glob(pattern, root_dir=root, recursive=True)  # noqa: PTH207
        return sorted(name.replace(os.sep, "/") for name in found)

    def left_out(self, paths: Sequence[Path]) -> list[Path]:
        """Of files that this view lacks, those that are on disk and kept out of git on purpose."""
        return []


WORKING_TREE = View()
