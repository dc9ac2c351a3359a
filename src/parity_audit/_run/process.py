"""Running commands so that a timeout or an interrupt ends everything they started."""

import contextlib
import os
import subprocess
import sys
import threading
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import psutil

from parity_audit._core.system import find_program, kill_leftovers, own_process_group

_GRACE_SECONDS = 2


class Ending(NamedTuple):
    code: int
    timed_out: bool = False


def script_environment() -> dict[str, str]:
    """A hook's GIT_* variables would point a script's git calls at the commit being made."""
    inherited = {name: text for name, text in os.environ.items() if not name.startswith("GIT_")}
    # Our own Python comes last, for a machine that has no `python` on its path.
    path = [inherited.get("PATH", os.defpath), str(Path(sys.executable).parent)]
    return inherited | {"PATH": os.pathsep.join(path), "PYTHONDONTWRITEBYTECODE": "1"}


def script_program(program: str, folder: Path) -> str | None:
    return find_program(program, folder, script_environment()["PATH"])


class Runner:
    """Shared by the threads that run scripts, so that one call stops them all."""

    def __init__(self, timeout: float | None) -> None:
        self.timeout = timeout
        self._running: set[subprocess.Popen[bytes]] = set()
        self._lock = threading.Lock()
        self._stopped = False

    def run(
        self, command: Sequence[str], folder: Path, variables: Mapping[str, str], log: Path
    ) -> Ending:
        program, *arguments = command
        started = time.time()
        with self._lock, log.open("wb") as output:
            if self._stopped:
                raise KeyboardInterrupt
            process = subprocess.Popen(
                [script_program(program, folder) or program, *arguments],
                cwd=folder,
                env={**script_environment(), **variables, "PWD": str(folder)},
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
                **own_process_group(),
            )
            self._running.add(process)
        try:
            return Ending(process.wait(self.timeout))
        except subprocess.TimeoutExpired:
            _end_trees([process])
            return Ending(process.wait(), timed_out=True)
        finally:
            # What it left in the background must not go on writing.
            kill_leftovers(process.pid, started)
            with self._lock:
                self._running.remove(process)

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
            _end_trees(list(self._running))


def _end_trees(processes: Sequence[subprocess.Popen[bytes]]) -> None:
    """Asking first lets `srun` and its like cancel their remote work."""
    descendants: list[psutil.Process] = []
    for process in processes:
        with contextlib.suppress(psutil.Error):
            descendants += psutil.Process(process.pid).children(recursive=True)
        process.terminate()
    for each in descendants:
        with contextlib.suppress(psutil.Error):
            each.terminate()
    with contextlib.suppress(subprocess.TimeoutExpired):
        for process in processes:
            process.wait(_GRACE_SECONDS)
    for each in descendants:
        with contextlib.suppress(psutil.Error):
            each.kill()
    for process in processes:
        process.kill()
