"""All that differs between Linux, macOS and Windows."""

import codecs
import contextlib
import io
import os
import re
import shlex
import shutil
import signal
import stat
import sys
import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator
from pathlib import Path
from typing import Any

WINDOWS = sys.platform == "win32"


# Commands

# A backslash and what follows it, such as `\e` in scripts\estimate.py or `\ ` in my\ script.py
_BACKSLASH_PAIR = re.compile(r"\\(.)", re.DOTALL)
_ESCAPED_IN_A_SHELL = " \t\n\\'\"`$;&|<>()*?#"
# A word that cmd, PowerShell and Git Bash all take as it stands, such as --registry=a/b.toml
_PLAIN_WORD = re.compile(r"[\w+=:./-]+")
# Backslashes before a quote or at the end of a word, such as the last one in C:\my data\
_BACKSLASHES_BEFORE_QUOTE = re.compile(r'\\+(?="|\Z)')
_DEFAULT_PATHEXT = ".COM;.EXE;.BAT;.CMD"


def split_command(text: str) -> list[str]:
    """The words of a typed command, whose paths keep their backslashes.

    An unclosed quote is a ValueError.
    """
    lexer_input = text if WINDOWS else _BACKSLASH_PAIR.sub(_hide_separator, text)
    lexer = shlex.shlex(lexer_input, posix=True)
    lexer.whitespace_split = True
    lexer.commenters = ""
    if WINDOWS:
        lexer.escape = ""
        if not any(word.startswith("'") for word in text.split()):
            lexer.quotes = '"'  # the other one is an apostrophe, as in C:\Users\O'Brien
    return [word.replace("\0", "\\") for word in lexer]


def _hide_separator(pair: re.Match[str]) -> str:
    """No argument can hold a NUL, so it stands in for a backslash that escapes nothing."""
    return pair[0] if pair[1] in _ESCAPED_IN_A_SHELL else "\0" + pair[1]


def join_command(words: Iterable[str]) -> str:
    """A command as the user would type it on this system."""
    if WINDOWS:
        return " ".join(map(_double_quoted, words))
    return shlex.join(words)


def _double_quoted(word: str) -> str:
    if _PLAIN_WORD.fullmatch(word):
        return word
    escaped = _BACKSLASHES_BEFORE_QUOTE.sub(r"\g<0>\g<0>", word).replace('"', '\\"')
    return f'"{escaped}"'


def find_program(program: str, folder: Path, search_path: str | None = None) -> str | None:
    """The file that a shell in `folder` would run. Start that file, and not the bare name.

    Windows would try only `.exe`, and would heed neither the child's PATH nor its folder.
    """
    if WINDOWS:
        program = program.replace("\\", "/")
    if "/" in program:
        places = [folder]
    else:
        entries = (search_path or os.environ.get("PATH", os.defpath)).split(os.pathsep)
        places = [folder / entry for entry in entries]
        if WINDOWS:
            places.append(folder)
    files = (str(place / name) for place in places for name in _program_names(program))
    return next(filter(_can_be_run, files), None)


def _program_names(program: str) -> list[str]:
    if not WINDOWS:
        return [program]
    suffixes = os.environ.get("PATHEXT", _DEFAULT_PATHEXT).lower().split(";")
    names = [program + suffix for suffix in suffixes if suffix]
    if Path(program).suffix.lower() in filter(None, suffixes):
        return [program, *names]
    return names


def _can_be_run(file: str) -> bool:
    return os.path.isfile(file) and os.access(file, os.X_OK)  # noqa: PTH113 (Path's may raise)


# Processes

_CREATE_NEW_PROCESS_GROUP = 0x200


def own_process_group() -> dict[str, Any]:
    """Popen's options for a process that Ctrl-C does not reach, so that we end it in order."""
    if WINDOWS:
        return {"creationflags": _CREATE_NEW_PROCESS_GROUP}
    return {"start_new_session": True}


def kill_leftovers(pid: int, started: float) -> None:
    """Kill what an ended process, which had a group of its own, left in the background."""
    if not WINDOWS:
        with contextlib.suppress(OSError):
            os.killpg(pid, signal.SIGKILL)
        return
    import psutil

    # An orphan keeps its parent's number here, which an earlier process may have had too.
    for process in psutil.process_iter():
        with contextlib.suppress(psutil.Error):
            if process.ppid() == pid and process.create_time() >= started:
                for each in (*process.children(recursive=True), process):
                    with contextlib.suppress(psutil.Error):
                        each.kill()


