"""What every race needs: its files, a check that the racers judge rightly, and a report."""

import sys
from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks import data
from benchmarks.measure import Command, Cost, run

REPOSITORY = Path(__file__).parent.parent
PEERS = REPOSITORY / "benchmarks/peers"
OURS = "parity-audit"
PYTHON = sys.executable

Maker = Callable[[Path, int, bool], None]


def make(maker: Maker, folder: Path, count: int, *, wrong: bool = False) -> None:
    with ProcessPoolExecutor(1) as pool:
        pool.submit(maker, folder, count, wrong).result()
    if maker is data.harness:
        run([OURS, "lock"], folder, 0)


def commit(folder: Path) -> None:
    """Commit everything, to a new repository if there is none."""
    git = ["git", "-c", "user.name=benchmark", "-c", "user.email=benchmark@example.invalid"]
    for words in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Start"]):
        run([*git, *words], folder, 0)


def all_find_the_error(maker: Maker, folder: Path, commands: Mapping[str, Command], n: int) -> None:
    make(maker, folder, n, wrong=True)
    for command in commands.values():
        run(command, folder, 1)


def report(title: str, costs: Mapping[str, Cost], peer: str, most: Cost) -> None:
    """The first command is ours, and `most` bounds its ratios to the peer's."""
    ours = next(iter(costs.values()))
    print(f"\n{title}")
    for name, cost in costs.items():
        ratio = "" if cost is ours else f"  first row ÷ this: {ours.seconds / cost.seconds:.2f}"
        print(f"  {name:<22}{cost.seconds:7.2f} s {cost.mebibytes:6.0f} MiB{ratio}")
    for what, mine, theirs, limit in zip(("time", "memory"), ours, costs[peer], most, strict=True):
        if limit:
            verdict = "met" if mine / theirs <= limit else "MISSED"
            print(f"  {what}: {mine / theirs:.2f} × {peer}; target {limit:g} ×: {verdict}")
