"""What `--against` compares with: the merge base, past notes, and a project that moved."""

import shutil

import pytest

from guarded import OTHER, ROW, changes, lay_out, loosenings, noted, waive
from scenario import REGISTRY, Project

RISE = "m: rel_se raised from 1e-5 to 4e-5"


def save(project, old, new):
    project.edit(old, new)
    project.commit()


@pytest.fixture
def branch(repository):
    repository.git("switch", "--quiet", "--create", "branch")
    return repository


def test_a_branch_does_not_answer_for_what_main_tightened_meanwhile(branch):
    branch.git("switch", "--quiet", "main")
    save(branch, "rel_se = 1e-5", "rel_se = 2e-6")
    branch.git("switch", "--quiet", "branch")
    branch.commit()
    assert changes("main") == {}
    branch.git("merge", "--no-commit", "--strategy=ours", "main")
    assert changes("main") == {"m: rel_se raised from 2e-6 to 1e-5": False}
    branch.commit()
    assert changes("main") == {"m: rel_se raised from 2e-6 to 1e-5": False}


def test_a_commit_with_no_common_history_is_compared_as_it_is(repository):
    repository.git("switch", "--quiet", "--orphan", "fresh")
    lay_out(repository)
    save(repository, "rel_se = 1e-5", "rel_se = 4e-5")
    assert changes("main") == {RISE: False}


def test_rises_that_were_each_noted_pass_together(branch):
    save(branch, "rel_se = 1e-5", f"rel_se = {noted('2e-5', '1e-5', 'solver')}")
    branch.edit(noted("2e-5", "1e-5", "solver"), noted("4e-5", "2e-5", "BLAS"))
    assert [(each.change, each.reason) for each in loosenings("main")] == [(RISE, "solver; BLAS")]
    branch.commit()
    save(branch, noted("4e-5", "2e-5", "BLAS"), "4e-5")
    assert changes("main") == {RISE: True}


@pytest.mark.parametrize(
    "values",
    [
        ["2e-5", noted("4e-5", "2e-5")],
        [noted("2e-5", "1e-5"), "4e-5"],
        [noted("2e-5", "1e-5"), '"broken"', "4e-5"],
    ],
)
def test_one_rise_without_a_note_spoils_the_rest(branch, values):
    for old, new in zip(["1e-5", *values], values, strict=False):
        save(branch, f"rel_se = {old}\nabs_p", f"rel_se = {new}\nabs_p")
    assert changes("main") == {RISE: False}


def test_a_note_speaks_for_its_own_quantity_only(branch):
    save(branch, "rel_est = 1e-6", "rel_est = 2e-6")
    save(branch, "rel_est = 5e-6", f"rel_est = {noted('6e-6', '5e-6')}")
    save(branch, "rel_se = 1e-5", f"rel_se = {noted('2e-5', '1e-5')}")
    save(branch, noted("2e-5", "1e-5"), noted("4e-5", "2e-5"))
    assert changes("main") == {
        "m: rel_est raised from 1e-6 to 2e-6": False,
        RISE: True,
        "other: rel_est raised from 5e-6 to 6e-6": True,
    }


def test_a_note_added_later_mends_a_rise(branch):
    save(branch, "rel_est = 1e-6", "rel_est = 2e-6")
    save(branch, "rel_est = 2e-6", f"rel_est = {noted('2e-6', '1e-6')}")
    branch.edit("rel_se = 1e-5", "rel_se = 4e-5")
    assert changes("main") == {"m: rel_est raised from 1e-6 to 2e-6": True, RISE: False}


@pytest.mark.parametrize(("table", "name"), [("[policy]", "policy"), ("[modules.m]", "m")])
def test_entries_add_up_as_notes_do(branch, table, name):
    waive(branch, f"{name}: zero raised from 1e-12 to 1e-10")
    save(branch, table, f"{table}\nzero = 1e-10")
    waive(branch, f"{name}: zero raised from 1e-10 to 1e-8")
    save(branch, "zero = 1e-10", "zero = 1e-8")
    assert changes("main") == {f"{name}: zero raised from 1e-12 to 1e-8": True}


@pytest.mark.parametrize("removed", [OTHER, None])
def test_removing_and_restoring_hides_no_rise(branch, removed):
    whole = branch.read()
    if removed:
        branch.edit(removed, "")
    else:
        (branch.root / REGISTRY).unlink()
    branch.commit()
    branch.write(REGISTRY, whole.replace("5e-6", "9e-6"))
    branch.commit()
    assert changes("main") == {"other: rel_est raised from 5e-6 to 9e-6": False}


