"""Races on a registry: an audit by hand and as a hook, many modules or overrides, and re-runs."""

import shutil
from pathlib import Path

from benchmarks import data
from benchmarks.measure import Command, Cost, race, run
from benchmarks.racing import (
    OURS,
    PEERS,
    PYTHON,
    REPOSITORY,
    all_find_the_error,
    commit,
    make,
    report,
)

_IMPORT_PANDAS: Command = [PYTHON, "-c", "import pandas"]
_HOOK: Command = ["env", "GIT_INDEX_FILE=.git/index", OURS, "audit", "--pre-commit"]


def audit(folder: Path, rounds: int) -> None:
    shutil.copy(PEERS / "contract.py", folder)
    judges: dict[str, Command] = {OURS: [OURS, "audit"], "pytest": ["pytest", "-q", "contract.py"]}
    all_find_the_error(data.harness, folder, judges, 64)
    make(data.harness, folder, 64)
    costs = race(judges | {"import pandas": _IMPORT_PANDAS}, folder, 5 * rounds)
    report("audit with a lock: 64 modules, 3 sides", costs, "import pandas", Cost(0.6, 0))


def hook(folder: Path, rounds: int) -> None:
    make(data.harness, folder, 64, wrong=True)
    commit(folder)
    run(_HOOK, folder, 1)
    make(data.harness, folder, 64)
    commit(folder)
    costs = race({OURS: _HOOK, "import pandas": _IMPORT_PANDAS}, folder, 5 * rounds)
    report("audit as a hook: 64 modules, 3 sides, a lock", costs, "import pandas", Cost(0.6, 0))


def modules(folder: Path, rounds: int) -> None:
    all_find_the_error(data.harness, folder, {OURS: [OURS, "audit"]}, 64)
    make(data.harness, folder, 5000)
    (folder / "registry/fixtures.lock.json").unlink()
    commands: dict[str, Command] = {
        OURS: [OURS, "audit"],
        "only parsing": [PYTHON, PEERS / "only_parsing.py"],
    }
    costs = race(commands, folder, rounds)
    report("audit: 5,000 modules, 3 sides", costs, "only parsing", Cost(5, 0))


def overrides(folder: Path, rounds: int) -> None:
    commands: dict[str, Command] = {}
    for count in (1000, 100):
        project = folder / str(count)
        project.mkdir()
        make(data.overridden_module, project, count)
        registry = f"{count}/registry/tolerances.toml"
        words = ["--registry", registry, "--against", "HEAD", "--output", f"{count}/audit.html"]
        commands[f"{count:,} overrides"] = [OURS, "audit", *words]
    commit(folder)
    # Tighter budgets than the commit has, so that the guard must compare the two versions.
    for file in folder.glob("*/registry/tolerances.toml"):
        file.write_text(file.read_text().replace("5e-5", "2e-5"))
    costs = race(commands, folder, rounds)
    report("audit --against, to HTML", costs, "100 overrides", Cost(11, 11))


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


RACES = (audit, hook, modules, overrides, rerun)
