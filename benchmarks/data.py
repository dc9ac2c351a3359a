"""Seeded results files. With `wrong`, one estimate of the subject is off by 1%."""

import json
import random
from collections.abc import Iterator
from pathlib import Path

Row = tuple[str, float, float]

SIDES = ("py", "R", "Stata")


def _rows(count: int, seed: int, side: str, wrong: bool) -> Iterator[Row]:
    truth, noise = random.Random(seed), random.Random(side)
    for number in range(count):
        estimate, se = truth.gauss(0, 10), truth.uniform(0.1, 2)
        slip = 0.01 if wrong and side == SIDES[0] and number == count // 2 else 0
        yield f"beta_{number}", estimate * (1 + slip + noise.uniform(-1e-10, 1e-10)), se


def _native(rows: Iterator[Row]) -> str:
    entries = [{"statistic": name, "estimate": value, "se": se} for name, value, se in rows]
    return json.dumps({"rows": entries}, indent=1)


def csv_pair(folder: Path, count: int, wrong: bool) -> None:
    """`shuffled.csv` holds the rows of `R.csv` in another order."""
    for side in SIDES[:2]:
        lines = ["{},{},{}\n".format(*row) for row in _rows(count, 0, side, wrong)]
        (folder / f"{side}.csv").write_text("".join(["term,estimate,se\n", *lines]))
    random.Random(0).shuffle(lines)
    (folder / "shuffled.csv").write_text("".join(["term,estimate,se\n", *lines]))


def json_pair(folder: Path, count: int, wrong: bool) -> None:
    for side in SIDES[:2]:
        (folder / f"{side}.json").write_text(_native(_rows(count, 0, side, wrong)))


def harness(folder: Path, count: int, wrong: bool) -> None:
    """Modules of ten rows on three sides. Every fourth has a loose budget."""
    lines = ["format = 1", 'root = ".."']
    for side in SIDES:
        lines += [f"[sides.{side}]", f'results = "results/{{module}}_{side}.json"']
        lines += ["subject = true"] * (side == SIDES[0])
    for name in ("registry", "results"):
        (folder / name).mkdir(exist_ok=True)
    for number in range(count):
        budget = "1e-6" if number % 4 else "5e-5"
        lines += [f"[modules.m{number}]", "rel_est = 1e-6", f"rel_se = {budget}"]
        for side in SIDES:
            rows = _rows(10, number, side, wrong and not number)
            (folder / f"results/m{number}_{side}.json").write_text(_native(rows))
    (folder / "registry/tolerances.toml").write_text("\n".join([*lines, ""]))


def overridden_module(folder: Path, count: int, wrong: bool) -> None:
    """One module with an override for each of its rows."""
    harness(folder, 1, wrong)
    for side in SIDES:
        (folder / f"results/m0_{side}.json").write_text(_native(_rows(count, 0, side, wrong)))
    with (folder / "registry/tolerances.toml").open("a") as registry:
        for row in range(count):
            registry.write(f'[[modules.m0.override]]\nrows = ["beta_{row}"]\nrel_est = 5e-5\n')
