import tomllib

import pytest

from scenario import REGISTRY, SIDES, YAML_SIDES, native

ROWS = {f"x{i}": (i + 1 / 3, 1 / 7) for i in range(8)}


def scaled(estimate=1.0, se=1.0):
    return {name: (a * estimate, b * se) for name, (a, b) in ROWS.items()}


def written(project):
    return tomllib.loads(project.read())


def assert_adopted(project, *options):
    assert project.run("audit", *options).code == 0
    assert project.run("tighten", "--check", *options).code == 0


@pytest.mark.parametrize(
    ("ours", "theirs", "options"),
    [
        ("results/{module}_py.json", "results/{module}_R.json", []),
        ("results/python-{module}.json", "results/stata-{module}.json", ["results"]),
        ("out/python/{module}.json", "out/julia/{module}.json", ["out"]),
        ("out/{module}/ours.json", "out/{module}/theirs.json", []),
        ("a/{module}_jl.json", "b/{module}_fixest.json", ["a", "b", "--subject", "jl"]),
        (
            "a/{module}.json",
            "b/{module}.json",
            ["--side=A=a/{module}.json", "--side=B=b/{module}.json"],
        ),
    ],
)
def test_sides_and_modules_come_from_the_file_names(project, ours, theirs, options):
    for module in ("ols", "iv_2sls"):
        for pattern in (ours, theirs):
            project.write(pattern.format(module=module), native(ROWS))
    assert project.run("init", *options).code == 0
    sides = written(project)["sides"].values()
    assert [(s["results"], "subject" in s) for s in sides] == [(ours, True), (theirs, False)]
    assert list(written(project)["modules"]) == ["iv_2sls", "ols"]
    assert_adopted(project)


def test_it_asks_where_it_cannot_tell(project):
    project.results(R=ROWS, Stata=ROWS)
    done = project.run("init")
    assert (done.code, (project.root / "registry").exists()) == (2, False)
    assert "--subject" in done.err


def test_an_outlying_row_gets_its_own_override_graded_c(project):
    project.results(py=ROWS, R=ROWS | {"x3": (3.4, 1 / 7), "extra": (1 / 3, 1 / 3)})
    done = project.run("init")
    module = written(project)["modules"]["m"]
    (override,) = module["override"]
    assert (module["rel_est"], override["rows"]) == (1e-6, ["x3"])
    assert (override["rel_est"]["value"], override["rel_est"]["grade"]) == (0.1, "C")
    assert "unexplained" in override["rel_est"]["reason"]
    assert "m rel_est (side R, rows x3) = 0.1" in done.text
    assert "only R has extra" in done.text
    assert_adopted(project)


def test_an_outlying_side_leaves_the_other_tight(project):
    project.results(py=ROWS, R=scaled(se=1.01), Stata=ROWS)
    project.results("n", py=ROWS, R=ROWS)
    project.run("init")
    assert written(project)["sides"]["Stata"]["optional"]
    assert_adopted(project)
    project.results(Stata=scaled(se=1.00001))
    assert project.audit().code == 1


def test_nan_is_never_given_a_budget(project):
    project.results(py=ROWS | {"x1": (float("nan"), 1 / 7)}, R=ROWS)
    assert "Over budget" in project.run("init").out
    assert project.audit().code == 1


def test_an_unreadable_module_is_left_out_and_said(project):
    project.results(py=ROWS, R=ROWS)
    project.results("broken", py=ROWS, R={})
    done = project.run("init")
    assert (done.code, list(written(project)["modules"])) == (2, ["m"])
    assert "broken_R.json" in done.out


def test_hostile_names_survive_the_registry(project):
    name = 'a"b\\c*[T.é]\n#'
    project.results("m.1 é", py=ROWS | {name: (1 / 3, 1 / 3)}, R=ROWS | {name: (2 / 3, 1 / 3)})
    project.run("init")
    assert_adopted(project)
    project.run("init", "--registry", "claims.yaml")
    assert_adopted(project, "--registry", "claims.yaml")


@pytest.mark.parametrize("file", [REGISTRY, "registry/tolerances.yaml"])
def test_it_never_overwrites(project, file):
    project.results(py=ROWS, R=ROWS)
    project.write(file, "mine")
    before = project.snapshot()
    assert (project.run("init").code, project.snapshot()) == (2, before)


