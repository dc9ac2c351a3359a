"""Each folder here was written in one released format. Add folders, and never edit one."""

import shutil
from pathlib import Path

import pytest


@pytest.fixture(params=sorted(Path(__file__).parent.glob("v*")), ids=lambda path: path.name)
def stored(request, project):
    shutil.copytree(request.param, project.root, dirs_exist_ok=True)
    return project


def test_the_registry_and_lock_open_whole(stored):
    done = stored.audit("--strict")
    assert (done.code, len(done.json["budgets"])) == (0, 3)
    assert stored.run("lock", "--check").code == 0
    stored.edit("0.125", "0.126", "results/ols_R.csv")
    assert stored.run("lock", "--check").code == 1


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("output/tree.json", "993", "992"),
        ("output/tree.json", "NaN", "0"),
        ("output/tree.json", '"1.10"', '"1.1"'),
        ("output/tree.json", "true", "false"),
        ("output/table.md", "58.42***", "58.43***"),
        ("output/table.md", "58.42***", "58.42**"),
        ("output/stata.csv", "<2e-16", "0.5"),
        ("results/ols_py.json", "0.255", "0.256"),
    ],
)
def test_the_baseline_opens_whole(stored, file, old, new):
    assert stored.run("baseline", "--check").code == 0
    stored.edit(old, new, file)
    assert stored.run("baseline", "--check").code == 1
