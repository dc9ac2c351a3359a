import pytest

from scenario import SIDES


@pytest.mark.parametrize(
    ("module", "words"),
    [
        ("rel_est = -1e-6", "must not be negative"),
        ("rel_est = nan", "must be a finite number"),
        ("rel_est = inf", "must be a finite number"),
        (f"rel_est = {10**400}", "must be a finite number"),
        ("rel_est = true", "not a boolean"),
        ('rel_est = "1e-6"', "must be a finite number"),
        ('rel_est = { reason = "why" }', 'needs "value"'),
        ('rel_est = { value = 1e-6, grade = "D" }', 'not one of "A", "B", "C"'),
        ("rel_est = { value = 1e-6, frozn = true }", 'Did you mean "frozen"?'),
        ('rel_est = { value = 1e-6, frozen = "no" }', "must be true or false"),
        ("rel_est = { value = 1, loosened = { from = 0.1 } }", 'needs "reason"'),
        ("rel_est = 1e-6\nrel_estimate = 1e-5", "a second time"),
        ("rel_est = 1e-6\nREL_EST = 1", "appears twice"),
        ("rel_est = 1e-6\nrel_est = 1", "not valid TOML"),
        ("relest = 1e-6", 'Did you mean "rel_est"?'),
        ("repro = 1e-7", "needs a reason"),
        ('headline = { metric = "rel_se" }', "has no budget"),
        ("[[modules.m.override]]\nrel_se = 1", 'needs "side", "rows" or both'),
        ('[[modules.m.override]]\nside = "r"\nrel_se = 1', 'Did you mean "R"?'),
        ('[[modules.m.override]]\nside = "py"\nrel_se = 1', "no reference side"),
        ('[[modules.m.override]]\nside = "R"', 'either a budget or "ignore"'),
        ('[[modules.m.override]]\nside = "R"\nignore = true', "must be text"),
        ('[[modules.m.override]]\nrows = []\nignore = "x"', "matches nothing"),
        ("[[modules.m.bands]]\ncuts = [2, 1]", "rising order"),
        ('[[modules.m.bands]]\ncuts = [1]\nlabels = ["a"]', "must name 2 bands"),
        ("about = “fit”", "typographic quotes"),
        ("rel_est =\u00a01e-6", "no-break space"),
        ("<<<<<<< HEAD", "merge conflict"),
    ],
)
def test_a_mistake_is_named_with_its_line(project, module, words):
    project.registry(f"[modules.m]\n{module}")
    done = project.audit()
    (error,) = done.json["errors"]
    assert (done.code, error["file"]) == (2, "registry/tolerances.toml")
    assert error["line"] > project.read().splitlines().index("[modules.m]") + 1
    assert words in done.err


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("subject = true", "", "exactly one subject"),
        ('_R.json"', '_R.json"\nsubject = true', "exactly one subject"),
        ("_R.json", "_py.json", "could never disagree"),
        ("{module}_R", "all_R", "lacks {module}"),
        ('_R.json"', '_R.json"\nrun = "Rscript a.R"', "must be a list"),
        ("format = 1", "format = 2", "Upgrade parity-audit"),
        ("format = 1", 'format = "1"', "without quotes"),
        ("format = 1", "format = 1\npolicy = { gate = 'headlines' }", 'Did you mean "headline"?'),
        ("format = 1", "format = 1\npolicy = { target = 0.5 }", "at least 1"),
    ],
)
def test_mistakes_outside_modules(project, old, new, words):
    project.registry("[modules.a]\n[modules.b]", SIDES.replace(old, new))
    done = project.run("audit")
    assert (done.code, done.out) == (2, "")
    assert words in done.err


def test_all_mistakes_are_listed_at_once_in_order(project):
    project.registry("[polcy]\n[modules.a]\nrel_est = -1\n[modules.b]\nabut = 'x'")
    assert [error["line"] for error in project.audit().json["errors"]] == [11, 13, 15]


@pytest.mark.parametrize("content", ["", "format = 1", "a = " + "[" * 5000, b"\xff\xfe\x00\xd8"])
def test_a_registry_that_claims_nothing_never_passes(project, content):
    project.write("registry/tolerances.toml", content)
    assert project.audit().code == 2
