"""Each race, with its target."""

import argparse
import os
import platform
import shutil
import tempfile
from pathlib import Path

from benchmarks import data, tables
from benchmarks.measure import Command, Cost, race, run
from benchmarks.racing import OURS, PEERS, PYTHON, REPOSITORY, all_find_the_error, make, report


def audit(folder: Path, rounds: int) -> None:
    shutil.copy(PEERS / "contract.py", folder)
    judges: dict[str, Command] = {OURS: [OURS, "audit"], "pytest": ["pytest", "-q", "contract.py"]}
    all_find_the_error(data.harness, folder, judges, 64)
    make(data.harness, folder, 64)
    costs = race(judges | {"import pandas": [PYTHON, "-c", "import pandas"]}, folder, 3 * rounds)
    report("audit with a lock: 64 modules, 3 sides", costs, "import pandas", Cost(0.8, 0))


def csv(folder: Path, rounds: int) -> None:
    def joining(reference: str) -> dict[str, Command]:
        return {
            OURS: [OURS, "compare", "py.csv", reference],
            "pandas": [PYTHON, PEERS / "with_pandas.py", "py.csv", reference],
        }

    files = ["py.csv", "R.csv"]
    judges: dict[str, Command] = {
        **joining("R.csv"),
        "bare pyarrow": [PYTHON, PEERS / "with_pyarrow.py", *files],
        "fieldcompare": ["fieldcompare", "file", *files, "-rtol", "1e-6"],
    }
    if shutil.which("numdiff"):
        judges["numdiff"] = ["numdiff", "-q", "-r", "1e-6", "-s", r",\n", *files]
    all_find_the_error(data.csv_pair, folder, judges, 50_000)
    make(data.csv_pair, folder, 1_000_000)
    target = Cost(0.6, 1)
    report("compare: CSV, 1,000,000 rows", race(judges, folder, rounds), "pandas", target)
    report("… in another order", race(joining("shuffled.csv"), folder, rounds), "pandas", target)
    failing = run([OURS, "compare", *files, "--rel", "0"], folder, 1)
    lines = len(folder.with_suffix(".log").read_text().splitlines())
    print(f"\n… all failing: {failing.seconds:.2f} s, {failing.mebibytes:.0f} MiB, {lines} lines")


def json(folder: Path, rounds: int) -> None:
    files = ["py.json", "R.json"]
    judges: dict[str, Command] = {
        OURS: [OURS, "compare", *files],
        "DeepDiff": [PYTHON, PEERS / "with_deepdiff.py", *files],
    }
    all_find_the_error(data.json_pair, folder, judges, 10_000)
    make(data.json_pair, folder, 100_000)
    load = [PYTHON, "-c", f"import json; both = [json.load(open(f)) for f in {files}]"]
    costs = race(judges | {"json.load": load}, folder, 3 * rounds)
    report("compare: native JSON, 100,000 rows", costs, "json.load", Cost(2, 0))


def scale(folder: Path, rounds: int) -> None:
    for count in (5000, 500):
        (folder / str(count)).mkdir()
        make(data.harness, folder / str(count), count)
    for words in (["audit"], ["tighten", "--dry-run"]):
        commands = {
            f"{count} modules": [OURS, *words, "--registry", f"{count}/registry/tolerances.toml"]
            for count in (5000, 500)
        }
        report(" ".join(words), race(commands, folder, rounds), "500 modules", Cost(11, 11))


def rerun(folder: Path, rounds: int) -> None:
    if not shutil.which("Rscript"):
        print("\nverify-repro: skipped, because R is not installed")
        return
    for name in ("examples", "registry"):
        shutil.copytree(REPOSITORY / name, folder / name)
    scripts = sorted(
        f"examples/regression/scripts/{file.name.removesuffix('_R.json')}.R"
        for file in folder.glob("examples/regression/results/*_R.json")
    )
    (folder / "fresh").mkdir()
    shell = ["env", "PARITY_RESULTS_DIR=fresh", "sh", "-ec"]
    commands = {
        OURS: [OURS, "verify-repro", "--side", "R", "--jobs", "2"],
        "shell loop": [*shell, 'for script; do Rscript "$script"; done', "sh", *scripts],
        "xargs -P 2": [*shell, 'echo "$@" | xargs -n 1 -P 2 Rscript', "sh", *scripts],
    }
    costs = race(commands, folder, rounds)
    report("verify-repro --jobs 2: the R example", costs, "shell loop", Cost(0.65, 0))


def main() -> None:
    races = {each.__name__: each for each in (audit, csv, json, scale, rerun, *tables.RACES)}
    parser = argparse.ArgumentParser("python -m benchmarks")
    parser.add_argument("--only", choices=races, action="append")
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    print(f"Python {platform.python_version()}, {platform.system()}, {os.cpu_count()} cores")
    for name in options.only or races:
        with tempfile.TemporaryDirectory() as scratch:
            (folder := Path(scratch, name)).mkdir()
            races[name](folder, max(options.rounds, 1))


if __name__ == "__main__":
    main()
