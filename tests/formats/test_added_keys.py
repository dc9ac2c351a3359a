"""The keys that 0.2 added to format 1 of the registry and the baseline. Never edit the folder."""

import shutil
from pathlib import Path

import pytest


@pytest.fixture
def stored(project):
    shutil.copytree(Path(__file__).parent / "added_in_0_2", project.root, dirs_exist_ok=True)
    return project


def test_the_registry_opens_whole(stored):
    done = stored.audit("--strict")
    assert (done.code, [each["cells"] for each in done.json["budgets"]]) == (0, [1, 3])


@pytest.mark.parametrize(
    ("file", "old", "new", "code"),
    [
        ("output/fit.csv", "0.56", "0.57", 1),
        ("output/fit.csv", "2026-12-21", "2027-01-04", 0),
        ("output/matrix.txt", "3.125", "3.25", 1),
        ("output/tree.json", ", 0.75", "", 1),
        ("output/run.log", "14", "15", 1),
        ("output/notes.txt", "3", "4", 0),
        ("results/grid_R.csv", "400,", "401,", 1),
        ("results/golden.json", "0.81", "0.82", 1),
        ("results/golden.json", "[1, 2]", "[3]", 0),
    ],
)
def test_the_baseline_opens_whole(stored, file, old, new, code):
    assert stored.run("baseline", "--check").code == 0
    stored.edit(old, new, file)
    assert stored.run("baseline", "--check").code == code
