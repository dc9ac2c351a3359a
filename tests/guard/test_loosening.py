"""`audit --against`, in real repositories."""

import pytest

from guarded import LOOSENINGS, OTHER, ROW, changes, lay_out, noted, waive
from scenario import FROM_PYTHON, REGISTRY, SIDES, STATA, YAML_SIDES, Project


@pytest.mark.parametrize("change", LOOSENINGS)
def test_each_kind_fails_until_it_has_the_note_that_is_asked_for(repository, change):
    repository.edit(*LOOSENINGS[change])
    done = repository.audit("--against", "HEAD")
    (found,) = done.json["against"]["loosenings"]
    assert (done.code, done.json["against"]["status"]) == (1, "fail")
    assert (found["change"], found["accepted"]) == (change, False)
    assert found["module"] == ("m" if change.startswith("m:") else None)
    assert found["file"] == (None if change == "side Stata removed" else REGISTRY)
    if found["note"].startswith("[[loosened]]"):
        repository.write(REGISTRY, repository.read() + found["note"])
    else:
        line = repository.read().splitlines()[found["line"] - 1]
        key, value = line.split(" = ", 1)
        fields = value.strip("{}") if "{" in value else f"value = {value}"
        repository.edit(line, f"{key} = {{ {fields}, {found['note']} }}")
    done = repository.run("audit", "--against", "HEAD")
    assert (done.code, change in done.text) == (0, True)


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
    assert changes() == {}


def test_an_accepted_loosening_is_listed_with_its_reason(repository):
    repository.edit("rel_se = 1e-5", f"rel_se = {noted('3e-5', '1e-5')}")
    loosening = {
        "module": "m",
        "change": "m: rel_se raised from 1e-5 to 3e-5",
        "accepted": True,
        "reason": "solver",
        "note": 'loosened = { from = 1e-5, reason = "..." }',
        "file": REGISTRY,
        "line": 20,
    }
    against = repository.audit("--against", "HEAD").json["against"]
    assert against == {"status": "pass", "ref": "HEAD", "loosenings": [loosening]}


def override(rows, claim):
    return f"[[modules.m.override]]\nrows = {rows}\n{claim}\n"


def band(rows=None, cuts=(0.05,)):
    named = f"rows = {rows}" if rows else ""
    return f"[[modules.m.bands]]\nquantity = 'p'\ncuts = {list(cuts)}\n{named}\n"


