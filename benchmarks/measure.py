"""Timing whole processes. This one stays small, because a child inherits its peak memory."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

Command = Sequence[str | Path]

_SLOW_SECONDS = 14
_ENVIRONMENT = os.environ | {
    "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
    "PYTHONDONTWRITEBYTECODE": "",  # an installed package has its bytecode
}


class Cost(NamedTuple):
    seconds: float
    mebibytes: float


def run(command: Command, folder: Path, expected: int) -> Cost:
    """Stops the benchmark unless the command gives the expected verdict."""
    log = folder.with_suffix(".log")
    with log.open("wb") as output:
        started = time.perf_counter()
        process = subprocess.Popen(
            command, cwd=folder, env=_ENVIRONMENT, stdout=output, stderr=output
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != expected:
        sys.exit(f"{command} exited with {process.returncode}:\n{log.read_text()[-2000:]}")
    return Cost(seconds, usage.ru_maxrss / (1 << (20 if sys.platform == "darwin" else 10)))


def race(commands: Mapping[str, Command], folder: Path, rounds: int) -> dict[str, Cost]:
    """Medians. The commands take turns, so that a busy moment slows them all."""
    costs = {name: [run(command, folder, 0)] for name, command in commands.items()}
    # The first round only warms the caches, except for a slow command, which runs just once.
    quick = [name for name, (first,) in costs.items() if first.seconds < _SLOW_SECONDS]
    costs |= {name: [] for name in quick}
    for name in quick * rounds:
        costs[name].append(run(commands[name], folder, 0))
    return {
        name: Cost(*map(statistics.median, zip(*runs, strict=True))) for name, runs in costs.items()
    }