def test_results_moved_in_one_commit_and_regenerated_in_the_next(branch):
    branch.git("mv", "results", "out")
    save(branch, "results/", "out/")
    for side in ("py", "R"):
        branch.edit("1", "2", f"out/other_{side}.json")
    assert changes("main") == {}
    branch.git("reset", "--soft", "main")
    assert set(changes("main")) == {f"side {side} reads other numbers" for side in ("py", "R")}


@pytest.mark.parametrize("staged", [True, False])
def test_a_project_that_moved_is_followed(project, monkeypatch, staged):
    for name in ("one", "two"):
        lay_out(Project(project.root / name / "parity")).run(
            "lock", "--registry", f"{name}/parity/{REGISTRY}"
        )
    project.edit("rel_se = 1e-5", "rel_se = 9e-5", f"one/parity/{REGISTRY}")
    project.write("one/settings.yaml", "no: registry")
    project.commit()
    shutil.rmtree(project.root / "one")
    moved = Project((project.root / "two/parity").rename(project.root / "two/checks"))
    monkeypatch.chdir(moved.root)
    moved.results("other", py={"x": 2}, R={"x": 2})
    if staged:
        project.git("add", "--all")
    assert changes() == {}
    moved.edit("rel_se = 1e-5", "rel_se = 4e-5")
    assert changes() == {RISE: False}


def test_a_new_project_is_not_taken_for_its_neighbour_or_a_deleted_one(repository, monkeypatch):
    inner = lay_out(Project(repository.root / "inner"))
    inner.edit("rel_se = 1e-5", "rel_se = 4e-5")
    monkeypatch.chdir(inner.root)
    assert inner.audit("--against", "HEAD").json["against"]["status"] == "skipped"
    (repository.root / REGISTRY).unlink()
    inner.registry("[modules.new]\nrel_est = 1e-6")
    assert inner.audit("--against", "HEAD").json["against"]["status"] == "skipped"


def test_a_looser_copy_of_the_registry_that_takes_its_place(repository):
    repository.write(
        "registry/copy.toml", repository.read().replace("rel_se = 1e-5", "rel_se = 4e-5")
    )
    second = repository.audit("--against", "HEAD", "--registry", "registry/copy.toml")
    assert second.json["against"]["status"] == "skipped"
    repository.write("pyproject.toml", '[tool.parity-audit]\nregistry = "registry/copy.toml"')
    assert changes() == {RISE: False}


def test_a_renamed_module_needs_no_note_and_hides_no_rise(repository):
    for side in ("py", "R", "Stata"):
        repository.git("mv", f"results/m_{side}.json", f"results/ols_{side}.json")
    repository.edit("modules.m", "modules.ols")
    assert changes() == {}
    repository.edit("rel_se = 1e-5", "rel_se = 4e-5")
    assert changes() == {RISE.replace("m:", "ols:"): False}
    repository.results("ols", py={"x": ROW})
    assert changes() == {"module m removed": False}


def test_a_registry_that_was_invalid_cannot_be_compared_with(repository):
    save(repository, "rel_se = 1e-5", "rel_se = true")
    repository.edit("rel_se = true", "rel_se = 1e-5")
    done = repository.run("audit", "--against", "HEAD")
    assert done.code == 2
    assert f"{REGISTRY}: was not valid at HEAD" in done.text
    assert f"HEAD:{REGISTRY}:20:" in done.text


def test_a_rise_without_a_note_is_remembered_past_other_commits(repository):
    repository.edit("rel_se = 1e-5", f"rel_se = {noted('2e-5', '1e-5')}")
    repository.edit("rel_est = 1e-6", f"rel_est = {noted('2e-6', '1e-6')}")
    repository.commit()
    repository.edit(noted("2e-5", "1e-5"), "3e-5")
    repository.edit(noted("2e-6", "1e-6"), noted("3e-6", "2e-6"))
    repository.commit()
    assert changes("HEAD~2") == {
        "m: rel_est raised from 1e-6 to 3e-6": True,
        "m: rel_se raised from 1e-5 to 3e-5": False,
    }


def test_losses_that_were_each_noted_add_up(repository):
    rows = dict.fromkeys(("x", "y1", "y2"), ROW)
    for name in ("x", "y1"):
        rows[name] = ROW | {"se": None}
        repository.results(R=rows)
        waive(repository, f"m: se of {name} no longer compared with side R")
        repository.commit()
    assert changes("HEAD~2") == {"m: se of x, se of y1 no longer compared with side R": True}