IGNORE = "ignore = 'why'"
FROZEN = "rel_se = { value = 1e-6, frozen = true }"
REPRO = "repro = {{ value = {}, reason = 'BLAS', frozen = {} }}".format


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (
            override(["*"], "rel_se = 1e-6") + override(["x"], "abs_p = 1e-6"),
            override(["x"], "abs_p = 1e-6\nrel_se = 1e-6"),
            ["rel_se (rows *) = 1e-6 removed"],
        ),
        (
            "rel_se = 1e-6",
            "rel_se = 1e-6\n" + override(["y*"], "abs_se = 1e-6"),
            ["rel_se = 1e-6 no longer bounds y1 and 1 more on side R; y1 and 1 more on side Stata"],
        ),
        ("rel_se = 1e-6", override(["*"], "rel_se = 1e-6"), []),
        (FROZEN, override(["*"], FROZEN), ["rel_se = 1e-6 removed"]),
        (FROZEN, FROZEN + "\nabs_se = 1", []),
        (override(["absent"], "rel_se = 1e-6"), "", ["rel_se (rows absent) = 1e-6 removed"]),
        (
            override(["absent"], "rel_se = 1e-6"),
            override(["absent"], "rel_se = 1e-5"),
            ["rel_se (rows absent) raised from 1e-6 to 1e-5"],
        ),
        (
            "rel_se = 2e-6\n" + override(["x"], "rel_se = 1e-6"),
            "rel_se = 5e-6",
            ["rel_se raised from 1e-6 to 5e-6"],
        ),
        (
            override(["absent"], "abs_p = 1") + override(["x"], "rel_se = 1e-6"),
            override(["absent"], "abs_p = 1") + override(["x*"], "rel_se = 2e-6"),
            ["rel_se (rows x*) raised from 1e-6 to 2e-6"],
        ),
        (
            override(["absent"], "abs_p = 1") + override(["x"], "rel_se = 1e-6"),
            override(["absent"], "abs_p = 1") + override(["x", "y1"], "rel_se = 1e-6"),
            [],
        ),
        ("abs_n = 2", "exact = ['n']", []),
        ("exact = ['n']", "abs_n = 0", []),
        ("exact = ['n']", "abs_n = 1", ["n dropped from exact"]),
        (override(["y*"], IGNORE), override(["y1", "y2"], IGNORE), []),
        (override(["absent"], IGNORE), "about = 'x'\n" + override(["absent"], IGNORE), []),
        ("", override(["absent"], IGNORE), ["ignores rows absent"]),
        (override(["x"], f"side = 'R'\n{IGNORE}"), override(["x"], IGNORE), ["ignores rows x"]),
        (override(["x"], f"side = 'R'\n{IGNORE}"), override(["x*"], f"side = 'R'\n{IGNORE}"), []),
        ("", f"[[modules.m.override]]\nside = 'R'\n{IGNORE}", ["ignores side R"]),
        (band(), band(["x"]) + band(["y*"], [0.01, 0.05]), []),
        (band(["y*"]), band(["y1"]), ["cut 0.05 on p dropped for rows y*"]),
        (band(["x", "y1"]), "", ["cut 0.05 on p dropped for rows x y1"]),
        (band() + override(["x"], IGNORE), band(["y*"]) + override(["x"], IGNORE), []),
        ("zero = 1e-20", "", ["zero raised from 1e-20 to 1e-12"]),
        ("zero = 1e-3", "zero = 1e-3\nabs_p = 1", []),
        (REPRO(1e-12, "false"), "", ["its own repro removed"]),
        (REPRO(1e-9, "false"), "", []),
        (REPRO(1e-7, "true"), "", ["its own repro removed"]),
        (REPRO(1e-7, "false"), REPRO(1e-8, "false"), []),
        ("", "rounded = true", [f"side {s} accepted as rounded" for s in ("py", "R", "Stata")]),
        ("rounded = true", "rounded = false", []),
    ],
)
def test_claims_are_compared_by_what_they_demand_of_each_row(project, old, new, expected):
    lay_out(project)
    claims = f"{OTHER}[modules.m]\nrel_est = 1e-6\n"
    project.registry(claims + old, SIDES + STATA)
    project.commit()
    project.registry(claims + new, SIDES + STATA)
    assert list(changes()) == [f"m: {words}" for words in expected]


def test_a_re_run_holds_ignored_rows_to_their_bands(repository):
    repository.edit("[sides.R]", "[sides.R]\nrun = ['Rscript']")
    repository.edit("rel_se = 2e-5", IGNORE)
    repository.commit()
    repository.edit("cuts =", "rows = ['x']\ncuts =")
    assert list(changes()) == ["m: cut 0.05 on p dropped", "m: cut 0.3 on p dropped"]


def test_a_row_that_only_the_reference_has_cannot_be_ignored_quietly(repository):
    repository.results(R=dict.fromkeys(("x", "y1", "y2", "d1", "e1"), ROW))
    repository.write(REGISTRY, repository.read() + override(["d*"], IGNORE))
    repository.commit()
    repository.edit("d*", "d1")
    assert changes() == {}
    repository.edit("['d1']", "['d1', 'e1']")
    assert changes() == {"m: ignores rows d1 e1": False}


def test_the_lock_may_follow_its_files_but_not_let_go_of_them(repository):
    repository.write("scripts/fit.R", "fit <- lm(y ~ x)")
    repository.write("scripts/old.R", "gone")
    repository.edit("[policy]", '[lock]\ninclude = ["scripts/*.R", "registry/*.json"]\n[policy]')
    repository.write("registry/other.json", "{}")
    repository.run("lock")
    repository.commit()
    repository.git("mv", "scripts", "code")
    repository.git("rm", "--force", "code/old.R")
    repository.edit("scripts/*.R", "code")
    repository.edit("*.json", "other.json")
    assert changes() == {}
    repository.edit('"code", ', "")
    assert changes() == {"lock: no longer includes all of scripts/*.R": False}


def test_removing_a_tighter_override_loosens_its_cells(repository):
    repository.edit("rel_se = 2e-5", "rel_se = 1e-6")
    repository.commit()
    repository.edit('[[modules.m.override]]\nrows = ["y*"]\nrel_se = 1e-6', "")
    assert changes() == {"m: rel_se raised from 1e-6 to 1e-5": False}


