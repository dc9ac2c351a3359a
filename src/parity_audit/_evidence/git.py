"""The little that we ask of git: a file as it was at a commit."""

import os
import subprocess
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from parity_audit._core.errors import refusal
from parity_audit._core.files import shown

# A hook exports these for the folder it starts in; anywhere else they point git astray.
_LOCATING_VARIABLES = {"GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_PREFIX", "GIT_COMMON_DIR"}


def _git(
    folder: Path, *arguments: str, feed: bytes = b"", env: Mapping[str, str] | None = None
) -> subprocess.CompletedProcess[bytes]:
    env = env or {k: v for k, v in os.environ.items() if k not in _LOCATING_VARIABLES}
    try:
        return subprocess.run(
            ["git", *arguments], cwd=folder, env=env, input=feed, capture_output=True, check=False
        )
    except OSError as error:
        advice = "Install git, or leave out --against."
        raise refusal(f"git cannot be run: {error.strerror}", advice=advice) from error


def _answer(done: subprocess.CompletedProcess[bytes]) -> str:
    return os.fsdecode(done.stdout).rstrip("\r\n")


@dataclass(frozen=True)
class Commit:
    top: Path
    ref: str
    sha: str

    def _name(self, path: Path) -> str:
        return f"{self.sha}:{Path(os.path.relpath(path.resolve(), self.top)).as_posix()}"

    def read(self, path: Path) -> bytes:
        done = _git(self.top, "cat-file", "blob", self._name(path))
        if done.returncode:
            raise refusal(f"is not in git at {self.ref}", shown(path))
        return done.stdout

    def holding(self, paths: Sequence[Path]) -> list[Path]:
        """Those of the paths that are files in this commit."""
        inside = [p for p in paths if p.resolve().is_relative_to(self.top) and "\n" not in str(p)]
        if not inside:
            return []
        feed = os.fsencode("".join(f"{self._name(path)}\n" for path in inside))
        done = _git(self.top, "cat-file", "--batch-check=%(objecttype)", feed=feed)
        if done.returncode:
            cause = f"git cannot list {self.ref}: {os.fsdecode(done.stderr).strip()}"
            raise refusal(cause, advice="Fetch it again.")
        kinds = done.stdout.splitlines()
        return [path for path, kind in zip(inside, kinds, strict=True) if kind == b"blob"]


def find_commit(folder: Path, ref: str) -> Commit | None:
    """The commit that `ref` names, or None for HEAD before the first commit."""
    found = _git(folder, "rev-parse", "--show-toplevel")
    if found.returncode:
        cause = f"git finds no repository here ({os.fsdecode(found.stderr).strip()})"
        raise refusal(cause, shown(folder), advice="Run `git init`, or leave out --against.")
    top = Path(_answer(found)).resolve()
    done = _git(top, "rev-parse", "--verify", "--quiet", "--end-of-options", f"{ref}^{{commit}}")
    if not done.returncode:
        return Commit(top, ref, _answer(done))
    if ref == "HEAD" and not _git(top, "symbolic-ref", "--quiet", "HEAD").returncode:
        return None
    if _answer(_git(top, "rev-parse", "--is-shallow-repository")) == "true":
        raise refusal(
            f'this shallow clone does not have "{ref}"',
            advice="Run `git fetch --unshallow`; in GitHub Actions, check out with fetch-depth: 0.",
        )
    raise refusal(
        f'git knows no commit "{ref}"',
        advice="Check the spelling, or run `git fetch` and name it like origin/main.",
    )


def staged_deletions() -> set[Path]:
    """The files that the commit being made deletes. Git's own variables name its index."""
    here = Path.cwd()
    top = Path(_answer(_git(here, "rev-parse", "--show-toplevel", env=os.environ)))
    arguments = ("diff", "--cached", "--name-only", "--no-renames", "--diff-filter=D", "-z")
    names = os.fsdecode(_git(top, *arguments, env=os.environ).stdout).split("\0")
    return {(top / name).resolve() for name in names if name}
