"""`audit --against`, in real repositories."""

import pytest

from guarded import LOOSENINGS, OTHER, ROW, lay_out
from scenario import FROM_PYTHON, REGISTRY, YAML_SIDES, Project


@pytest.fixture
def repository(project):
    lay_out(project).commit()
    return project


def changes(project, ref="HEAD"):
    done = project.audit("--against", ref)
    listed = done.json["against"]["loosenings"]
    assert done.code == any(not each["accepted"] for each in listed), done.json["findings"]
    return {each["change"]: each["accepted"] for each in listed}


def waive(project, change):
    project.write(REGISTRY, f'{project.read()}\n[[loosened]]\nchange = "{change}"\nreason = "ok"\n')


@pytest.mark.parametrize("change", LOOSENINGS)
def test_each_kind_fails_until_it_has_the_note_that_is_asked_for(repository, change):
    repository.edit(*LOOSENINGS[change])
    assert repository.audit().code == 0
    assert changes(repository) == {change: False}

    (found,) = repository.audit("--against", "HEAD").json["against"]["loosenings"]
    if found["note"].startswith("[[loosened]]"):
        repository.write(REGISTRY, repository.read() + found["note"])
    else:
        line = repository.read().splitlines()[found["line"] - 1]
        key, value = line.split(" = ", 1)
        fields = value.strip("{}") if "{" in value else f"value = {value}"
        repository.edit(line, f"{key} = {{ {fields}, {found['note']} }}")
    assert changes(repository) == {change: True}
    assert change in repository.run("audit", "--against", "HEAD").text


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("rel_se = 1e-5", "rel_se = 2e-6"),
        ("rel_se = 1e-5", "rel_se = { value = 0.00001, reason = 'respelled' }\nabs_se = 1e-5"),
        ('"y*"', '"y1", "y2"'),
        ('"y*"', '"y1"'),
        ('[[modules.m.override]]\nrows = ["y*"]\nrel_se = 2e-5', ""),
        ('["n"]', '["n", "stars"]'),
        (", 0.3]", ", 0.1, 0.3]"),
    ],
)
def test_demanding_as_much_or_more_passes(repository, old, new):
    repository.edit(old, new)
    assert changes(repository) == {}


def test_removing_a_tighter_override_loosens_its_cells(repository):
    repository.edit("rel_se = 2e-5", "rel_se = 1e-6")
    repository.commit()
    repository.edit('[[modules.m.override]]\nrows = ["y*"]\nrel_se = 1e-6', "")
    assert changes(repository) == {"m: rel_se raised from 1e-6 to 1e-5": False}


def test_removing_a_module_an_optional_file_or_the_lock(repository):
    repository.run("lock")
    repository.commit()
    repository.edit(OTHER, "")
    repository.git("rm", "results/other_*", "results/m_Stata.json", "registry/fixtures.lock.json")
    assert set(changes(repository)) == {
        "module other removed",
        "m: side Stata no longer has results",
        "lock: registry/fixtures.lock.json removed",
    }


def test_narrowing_the_headline_under_its_gate(repository):
    repository.edit('"all"', '"headline"')
    repository.edit("exact =", 'headline = { rows = ["y*"] }\nexact =')
    repository.commit()
    repository.edit('{ rows = ["y*"] }', '{ rows = ["y1"] }')
    assert changes(repository) == {"m: headline narrowed to y1": False}


def test_an_old_note_cannot_excuse_a_second_rise(repository):
    noted = 'rel_se = { value = 3e-5, loosened = { from = 1e-5, reason = "solver" } }'
    repository.edit("rel_se = 1e-5", noted)
    repository.commit()
    repository.edit("value = 3e-5", "value = 9e-5")
    assert changes(repository) == {"m: rel_se raised from 3e-5 to 9e-5": False}
    repository.edit("value = 9e-5", "value = 1e-5")
    repository.commit()
    repository.edit("value = 1e-5", "value = 9e-5")
    assert changes(repository) == {"m: rel_se raised from 1e-5 to 9e-5": False}


def test_an_entry_excuses_neither_a_raised_value_nor_a_later_change(repository):
    waive(repository, "m: n dropped from exact")
    repository.commit()
    repository.edit('exact = ["n"]', "")
    repository.edit("rel_se = 1e-5", "rel_se = 5e-5")
    waive(repository, "m: rel_se raised from 1e-5 to 5e-5")
    assert list(changes(repository).values()) == [False, False]


def test_a_python_dict_is_read_from_git_too(project):
    project.registry("", FROM_PYTHON)
    project.write("compare.py", "TOL = {'m': {'rel_est': 1e-6}}")
    project.results(py={"x": 1}, R={"x": 1})
    project.commit()
    project.edit("1e-6", "1e-5", "compare.py")
    assert changes(project) == {"m: rel_est raised from 1e-6 to 1e-5": False}
    note = '[modules.m]\nrel_est = { loosened = { from = 1e-6, reason = "ok" } }'
    project.registry(note, FROM_PYTHON)
    assert changes(project) == {"m: rel_est raised from 1e-6 to 1e-5": True}


def test_a_move_to_yaml_hides_nothing(project):
    project.registry("[modules.m]\nrel_est = 1e-6")
    project.results(py={"x": 1}, R={"x": 1})
    project.commit()
    (project.root / REGISTRY).unlink()
    project.write("registry/tolerances.yaml", YAML_SIDES + "modules: {m: {rel_est: 1e-5}}")
    assert changes(project) == {"m: rel_est raised from 1e-6 to 1e-5": False}


def test_a_pipelines_tolerances_are_guarded(project):
    project.write(REGISTRY, '[pipeline]\nrun = ["make"]\noutputs = ["a.csv", "b.csv"]\n')
    project.commit()
    project.edit(', "b.csv"]', "]\nabs_est = 1e-3\nexact = ['n']")
    assert set(changes(project)) == {
        "pipeline: output b.csv dropped",
        "pipeline: abs_est raised from 1e-6 to 0.001",
        "pipeline: stars dropped from exact",
    }


def test_a_project_in_a_subfolder_of_its_repository(project, monkeypatch):
    inner = lay_out(Project(project.root / "sub dir"))
    project.commit()
    monkeypatch.chdir(inner.root / "results")
    inner.edit("rel_se = 1e-5", "rel_se = 5e-5")
    assert list(changes(inner).values()) == [False]


def test_a_first_commit_and_a_new_registry_pass_and_say_so(project):
    project.git("init", "--quiet")
    lay_out(project).results(py=dict.fromkeys(("x", "y1", "y2"), ROW))
    for reason in ("first commit", "new since HEAD"):
        done = project.audit("--against", "HEAD")
        assert (done.code, done.json["against"]["status"]) == (0, "skipped")
        assert reason in done.err
        project.git("commit", "--quiet", "--allow-empty", "--message=Start")


@pytest.mark.parametrize("ref", ["origin/nowhere", "", "--all", "0" * 40])
def test_an_unknown_ref_exits_2(repository, ref):
    done = repository.run("audit", f"--against={ref}")
    assert done.code == 2
    assert "git fetch" in done.err


def test_a_shallow_clone_is_told_how_to_deepen(repository, tmp_path, monkeypatch):
    repository.commit()
    repository.git("clone", "--quiet", "--depth=1", repository.root.as_uri(), tmp_path / "clone")
    monkeypatch.chdir(tmp_path / "clone")
    done = repository.run("audit", "--against", "HEAD~1")
    assert done.code == 2
    assert "--unshallow" in done.err


def test_outside_git_it_cannot_be_checked(project):
    assert lay_out(project).run("audit", "--against", "HEAD").code == 2
