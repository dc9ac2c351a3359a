"""Every reader and every command, at one size and at ten times that size.

Start-up is part of each run, so a cost in proportion to the size gives well under ten.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks import data, logs, tables, trees
from benchmarks.measure import run
from benchmarks.racing import OURS, PYTHON, Maker, commit, make

_MOST_GROWTH = 11
_ROWS_BY_SUFFIX = {
    ".csv.gz": 30_000,
    ".jsonl": 3_000,
    ".yaml": 1_000,
    ".md": 2_000,
    ".tex": 1_000,
    ".html": 1_000,
    ".txt": 2_000,
    ".xlsx": 2_000,
    ".parquet": 3_000,
    ".dta": 3_000,
    ".rds": 2_000,
    ".npy": 100_000,
}
_COPY_RESULTS = """\
import os, shutil, sys
shutil.copy(f"results/{sys.argv[1]}_R.json", os.environ["PARITY_RESULTS_DIR"])
"""


class _Case(NamedTuple):
    title: str
    maker: Maker
    size: int
    commands: Sequence[str]
    """They run in this order, in one folder."""


def _saved_as(suffix: str, folder: Path, count: int, wrong: bool) -> None:
    from benchmarks import forms  # only the process that makes the files may import pandas

    forms.write_pair(suffix, folder, count)


def _committed_harness(folder: Path, count: int, wrong: bool) -> None:
    data.harness(folder, count, wrong)
    commit(folder)


def _results_alone(folder: Path, count: int, wrong: bool) -> None:
    data.harness(folder, count, wrong)
    (folder / "registry/tolerances.toml").unlink()


def _harness_with_scripts(folder: Path, count: int, wrong: bool) -> None:
    data.harness(folder, count, wrong)
    (folder / "again.py").write_text(_COPY_RESULTS)
    registry = folder / "registry/tolerances.toml"
    script = f"run = {[PYTHON, 'again.py', '{module}']}\nresults_env = 'PARITY_RESULTS_DIR'\n"
    registry.write_text(registry.read_text().replace("[sides.R]\n", f"[sides.R]\n{script}"))


def _pipeline(folder: Path, count: int, wrong: bool) -> None:
    data.csv_pair(folder, count, wrong)
    (folder / "registry").mkdir()
    pipeline = '[pipeline]\nrun = ["cp", "R.csv", "py.csv"]\noutputs = ["py.csv"]\n'
    (folder / "registry/tolerances.toml").write_text(f'format = 1\nroot = ".."\n{pipeline}')


def _tests(folder: Path, count: int, wrong: bool) -> None:
    for name in ("registry", "tests"):
        (folder / name).mkdir()
    registry = 'format = 1\nroot = ".."\n[tests]\npaths = ["tests"]\n'
    (folder / "registry/tolerances.toml").write_text(registry)
    lines = ["from numpy.testing import assert_allclose"]
    for number in range(1, count + 1):
        lines += [f"def test_{number}():", f"    assert_allclose({number} + 1e-9, {number}, 1e-4)"]
    (folder / "tests/test_many.py").write_text("\n".join([*lines, ""]))


def _readers() -> Iterator[_Case]:
    csv, json = ["compare py.csv R.csv"], ["compare py.json R.json"]
    yield _Case("rows", data.csv_pair, 50_000, [*csv, "compare py.csv shuffled.csv", "show R.csv"])
    yield _Case("rows under a title", tables.titled_pair, 50_000, csv)
    yield _Case("rows with three keys", tables.composite_pair, 50_000, csv)
    yield _Case("rows of a matrix", tables.matrix_pair, 10_000, csv)
    yield _Case("native rows", data.json_pair, 20_000, json)
    for title, shape in trees.SHAPES.items():
        yield _Case(f"numbers in {title}", partial(trees.nested_pair, shape), 50_000, json)
    for suffix, count in _ROWS_BY_SUFFIX.items():
        yield _Case("rows", partial(_saved_as, suffix), count, [f"compare py{suffix} R{suffix}"])
    yield _Case("lines", logs.log_pair, 2_000, ["compare py.log R.log"])


def _commands() -> Iterator[_Case]:
    reports = [f"audit --output report.{suffix}" for suffix in ("json", "md", "html")]
    on_modules = ["lock", "audit", *reports, "tighten", "audit --against HEAD"]
    yield _Case("modules", _committed_harness, 100, on_modules)
    yield _Case("modules", _results_alone, 50, ["init"])
    yield _Case("overrides", data.overridden_module, 100, ["explain m0", "tighten"])
    yield _Case("scripts", _harness_with_scripts, 4, ["verify-repro --side R"])
    yield _Case("rows", _pipeline, 3_000, ["baseline", "verify-repro --baseline"])
    yield _Case("assertions", _tests, 100, ["record -- pytest -q tests", "audit", "tighten"])


def growth(folder: Path, rounds: int) -> None:
    """Each runs once, whatever the rounds, since a quadratic cost is far beyond any noise."""
    print(f"\nTen times the size; target {_MOST_GROWTH} × the time and the memory")
    for number, case in enumerate([*_readers(), *_commands()]):
        small, large = folder / f"{number}-small", folder / f"{number}-large"
        for place, count in ((small, case.size), (large, 10 * case.size)):
            place.mkdir()
            make(case.maker, place, count)
        for command in case.commands:
            few, many = (run([OURS, *command.split()], place, 0) for place in (small, large))
            time, memory = many.seconds / few.seconds, many.mebibytes / few.mebibytes
            verdict = "met" if max(time, memory) <= _MOST_GROWTH else "MISSED"
            what = f"{command}: {10 * case.size:,} {case.title}"
            figures = f"{many.seconds:6.2f} s, time {time:4.1f} ×, memory {memory:4.1f} ×"
            print(f"  {what:<66}{figures}: {verdict}")


RACES = (growth,)
