"""A long printed log, beside numdiff and beside a log of a tenth of its length."""

import random
import shutil
from pathlib import Path

from benchmarks.measure import Command, Cost, race
from benchmarks.racing import OURS, all_find_the_error, make, report

FILES = ("py.log", "R.log")

_STEPS = 50_000


def log_pair(folder: Path, count: int, wrong: bool) -> None:
    """The same run but for noise in the last digits, and with one loss off by 1% if asked."""
    for name in FILES:
        truth, noise = random.Random(0), random.Random(name)
        with (folder / name).open("w") as file:
            for step in range(count):
                slip = 0.01 if wrong and name == FILES[0] and step == count // 2 else 0
                loss = truth.uniform(1, 9) * (1 + slip + noise.uniform(-1e-10, 1e-10))
                slope = truth.uniform(1, 9) * (1 + noise.uniform(-1e-10, 1e-10))
                file.write(f"Iteration {step}: loss = {loss:.12f}  slope = {slope:.12f}\n")


def log(folder: Path, rounds: int) -> None:
    judges: dict[str, Command] = {OURS: [OURS, "compare", *FILES]}
    if shutil.which("numdiff"):
        judges["numdiff"] = ["numdiff", "-q", "-r", "1e-6", *FILES]
    all_find_the_error(log_pair, folder, judges, 1_000)
    make(log_pair, folder, _STEPS)
    (folder / "short").mkdir()
    make(log_pair, folder / "short", _STEPS // 10)
    judges["a tenth of it"] = [OURS, "compare", *(f"short/{name}" for name in FILES)]
    costs = race(judges, folder, rounds)
    report(f"compare: a printed log of {_STEPS:,} lines", costs, "a tenth of it", Cost(11, 11))


RACES = (log,)