def stop_signals() -> list[signal.Signals]:
    """Ctrl-C, Ctrl-Break, a cancelled job and a closed terminal, as far as the system has them."""
    names = ("SIGINT", "SIGBREAK", "SIGTERM", "SIGHUP")
    return [getattr(signal, name) for name in names if hasattr(signal, name)]


# Paths

_JUNCTION_TAG = 0xA0000003


def path_from(folder: Path | str, path: Path | str) -> str:
    """The way from `folder` to `path` with `/`, or the whole path if it is on another drive."""
    whole = os.path.normpath(path)
    start = os.fspath(folder) + os.sep
    if os.path.isabs(whole) and whole.startswith(start):  # noqa: PTH117
        return whole.removeprefix(start).replace(os.sep, "/")  # relpath takes far longer
    try:
        return os.path.relpath(whole, folder).replace(os.sep, "/")
    except ValueError:
        return whole.replace(os.sep, "/")


def folded(name: str) -> str:
    """Equal for names that Windows or macOS may take for one file, such as Café and CAFÉ."""
    return unicodedata.normalize("NFC", name).casefold()


def names_in(folder: Path) -> Collection[str]:
    try:
        return {file.name for file in folder.iterdir()}
    except OSError:
        return ()


def spelled_on_disk(
    root: Path, path: str, listing: Callable[[Path], Collection[str]] = names_in
) -> str:
    """A path from `root` as the folders list it, where the disk takes other spellings too."""
    parts: list[str] = []
    for part in path_from(root, root / path).split("/"):
        folder = root.joinpath(*parts)
        names = listing(folder)
        if part not in names and os.path.lexists(folder / part):
            part = next((name for name in names if folded(name) == folded(part)), part)
        parts.append(part)
    return "/".join(parts)


def is_link(path: Path) -> bool:
    """A symbolic link, or a junction, which is a link to a folder on Windows."""
    try:
        status = path.lstat()
    except OSError:
        return False
    return stat.S_ISLNK(status.st_mode) or getattr(status, "st_reparse_tag", 0) == _JUNCTION_TAG


def make_link(link: Path, target: Path) -> None:
    """A symbolic link needs a privilege on Windows. Without it, a junction or a copy will do."""
    try:
        link.symlink_to(target, target_is_directory=target.is_dir())
    except OSError:
        if not WINDOWS:
            raise
        if target.is_dir():
            import _winapi

            _winapi.CreateJunction(str(target), str(link))  # type: ignore[attr-defined, unused-ignore]
        elif target.is_file():
            shutil.copy2(target, link)


@contextlib.contextmanager
def folder_lock(folder: Path) -> Iterator[None]:
    """Keep a second run of this tool out. Windows and some network disks have no such lock."""
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(ImportError, OSError):
            import fcntl

            descriptor = os.open(folder, os.O_RDONLY)
            stack.callback(os.close, descriptor)
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield


def remove_tree(folder: Path) -> None:
    """Remove a folder of ours, as far as possible. What its links lead to stays."""
    shutil.rmtree(folder, ignore_errors=True)
    if folder.exists():
        # Windows deletes no read-only file, and no system empties a read-only folder.
        _make_writable(folder)
        shutil.rmtree(folder, ignore_errors=True)


def _make_writable(path: Path) -> None:
    if is_link(path):
        return
    with contextlib.suppress(OSError):
        if path.is_dir():
            path.chmod(stat.S_IRWXU)
            for each in path.iterdir():
                _make_writable(each)
        elif WINDOWS:
            path.chmod(stat.S_IREAD | stat.S_IWRITE)


# Output

_SPELL_OUT = "parity-audit-spell-out"
_PLAIN_SIGNS = {
    "−": "-",
    "×": "x",
    "÷": "/",
    "·": "*",
    "±": "+/-",
    "√": "sqrt",
    "²": "^2",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "≠": "!=",
    "∞": "inf",
    "→": "->",
    "…": "...",
}


def prepare_output() -> None:
    """Let a narrow encoding, which redirected output has on Windows, spell out what it lacks."""
    codecs.register_error(_SPELL_OUT, _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_SPELL_OUT)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    signs = error.object[error.start : error.end]
    plain = signs.translate(str.maketrans(_PLAIN_SIGNS))
    return plain.encode("ascii", "backslashreplace").decode(), error.end