def test_removing_a_module_an_optional_file_or_the_lock(repository):
    repository.run("lock")
    repository.commit()
    repository.edit(OTHER, "")
    repository.git("rm", "results/other_*", "results/m_Stata.json", "registry/fixtures.lock.json")
    assert set(changes()) == {
        "module other removed",
        "m: side Stata no longer has results",
        "lock: registry/fixtures.lock.json removed",
    }


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("rows = ['y*']", "rows = ['y1']", "y1"),
        ("rows = ['y*']", "rows = ['y*', 'x'], metric = 'rel_se'", "y* x in rel_se"),
        (None, "rows = ['x']", "x"),
        ("metric = 'rel_se'", "metric = 'rel_est'", "in rel_est"),
        ("rows = ['x'], metric = 'rel_se'", "metric = 'rel_se'", None),
        ("rows = ['x'], metric = 'rel_se'", "rows = ['x']", None),
        ("rows = ['x']", None, None),
    ],
)
def test_narrowing_the_headline_under_its_gate(repository, old, new, words):
    start = repository.read()

    def write(headline, gate):
        line = f"headline = {{ {headline} }}" if headline else ""
        repository.write(REGISTRY, start.replace("exact", f"{line}\nexact").replace("all", gate))

    write(old, "headline")
    repository.commit()
    write(new, "headline")
    assert list(changes()) == ([f"m: headline narrowed to {words}"] if words else [])
    write(new, "all")
    assert changes() == {}


def test_an_old_note_cannot_excuse_a_second_rise(repository):
    repository.edit("rel_se = 1e-5", f"rel_se = {noted('3e-5', '1e-5')}")
    repository.commit()
    repository.edit("value = 3e-5", "value = 9e-5")
    assert changes() == {"m: rel_se raised from 3e-5 to 9e-5": False}
    repository.edit("value = 9e-5", "value = 1e-5")
    repository.commit()
    repository.edit("value = 1e-5", "value = 9e-5")
    assert changes() == {"m: rel_se raised from 1e-5 to 9e-5": False}


def test_an_entry_excuses_neither_a_raised_value_nor_a_later_change(repository):
    waive(repository, "m: n dropped from exact")
    repository.commit()
    repository.edit('exact = ["n"]', "")
    repository.edit("rel_se = 1e-5", "rel_se = 5e-5")
    waive(repository, "m: rel_se raised from 1e-5 to 5e-5")
    assert list(changes().values()) == [False, False]
    waive(repository, "m: n dropped from exact")
    assert changes()["m: n dropped from exact"]


def test_a_python_dict_is_read_from_git_too(project):
    project.registry("", FROM_PYTHON)
    project.write("compare.py", "TOL = {'m': {'rel_est': 1e-6}}")
    project.results(py={"x": 1}, R={"x": 1})
    project.commit()
    project.edit("1e-6", "1e-5", "compare.py")
    assert changes() == {"m: rel_est raised from 1e-6 to 1e-5": False}
    note = '[modules.m]\nrel_est = { loosened = { from = 1e-6, reason = "ok" } }'
    project.registry(note, FROM_PYTHON)
    assert changes() == {"m: rel_est raised from 1e-6 to 1e-5": True}


def test_a_move_to_yaml_hides_nothing(project):
    project.registry("[modules.m]\nrel_est = 1e-6")
    project.results(py={"x": 1}, R={"x": 1})
    project.commit()
    (project.root / REGISTRY).unlink()
    project.write("registry/tolerances.yaml", YAML_SIDES + "modules: {m: {rel_est: 1e-5}}")
    assert changes() == {"m: rel_est raised from 1e-6 to 1e-5": False}


def test_a_project_in_a_subfolder_of_its_repository(project, monkeypatch):
    inner = lay_out(Project(project.root / "sub dir"))
    project.commit()
    monkeypatch.chdir(inner.root / "results")
    inner.edit("rel_se = 1e-5", "rel_se = 5e-5")
    assert list(changes().values()) == [False]


def test_a_first_commit_and_a_new_registry_pass_and_say_so(project):
    project.git("init", "--quiet")
    lay_out(project).results(py=dict.fromkeys(("x", "y1", "y2"), ROW))
    for reason in ("this is the first commit", "the registry is new since HEAD"):
        done = project.audit("--against", "HEAD")
        assert (done.code, done.json["against"]["status"]) == (0, "skipped")
        assert done.json["against"]["reason"] == reason
        assert f"loosening is not checked: {reason}" in done.text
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
