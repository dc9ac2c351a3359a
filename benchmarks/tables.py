"""Races on delimited files: plain, with titles and models, composite keys, matrices, width."""

import random
import shutil
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks import data
from benchmarks.measure import Command, Cost, race, run
from benchmarks.racing import OURS, PEERS, PYTHON, Maker, all_find_the_error, make, report

FILES = ("py.csv", "R.csv")

_Lines = Callable[[Iterator[float]], Iterator[str]]

_MATRIX_WIDTH = 10
_WIDE_HEIGHT = 20


def _numbers(side: str, wrong_at: int | None) -> Iterator[float]:
    """The same numbers for both sides but for noise, and with one off by 1% if asked."""
    truth, noise = random.Random(0), random.Random(side)
    position = 0
    while True:
        slip = 0.01 if position == wrong_at else 0
        yield truth.uniform(0.1, 10) * (1 + slip + noise.uniform(-1e-10, 1e-10))
        position += 1


def _write(folder: Path, lines: _Lines, wrong_at: int | None) -> None:
    for name, slip_at in zip(FILES, (wrong_at, None), strict=True):
        with (folder / name).open("w") as file:
            file.writelines(f"{line}\n" for line in lines(_numbers(name, slip_at)))


def titled_pair(folder: Path, count: int, wrong: bool) -> None:
    def lines(numbers: Iterator[float]) -> Iterator[str]:
        yield from ("Coefficients of every model", "model,term,estimate,se")
        for row in range(count):
            yield f"m{row // 1000},beta_{row % 1000},{next(numbers)},{next(numbers)}"

    _write(folder, lines, count if wrong else None)


def composite_pair(folder: Path, count: int, wrong: bool) -> None:
    def lines(numbers: Iterator[float]) -> Iterator[str]:
        yield "rowid,term,contrast,estimate,se"
        for row in range(count):
            effect, unit = divmod(row, count // 20)
            labels = f"{unit + 1},x{effect // 4},level {effect % 4} - base"
            yield f"{labels},{next(numbers)},{next(numbers)}"

    _write(folder, lines, count if wrong else None)


def matrix_pair(folder: Path, count: int, wrong: bool) -> None:
    def lines(numbers: Iterator[float]) -> Iterator[str]:
        for _ in range(count):
            yield " ".join(f"{next(numbers):.18e}" for _ in range(_MATRIX_WIDTH))

    _write(folder, lines, count if wrong else None)


def wide_pair(folder: Path, count: int, wrong: bool) -> None:
    def lines(numbers: Iterator[float]) -> Iterator[str]:
        yield ",".join(["term", *(f"gene_{column}" for column in range(count))])
        for row in range(_WIDE_HEIGHT):
            yield ",".join([f"s{row}", *(str(next(numbers)) for _ in range(count))])

    _write(folder, lines, count if wrong else None)


def _against_pandas(
    title: str, maker: Maker, count: int, peer: Command, folder: Path, rounds: int
) -> None:
    judges: dict[str, Command] = {OURS: [OURS, "compare", *FILES], "pandas": [PYTHON, *peer]}
    all_find_the_error(maker, folder, judges, 20_000)
    make(maker, folder, count)
    report(f"compare: {title}", race(judges, folder, rounds), "pandas", Cost(0.8, 1))


def csv(folder: Path, rounds: int) -> None:
    def joining(reference: str) -> dict[str, Command]:
        return {
            OURS: [OURS, "compare", "py.csv", reference],
            "pandas": [PYTHON, PEERS / "with_pandas.py", "py.csv", reference],
        }

    judges: dict[str, Command] = {
        **joining("R.csv"),
        "bare pyarrow": [PYTHON, PEERS / "with_pyarrow.py", *FILES],
        "fieldcompare": ["fieldcompare", "file", *FILES, "-rtol", "1e-6"],
    }
    if shutil.which("numdiff"):
        judges["numdiff"] = ["numdiff", "-q", "-r", "1e-6", "-s", r",\n", *FILES]
    all_find_the_error(data.csv_pair, folder, judges, 50_000)
    make(data.csv_pair, folder, 1_000_000)
    target = Cost(0.5, 1)
    report("compare: CSV, 1,000,000 rows", race(judges, folder, rounds), "pandas", target)
    report("… in another order", race(joining("shuffled.csv"), folder, rounds), "pandas", target)
    failing = run([OURS, "compare", *FILES, "--rel", "0"], folder, 1)
    lines = len(folder.with_suffix(".log").read_text().splitlines())
    print(f"\n… all failing: {failing.seconds:.2f} s, {failing.mebibytes:.0f} MiB, {lines} lines")


def titled(folder: Path, rounds: int) -> None:
    peer: Command = [PEERS / "with_keys.py", *FILES, "1", "model", "term"]
    title = "200,000 rows with a title and a model column"
    _against_pandas(title, titled_pair, 200_000, peer, folder, rounds)


def composite(folder: Path, rounds: int) -> None:
    peer: Command = [PEERS / "with_keys.py", *FILES, "0", "rowid", "term", "contrast"]
    title = "1,000,000 rows named by three columns"
    _against_pandas(title, composite_pair, 1_000_000, peer, folder, rounds)


def matrix(folder: Path, rounds: int) -> None:
    peer: Command = [PEERS / "with_matrix.py", *FILES]
    _against_pandas("a matrix of 200,000 × 10", matrix_pair, 200_000, peer, folder, rounds)


def wide(folder: Path, rounds: int) -> None:
    commands: dict[str, Command] = {}
    for count in (10_000, 1_000):
        (folder / str(count)).mkdir()
        make(wide_pair, folder / str(count), count)
        commands[f"{count:,} columns"] = [OURS, "compare", *(f"{count}/{name}" for name in FILES)]
    costs = race(commands, folder, rounds)
    report(f"compare: {_WIDE_HEIGHT} wide rows", costs, "1,000 columns", Cost(11, 11))


RACES = (csv, titled, composite, matrix, wide)
