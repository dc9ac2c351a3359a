"""`init` leaves no shared quantity without a check."""

import pytest


@pytest.mark.parametrize(
    ("quantities", "metrics"),
    [
        ("estimate se t p ci_lo r2", "rel_est rel_se rel_r2"),
        ("estimate t", "rel_est rel_t"),
        ("p estimate ci_lo ci_hi", "rel_est rel_p rel_ci_lo rel_ci_hi"),
        ("se p", "rel_se rel_p"),
    ],
)
def test_what_gets_a_budget(project, quantities, metrics):
    rows = {"x": dict.fromkeys(quantities.split(), 0.123456789012)}
    project.results(py=rows, R=rows)
    assert project.run("init", "results").code == 0
    done = project.audit("--strict")
    assert (done.code, [each["metric"] for each in done.json["budgets"]]) == (0, metrics.split())


def test_a_row_without_an_error_needs_its_own_check_of_p(project):
    rows = {"x": {"estimate": 1.1, "se": 0.3, "p": 0.2}, "test": {"estimate": 3.3, "p": 0.4}}
    project.results(py=rows, R=rows)
    project.run("init", "results")
    project.results(py=rows | {"test": {"estimate": 3.3, "p": 0.04}})
    assert project.audit().codes == ["over"]


def test_text_must_be_equal(project):
    rows = {"x": {"estimate": 1.1, "n": 9, "method": "ols"}}
    project.results(py=rows, R=rows)
    project.run("init", "results")
    assert 'exact = ["n", "method"]' in project.read()
    assert project.audit("--strict").code == 0


@pytest.mark.parametrize(
    ("theirs", "unexplained"),
    [
        ({"p": 0.0116543}, ["abs_p"]),
        ({"ci_lo": 0.2041234}, ["rel_ci_lo"]),
        ({"se": 0.3312345, "p": 0.0241234, "ci_lo": 0.1012345}, ["rel_se"]),
    ],
)
def test_what_differs_for_a_cause_of_its_own_is_pointed_out(project, theirs, unexplained):
    ours = {"estimate": 0.7512345678, "se": 0.3298765432, "p": 0.0233087654, "ci_lo": 0.1046912345}
    project.results(py={"x": ours}, R={"x": ours | theirs})
    assert "Unexplained" in project.run("init", "results").out
    done = project.audit()
    graded = [each["metric"] for each in done.json["budgets"] if each["grade"] == "C"]
    assert (done.code, graded) == (0, unexplained)


@pytest.mark.parametrize(
    ("printed", "budget", "warnings"), [("0.1234", 0.002, 0), ("0.1", 1e-6, 1)]
)
def test_only_fine_rounding_gets_room(project, printed, budget, warnings):
    project.write("results/m_py.csv", "term,estimate\nx,0.12341234123\n")
    project.write("results/m_R.md", f"| term | estimate |\n|---|---|\n| x | {printed} |\n")
    project.run("init", "results")
    done = project.audit()
    assert [each["value"] for each in done.json["budgets"]] == [budget]
    assert done.codes == ["rounded"] * warnings
