"""What a script printed, and the logs that batch programs write instead."""

import re
from collections.abc import Sequence
from pathlib import Path, PureWindowsPath

from parity_audit._core.files import Stamp, stamp_of
from parity_audit._core.words import quoted

_TAIL_LINES = 12
_TAIL_BYTES = 4096
_QUOTED_LINES = 2
_LOG_SUFFIXES = (".log", ".smcl", ".rout")
_END_OF_DO_FILE = "end of do-file"
# Stata's return code on a line of its own: `r(9);`, or `{txt}{search r(9), local:r(9);}` in SMCL
_STATA_CODE = re.compile(r"(?:\{.*)?(?P<code>r\(\d+\);)\}?")


def tail(log: Path) -> list[str]:
    with log.open("rb") as file:
        file.seek(max(0, log.stat().st_size - _TAIL_BYTES))
        text = file.read().decode(errors="replace")
    return text.rstrip().splitlines()[-_TAIL_LINES:]


class BatchLogs:
    """Stata's batch mode and `R CMD BATCH` print nothing, and write a log where they are run.

    Make it before the script starts, so that an old log is never taken for a new one.
    """

    def __init__(self, folder: Path, command: Sequence[str]) -> None:
        self._folder = folder
        self._stems = {PureWindowsPath(word).stem for word in command[1:]}
        self._before = self._stamps()

    def written(self) -> list[Path]:
        """The new logs that are named as the script, or else all, since a wrapper hides it."""
        new = [log for log, stamp in self._stamps().items() if stamp != self._before.get(log)]
        return [log for log in new if log.stem in self._stems] or new

    def _stamps(self) -> dict[Path, Stamp | None]:
        logs = (file for file in self._folder.iterdir() if file.suffix.lower() in _LOG_SUFFIXES)
        return {log: stamp_of(log) for log in sorted(logs) if log.is_file()}


def stata_error(lines: Sequence[str]) -> str | None:
    """The command, complaint and code with which a do-file stopped, if these lines end so."""
    filled = [line.strip() for line in lines if line.strip()]
    ending = _STATA_CODE.fullmatch(filled[-1]) if filled else None
    if not ending:
        return None
    # Each do-file that was running repeats the code as it ends.
    own = [line for line in filled if _END_OF_DO_FILE not in line and not _STATA_CODE.match(line)]
    return quoted(" / ".join([*own[-_QUOTED_LINES:], ending["code"]]))


def is_from_do_file(lines: Sequence[str]) -> bool:
    return any(_END_OF_DO_FILE in line for line in lines)
