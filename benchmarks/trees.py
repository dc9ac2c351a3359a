"""Races on JSON: a long native file, and nested files of several shapes."""

import json
import random
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks import data
from benchmarks.measure import Command, Cost, race
from benchmarks.racing import OURS, PEERS, PYTHON, all_find_the_error, make, report

FILES = ("py.json", "R.json")
_LOAD_BOTH: Command = [PYTHON, "-c", f"import json; both = [json.load(open(f)) for f in {FILES}]"]
_NUMBERS_IN_150_MB = 7_500_000


def _arrays(numbers: list[float]) -> object:
    starts = range(0, len(numbers), 1000)
    return {"runs": {f"run{at}": {"draws": numbers[at : at + 1000]} for at in starts}}


def _records(numbers: list[float]) -> object:
    rows = (numbers[at : at + 4] for at in range(0, len(numbers), 4))
    return {"steps": [{"loss": a, "fit": {"rho": b, "box": [c, d]}} for a, b, c, d in rows]}


def _objects(numbers: list[float]) -> object:
    starts = range(0, len(numbers), 5)
    return {f"cell{at}": dict(zip("uvwxy", numbers[at : at + 5], strict=True)) for at in starts}


SHAPES = {"long arrays": _arrays, "small records": _records, "objects of objects": _objects}


def nested_pair(
    shape: Callable[[list[float]], object], folder: Path, count: int, wrong: bool
) -> None:
    for name in FILES:
        truth, noise = random.Random(0), random.Random(name)
        numbers = [truth.gauss(0, 10) * (1 + noise.uniform(-1e-10, 1e-10)) for _ in range(count)]
        if wrong and name == FILES[0]:
            numbers[count // 2] *= 1.01
        (folder / name).write_text(json.dumps(shape(numbers)))


def nested(folder: Path, rounds: int) -> None:
    ours: dict[str, Command] = {OURS: [OURS, "compare", *FILES]}
    for title, shape in SHAPES.items():
        all_find_the_error(partial(nested_pair, shape), folder, ours, 100_000)
        make(partial(nested_pair, shape), folder, 1_000_000)
        costs = race(ours | {"json.load": _LOAD_BOTH}, folder, rounds)
        report(
            f"compare: nested JSON, 1,000,000 numbers in {title}", costs, "json.load", Cost(2, 0)
        )


def large(folder: Path, rounds: int) -> None:
    make(partial(nested_pair, _arrays), folder, _NUMBERS_IN_150_MB)
    costs = race({OURS: [OURS, "compare", *FILES], "json.load": _LOAD_BOTH}, folder, 1)
    report("compare: nested JSON of 150 MB", costs, "json.load", Cost(0, 1.5))


def native(folder: Path, rounds: int) -> None:
    judges: dict[str, Command] = {
        OURS: [OURS, "compare", *FILES],
        "DeepDiff": [PYTHON, PEERS / "with_deepdiff.py", *FILES],
    }
    all_find_the_error(data.json_pair, folder, judges, 10_000)
    make(data.json_pair, folder, 100_000)
    costs = race(judges | {"json.load": _LOAD_BOTH}, folder, 3 * rounds)
    report("compare: native JSON, 100,000 rows", costs, "json.load", Cost(2, 0))


RACES = (native, nested, large)
