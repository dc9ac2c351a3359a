"""Running a test command with the recorder handed to it."""

import contextlib
import dataclasses
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import msgspec

from parity_audit import _recorder
from parity_audit._core.errors import refusal
from parity_audit._core.system import find_program, remove_tree
from parity_audit._recorder.handover import (
    ENTRY,
    OLD_PYTHON_FILE,
    PACKAGE,
    REPORTS_FOLDER,
    SETTINGS_FILE,
    Report,
    Settings,
)

_GRACE_SECONDS = 10


class Outcome(NamedTuple):
    exit_code: int
    reports: list[Report]
    unfinished: int
    """Processes that began to record, and died."""
    old_python: str | None


@contextlib.contextmanager
def recorder_home(settings: Settings) -> Iterator[Path]:
    """A folder that holds the recorder alone, so that nothing else of ours can be imported."""
    home = Path(tempfile.mkdtemp(prefix="parity-audit-"))
    try:
        source = Path(_recorder.__file__).parent
        shutil.copytree(source, home / PACKAGE)
        shutil.copy(source / "entry.py", home / f"{ENTRY}.py")
        (home / SETTINGS_FILE).write_bytes(json.dumps(dataclasses.asdict(settings)).encode())
        yield home
    finally:
        remove_tree(home)


def run_recorded(
    command: Sequence[str], home: Path, variables: Mapping[str, str], *, keep_stdout_clear: bool
) -> Outcome:
    program = find_program(command[0], Path.cwd())
    if program is None:
        advice = "Give the command as you would type it here, such as: record -- pytest tests"
        raise refusal(f'there is no program "{command[0]}"', advice=advice)
    folder = home / REPORTS_FOLDER
    remove_tree(folder)
    folder.mkdir()
    sys.stdout.flush()
    process = subprocess.Popen(
        [program, *_with_recorder_on_path(command[1:], home)],
        env={**os.environ, **variables, **_handover(home)},
        stdout=sys.__stderr__ if keep_stdout_clear else None,
    )
    exit_code = _wait(process)
    reports = [_report(file) for file in sorted(folder.iterdir())]
    finished = [report for report in reports if report]
    old_python = home / OLD_PYTHON_FILE
    version = old_python.read_text(encoding="utf-8") if old_python.exists() else None
    return Outcome(exit_code, finished, len(reports) - len(finished), version)


def _handover(home: Path) -> dict[str, str]:
    path = [os.environ.get("PYTHONPATH"), str(home)]
    plugins = [os.environ.get("PYTEST_PLUGINS"), ENTRY]
    return {
        "PYTHONPATH": os.pathsep.join(filter(None, path)),
        "PYTEST_PLUGINS": ",".join(filter(None, plugins)),
    }


def _with_recorder_on_path(words: Sequence[str], home: Path) -> list[str]:
    """`env PYTHONPATH=src pytest` would otherwise lose it."""
    return [
        f"{w}{os.pathsep}{home}" if w.startswith("PYTHONPATH=") and " " not in w else w
        for w in words
    ]


def _wait(process: subprocess.Popen[bytes]) -> int:
    try:
        return process.wait()
    except KeyboardInterrupt:
        # Ctrl-C reaches pytest too, which then reports. A signal sent to us alone does not.
        with contextlib.suppress(subprocess.TimeoutExpired, KeyboardInterrupt):
            process.wait(_GRACE_SECONDS if sys.stdin and sys.stdin.isatty() else 1)
        process.terminate()
        raise


def _report(file: Path) -> Report | None:
    try:
        return msgspec.convert(json.loads(file.read_bytes()), Report)
    except ValueError:
        return None
