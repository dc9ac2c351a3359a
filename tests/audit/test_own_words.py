"""A claim may call a quantity by the header of its column."""

import pytest

from scenario import SIDES

TABLE = "term,att,std.error,Pr...t..\nx,0.512345678912,0.101234567891,0.0312345678912\n"


@pytest.mark.parametrize(
    ("claim", "old", "code"),
    [
        ("rel_att = 1e-6", "0.51", "over"),
        ("rel_est = 1e-6\nrel_pr_t = 1e-6", "0.03", "over"),
        ('rel_est = 1e-6\nexact = ["std_error"]', "0.10", "not_exact"),
    ],
)
def test_it_binds(project, claim, old, code):
    project.registry(f"[modules.m]\n{claim}", SIDES.replace(".json", ".csv"))
    for side in ("py", "R"):
        project.write(f"results/m_{side}.csv", TABLE)
    done = project.audit("--strict")
    assert (done.code, done.json["modules"][0]["remarks"]) == (0, [])
    project.edit(old, "0.91", "results/m_py.csv")
    assert project.audit().codes == [code]


def test_a_mean_answers_to_both_its_names(project):
    project.write("t.csv", "variable,Mean,SD\nage,41.2,11.3\n")
    rows = project.run("show", "t.csv", "--format", "json").json["rows"]
    assert rows == {"age": {"estimate": 41.2, "mean": 41.2, "sd": 11.3}}
