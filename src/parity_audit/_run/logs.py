"""What a script printed, and the logs that batch programs write instead."""

import contextlib
import os
import re
import shutil
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path, PureWindowsPath

from parity_audit._core.files import Stamp, stamp_of
from parity_audit._core.system import path_from
from parity_audit._core.words import quoted

_TAIL_LINES = 12
_TAIL_BYTES = 4096
_QUOTED_LINES = 2
_DEEPEST = 2  # folders below the working folder, since a wrapper may change into one
_LOG_SUFFIXES = (".log", ".smcl", ".rout")
_END_OF_DO_FILE = "end of do-file"
# Stata's return code on a line of its own: `r(9);`, or `{txt}{search r(9), local:r(9);}` in SMCL
_STATA_CODE = re.compile(r"(?:\{.*)?(?P<code>r\(\d+\);)\}?")


def tail(log: Path) -> list[str]:
    """The last lines. A log that has gone meanwhile has none."""
    text = ""
    with contextlib.suppress(FileNotFoundError), log.open("rb") as file:
        file.seek(max(0, log.stat().st_size - _TAIL_BYTES))
        text = file.read().decode(errors="replace")
    return text.rstrip().splitlines()[-_TAIL_LINES:]


class BatchLogs:
    """Stata's batch mode and `R CMD BATCH` print nothing, and write a log where they are run.

    Make it before the script starts, so that an old log is never taken for a new one.
    """

    def __init__(self, folder: Path, command: Sequence[str], others: Iterable[str]) -> None:
        """`others` are the words of the commands that may run in the same folder meanwhile."""
        self._folder = folder
        self._own = _stems(command)
        self._foreign = _stems(others) - self._own
        self._before = self._stamps()

    def gather(self, log: Path) -> str | None:
        """Add the batch log that matters to `log`, and say how Stata failed, if it did."""
        written = self._written()
        for batch_log in written:
            error = _stata_error(tail(batch_log))
            if error:
                _append(batch_log, log)
                return f"{path_from(self._folder, batch_log)} ends with {error}"
        printed = tail(log)
        if written and not printed:
            _append(written[0], log)
        error = _stata_error(printed)
        if error and _is_from_do_file(printed):
            return f"its output ends with {error}"
        return None

    def _written(self) -> list[Path]:
        new = [log for log, stamp in self._stamps().items() if stamp != self._before.get(log)]
        named = [log for log in new if log.stem in self._own]
        if any(_is_from_do_file(tail(log)) for log in named):
            return named  # it has the last word, for it may have caught the errors of others
        # A wrapper, such as a Makefile, does not show the name of its do-file.
        return named + [log for log in new if log.stem not in self._own | self._foreign]

    def _stamps(self) -> dict[Path, Stamp | None]:
        return {log: stamp_of(log) for log in sorted(_logs_in(self._folder, _DEEPEST))}


def _stems(words: Iterable[str]) -> set[str]:
    return {PureWindowsPath(word).stem for word in words}  # which knows both separators


def _logs_in(folder: Path, depth: int) -> Iterator[Path]:
    with contextlib.suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            if entry.name.lower().endswith(_LOG_SUFFIXES) and entry.is_file():
                yield folder / entry.name
            elif depth and entry.is_dir(follow_symlinks=False) and not entry.name.startswith("."):
                yield from _logs_in(folder / entry.name, depth - 1)


def _stata_error(lines: Sequence[str]) -> str | None:
    """The command, complaint and code with which a do-file stopped, if these lines end so."""
    filled = [line.strip() for line in lines if line.strip()]
    ending = _STATA_CODE.fullmatch(filled[-1]) if filled else None
    if not ending:
        return None
    # Each do-file that was running repeats the code as it ends.
    own = [line for line in filled if _END_OF_DO_FILE not in line and not _STATA_CODE.match(line)]
    return quoted(" / ".join([*own[-_QUOTED_LINES:], ending["code"]]))


def _is_from_do_file(lines: Sequence[str]) -> bool:
    return any(_END_OF_DO_FILE in line for line in lines)


def _append(source: Path, log: Path) -> None:
    with source.open("rb") as content, log.open("ab") as file:
        shutil.copyfileobj(content, file)