@pytest.mark.parametrize(
    ("file", "head", "tail"),
    [
        (REGISTRY, f"{SIDES}[modules.m]  # é\nrel_est=1e-6\nrel_se=0", ""),
        (REGISTRY, f"{SIDES}[modules.m]\nrel_est=1e-6\n[policy]\n".replace("\n", "\r\n"), ""),
        ("registry/tolerances.yml", f"{YAML_SIDES}modules:\n    m: {{rel_est: 1e-6}}", ""),
        ("registry/tolerances.yml", "modules:\n  m:\n    rel_est: 0\n", f"\n# Ours\n{YAML_SIDES}"),
    ],
)
def test_update_adds_modules_and_keeps_every_byte(project, file, head, tail):
    project.write(file, head + tail)
    project.results(py=ROWS, R=ROWS)
    project.results("new", py=ROWS, R=scaled(se=1.01))
    assert project.run("init", "--update", "--format", "json").json["modules"] == ["new"]
    text = project.read(file)
    assert (text.startswith(head), text.endswith(tail)) == (True, True)
    assert text.count("\r") in (0, text.count("\n"))
    assert_adopted(project)
    assert (project.run("init", "--update").code, project.read(file)) == (0, text)


def test_update_refuses_where_it_cannot_append(project):
    text = SIDES.replace("\n\n", "\nmodules = { m = { rel_est = 0 } }\n", 1)
    project.write(REGISTRY, text)
    project.results("new", py=ROWS, R=ROWS)
    assert (project.run("init", "--update").code, project.read()) == (2, text)


def test_budgets_are_adopted_where_they_are(project):
    code = "TOL = {'m': {'rel_est': 1e-6, 'rel_se': 0.5}}"
    project.write("tests/compare.py", code)
    project.results(py=ROWS, R=ROWS)
    project.results("n", py=ROWS, R=ROWS)
    assert project.run("init", "results", "--from", "tests/compare.py::TOL").code == 0
    assert project.read("tests/compare.py") == code
    assert project.run("audit").code == project.run("tighten").code == 0
    assert project.read("tests/compare.py") == code.replace("0.5", "1e-6")


def test_a_pipeline_needs_only_its_command_and_outputs(project):
    assert project.run("init", "--pipeline", "make a && make b", "--outputs", "*.csv").code == 2
    assert project.run("init", "--pipeline", "python 'my fit.py'", "--outputs", "*.csv").code == 0
    pipeline = written(project)["pipeline"]
    assert (pipeline["run"], pipeline["outputs"]) == (["python", "my fit.py"], ["*.csv"])


def test_the_r_helper_is_written_once(project):
    assert project.run("init", "--r-helper", "R/helper.R").code == 0
    assert list(project.snapshot()) == ["R/helper.R"]
    assert project.run("init", "--r-helper", "R/helper.R").code == 2


def test_a_real_harness_is_adopted_with_every_row_under_a_budget(statspai):
    assert statspai.run("init").code == 0
    assert_adopted(statspai)
    audit = statspai.audit()
    assert len(audit.json["modules"]) == 64
    assert "unbudgeted" not in audit.codes
    var = [b for b in audit.json["budgets"] if b["module"] == "33_var"]
    assert [b["value"] for b in var if "Stata" in b["observed_by_side"]] == [1e-6, 1e-6]


def test_a_pipeline_keeps_backslashes_and_exclusions(project):
    outputs = ["--outputs", r"out\*.csv", "--outputs", "!out/draft.csv"]
    done = project.run("init", "--pipeline", r"python scripts\estimate.py", *outputs)
    pipeline = written(project)["pipeline"]
    assert pipeline["run"] == ["python", r"scripts\estimate.py"]
    assert pipeline["outputs"] == ["out/*.csv", "!out/draft.csv"]
    assert "draft" not in done.err


def test_it_says_what_to_do_if_the_first_audit_will_fail(project):
    project.results(py=ROWS | {"x1": (float("nan"), 1 / 7)}, R=ROWS)
    done = project.run("init")
    assert "The first audit will fail in m" in done.text
    assert done.out.splitlines()[-1] == "Next: parity-audit explain m"
    offered = done.out[done.out.index("    [[modules") : done.out.index("Next:")]
    project.write(REGISTRY, project.read() + offered.replace("the row's name", "x1"))
    assert project.audit().code == 0
