"""Files that are missing, unreadable or unclaimed."""

import pytest

from scenario import SIDES, STATA


@pytest.fixture
def two_modules(project):
    project.registry("[modules.a]\nrel_est = 1e-5\n[modules.b]\nrel_est = 1e-5", SIDES + STATA)
    for module in "ab":
        project.results(module, py={"x": 1}, R={"x": 1})
    return project


def verdicts(done):
    return {module["name"]: module["verdict"] for module in done.json["modules"]}


@pytest.mark.parametrize(
    "content",
    [
        "",
        '{"rows": []}',
        '{"rows": [{"statistic": "x", "estimate": 1}',
        '{"rows": [{"statistic": "x", "estimate": 2, "estimate": 1}]}',
        '{"rows": [{"statistic": "x", "estimate": 2}, {"statistic": "x", "estimate": 1}]}',
    ],
)
def test_an_unreadable_file_exits_2_and_the_other_modules_are_audited(two_modules, content):
    two_modules.write("results/a_R.json", content)
    done = two_modules.audit()
    assert (done.code, done.json["status"]) == (2, "fail")
    assert verdicts(done) == {"a": "fail", "b": "pass"}
    assert "results/a_R.json" in done.json["findings"][0]["message"]
    assert [budget["proposed"] for budget in done.json["budgets"]] == [None, 1e-6]


@pytest.mark.parametrize("side", ["py", "R"])
def test_a_required_file_must_exist(two_modules, side):
    (two_modules.root / f"results/a_{side}.json").unlink()
    done = two_modules.audit()
    assert (done.code, verdicts(done)) == (1, {"a": "fail", "b": "pass"})
    assert "file_missing" in done.codes


@pytest.mark.posix
def test_an_optional_side_may_be_absent_but_not_broken(two_modules):
    assert two_modules.audit().json["modules"][0]["absent_sides"] == ["Stata"]
    (two_modules.root / "results/a_Stata.json").symlink_to("gone.json")
    assert two_modules.audit().code == 2


def test_a_module_needs_at_least_one_reference(two_modules):
    two_modules.edit('_R.json"', '_R.json"\noptional = true')
    (two_modules.root / "results/a_R.json").unlink()
    assert verdicts(two_modules.audit())["a"] == "fail"


def test_results_without_a_module_are_an_error(two_modules):
    two_modules.results("c", R={"x": 1})
    assert two_modules.audit().code == 1
    assert "Next: parity-audit init --update" in two_modules.run("audit").out


def test_named_modules_are_audited_alone(two_modules):
    two_modules.results("a", R={"x": 2})
    assert verdicts(two_modules.audit("b")) == {"b": "pass"}
    unknown = two_modules.run("audit", "bb")
    assert unknown.code == 2
    assert 'Did you mean "b"?' in unknown.err


def test_rename_joins_a_row_and_may_not_merge_two(two_modules):
    two_modules.edit('_R.json"', '_R.json"\nrename = { "1.male" = "x" }')
    two_modules.results("a", R={"1.male": 1})
    assert two_modules.audit().code == 0
    two_modules.results("a", R={"x": 5, "1.male": 1})
    assert two_modules.audit().code == 2


def test_a_side_may_be_a_printed_table(project):
    project.registry("[modules.m]\nrel_est = 0.01", SIDES.replace("_R.json", ".md"))
    project.results(py={"Intercept": 58.418})
    project.write("results/m.md", "| term | estimate |\n|---|---|\n| (Intercept) | 58.42 |\n")
    (budget,) = project.audit().json["budgets"]
    assert budget["observed"] == pytest.approx(0.005 / 58.42)
    assert budget["proposed"] == 5e-4
    project.edit("0.01", "1e-6")
    assert "agrees to the digits printed" in project.run("audit").text
    project.edit("58.42", "58.43", "results/m.md")
    assert project.audit().code == 1
