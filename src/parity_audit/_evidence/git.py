"""The little that we ask of git. Nothing here changes a repository or its working tree."""

import os
import subprocess
import weakref
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from parity_audit._core.errors import refusal
from parity_audit._core.files import shown

# A hook exports these for the folder it starts in; anywhere else they point git astray.
_LOCATING_VARIABLES = {"GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_PREFIX", "GIT_COMMON_DIR"}
_LFS_POINTER = b"version https://git-lfs.github.com/spec/"
# Line ends are not among these: the readers and the lock take either kind.
_CONVERTING_ATTRIBUTES = ("filter", "working-tree-encoding", "ident")

LINK = "120000"
SUBMODULE = "160000"


class Stored(NamedTuple):
    """What git holds under one name."""

    mode: str
    oid: str


class Index(NamedTuple):
    staged: dict[str, Stored]
    on_disk: dict[str, Stored]
    """The staged files that the working tree holds unchanged."""


class Repository:
    """Files go by their POSIX names from `top`."""

    def __init__(self, folder: Path) -> None:
        self._environment = {k: v for k, v in os.environ.items() if k not in _LOCATING_VARIABLES}
        self.top = folder
        found = self._run("rev-parse", "--show-toplevel", "--absolute-git-dir")
        if found.returncode:
            cause = f"git finds no repository here ({_complaint(found)})"
            advice = "Run `git init`, or leave out --against and --pre-commit."
            raise refusal(cause, shown(folder), advice=advice)
        top, git_folder = os.fsdecode(found.stdout).splitlines()
        self.top = Path(top).resolve()
        self.git_folder = Path(git_folder).resolve()
        self._adopt_index_of_commit()

    def _adopt_index_of_commit(self) -> None:
        """`commit --all` and `commit PATH` give their hooks an index of their own."""
        if "GIT_INDEX_FILE" not in os.environ:
            return
        index = (self.top / os.environ["GIT_INDEX_FILE"]).resolve()
        of_another = index.parent != self.git_folder and (index.parent / "HEAD").exists()
        if index.is_file() and not of_another:
            self._environment["GIT_INDEX_FILE"] = str(index)

    def _start(self, *arguments: str) -> subprocess.Popen[bytes]:
        pipe = subprocess.PIPE
        command = ["git", "--no-optional-locks", *arguments]
        try:
            return subprocess.Popen(
                command, cwd=self.top, env=self._environment, stdin=pipe, stdout=pipe, stderr=pipe
            )
        except OSError as error:
            advice = "Install git, or leave out --against and --pre-commit."
            raise refusal(f"git cannot be run: {error.strerror}", advice=advice) from error

    def _run(self, *arguments: str, feed: bytes = b"") -> subprocess.CompletedProcess[bytes]:
        with self._start(*arguments) as process:
            output, errors = process.communicate(feed)
        return subprocess.CompletedProcess(arguments, process.returncode, output, errors)

    def output(self, *arguments: str, feed: bytes = b"") -> bytes:
        done = self._run(*arguments, feed=feed)
        if done.returncode:
            cause = f"`git {arguments[0]}` failed: {_complaint(done)}"
            raise refusal(cause, shown(self.top), advice="Fetch what is missing, and try again.")
        return done.stdout

    def answer(self, *arguments: str) -> str | None:
        """What git says to a question, or None if it has no answer."""
        done = self._run(*arguments)
        return None if done.returncode else os.fsdecode(done.stdout).strip()

    def records(self, *arguments: str, feed: bytes = b"") -> list[str]:
        """The output of a command that was given `-z`."""
        return os.fsdecode(self.output(*arguments, feed=feed)).split("\0")[:-1]

    @cached_property
    def index(self) -> Index:
        changes = self.records("diff-files", "-z", "--name-status", "--ignore-submodules")
        status = dict(zip(changes[1::2], changes[::2], strict=True))
        index = Index({}, {})
        for record in self.records("ls-files", "-z", "--stage", "-v"):
            details, _, name = record.partition("\t")
            tag, mode, oid, _ = details.split()
            if status.get(name) == "A":  # only announced, by `git add --intent-to-add`
                continue
            index.staged[name] = Stored(mode, oid)
            # Other tags mark files that git does not look at, such as those assumed unchanged.
            if tag == "H" and name not in status:
                index.on_disk[name] = index.staged[name]
        return index

    def files_at(self, commit: str) -> dict[str, Stored]:
        files = {}
        for record in self.records("ls-tree", "-z", "-r", commit):
            details, _, name = record.partition("\t")
            mode, _, oid = details.split()
            files[name] = Stored(mode, oid)
        return files

    @cached_property
    def _blob_reader(self) -> subprocess.Popen[bytes]:
        """One process serves every file, since starting git costs more than reading most."""
        process = self._start("cat-file", "--batch")
        weakref.finalize(self, process.communicate)
        return process

    def blob(self, name: str, oid: str) -> bytes:
        """A file as git stores it."""
        requests, replies = self._blob_reader.stdin, self._blob_reader.stdout
        assert requests and replies
        requests.write(f"{oid}\n".encode())
        requests.flush()
        match replies.readline().split():
            case [_, b"blob", size]:
                data = replies.read(int(size))
                replies.readline()
                return data
        advice = "Run `git fetch`, or `git fsck` if the repository is damaged."
        raise refusal("cannot be read from git", shown(self.top / name), advice=advice)

    def checked_out(self, name: str, oid: str, *, converted: bool) -> bytes:
        """A file as a checkout would write it."""
        data = self.blob(name, oid)
        # The attributes on disk may be those of another branch, so a pointer speaks for itself.
        if data.startswith(_LFS_POINTER):
            return self.output("lfs", "smudge", "--", name, feed=data)
        if converted:
            return self.output("cat-file", "--filters", f"--path={name}", oid)
        return data

    def converted(self, names: Iterable[str]) -> set[str]:
        """Those that a checkout passes through a filter."""
        command = ("check-attr", "-z", "--stdin", *_CONVERTING_ATTRIBUTES)
        records = self.records(*command, feed=_listing(names))
        settings = zip(records[::3], records[2::3], strict=True)
        return {name for name, value in settings if value not in ("unspecified", "unset")}

    def ignored(self, names: Sequence[str]) -> list[str]:
        """Those that a .gitignore keeps out of every commit."""
        asked = {name: self._up_to_a_link(name) for name in names}
        done = self._run("check-ignore", "-z", "--stdin", feed=_listing(asked.values()))
        ignored = set(os.fsdecode(done.stdout).split("\0"))
        return [name for name in names if asked[name] in ignored]

    def _up_to_a_link(self, name: str) -> str:
        """Git refuses to look behind a link, such as `data` where that leads to a shared disk."""
        folders = (folder.as_posix() for folder in reversed(Path(name).parents))
        return next((each for each in folders if (self.top / each).is_symlink()), name)


def _listing(names: Iterable[str]) -> bytes:
    return os.fsencode("".join(f"{name}\0" for name in names))


def _complaint(done: subprocess.CompletedProcess[bytes]) -> str:
    return " ".join(os.fsdecode(done.stderr).split())
