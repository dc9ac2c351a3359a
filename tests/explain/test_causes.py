import math
import re
import textwrap

import numpy as np
import pytest

from parity_audit._core.table import Column, Table
from parity_audit._explain.traps import causes_of_drifts
from parity_audit._join.pair import join
from scenario import REGISTRY, SIDES, STATA

OURS = {"a": (1.2345678912345, 0.1123456789123), "b": (-0.4567891234567, 0.0523456789123)}
OURS["c"] = (7.8912345678912, 0.9345678912345)


def rows(estimate=lambda value: value, se=lambda value: value, n=120):
    return {k: {"estimate": estimate(e), "se": se(s), "n": n} for k, (e, s) in OURS.items()}


def times(factor):
    return lambda value: value * factor


def explain(project, py=None, **references):
    project.registry("[modules.m]\nrel_est = 1e-6\nrel_se = 1e-6", SIDES + STATA)
    project.results(py=py or rows(), **references)
    return project.run("explain", "m", "--format", "json").json


def causes(document):
    return [each for each in document["hypotheses"] if each["kind"] != "context"]


@pytest.mark.parametrize(
    ("variance_ratio", "integers"),
    [
        (120 / 113, {"n": 120, "k": 7}),
        (113 / 120, {"n": 120, "k": 7}),
        (119 / 109, {"n": 120, "a": 1, "b": 11}),
        (13 / 12, {"G": 13}),
        (13 / 12 * 119 / 113, {"n": 120, "G": 13, "k": 7}),
    ],
)
def test_a_factor_is_named_with_its_integers(project, variance_ratio, integers):
    (cause,) = causes(explain(project, R=rows(se=times(math.sqrt(variance_ratio)))))
    assert cause["details"]["integers"] == integers


def scaled_errors(project, coefficients, n, variance_ratio):
    ours = {f"x{i}": {"se": math.pi / (i + 2), "n": n} for i in range(coefficients)}
    theirs = {k: row | {"se": row["se"] * math.sqrt(variance_ratio)} for k, row in ours.items()}
    document = explain(project, py=ours, R=theirs)
    ((cause,), (override,)) = document["causes"], document["overrides"]
    rivals = [each["integers"] for each in cause["details"]["rivals"]]
    return [cause["details"]["integers"], *rivals], override["rel_se"]["grade"]


@pytest.mark.parametrize(
    ("coefficients", "n", "variance_ratio", "readings", "grade"),
    [
        (3, 120, 20 / 19, [{"G": 20}, {"n": 120, "k": 6}], "C"),
        (6, 120, 20 / 19, [{"n": 120, "k": 6}, {"G": 20}], "C"),
        (3, 127, 20 / 19, [{"G": 20}], "A"),
        (2, 200, 100 / 99, [{"n": 200, "k": 2}], "A"),
        (3, None, 121 / 118, [{"n": 121, "k": 3}], "C"),
    ],
    ids=["clusters first", "k first", "only clusters", "clusters of two", "no n"],
)
def test_factors_are_ranked_by_what_the_file_shows(
    project, coefficients, n, variance_ratio, readings, grade
):
    found, offered_grade = scaled_errors(project, coefficients, n, variance_ratio)
    assert (found[:2], offered_grade) == (readings, grade)


def test_the_usual_factor_shows_through_four_decimals(project):
    theirs = rows(se=lambda value: round(value * math.sqrt(47 / 44), 4), n=47)
    (cause,) = causes(explain(project, py=rows(n=47), R=theirs))
    assert cause["details"]["integers"] == {"n": 47, "k": 3}


@pytest.mark.parametrize("fresh", [188, 180])
def test_a_changed_count_is_no_factor_and_no_rounding(fresh):
    ours, theirs = (Table("log", ["rows"], {"n": Column.of([n])}) for n in (fresh, 189))
    assert list(causes_of_drifts(join("record", ours, theirs), {"n": np.array([True])})) == []


def test_an_override_of_a_few_rows_is_looked_at_by_itself(project):
    ours = {f"x{i}": {"se": math.pi / (i + 2), "n": 120} for i in range(20)}
    theirs = {k: row | {"se": row["se"] * (1 + 1e-4 * int(k[1:]))} for k, row in ours.items()}
    for name in ("x1", "x2"):
        theirs[name]["se"] = ours[name]["se"] * math.sqrt(120 / 113)
    override = '[[modules.m.override]]\nrows = ["x1", "x2"]\nrel_se = 1e-6'
    project.registry(f"[modules.m]\nrel_se = 0.01\n{override}")
    project.results(py=ours, R=theirs)
    assert "√(120/113)" in project.audit().json["budgets"][1]["hint"]


def test_rounding_is_seen_in_a_small_file_with_a_zero(project):
    ours = {"u": 0.615218273, "v": 0.00002918273, "w": 3.417462819}
    (cause,) = causes(explain(project, py=ours, R={k: round(v, 4) for k, v in ours.items()}))
    assert "4 decimals" in cause["summary"]


def test_a_short_true_value_is_not_a_rounded_one(project):
    assert causes(explain(project, py={"u": 0.501234567891}, R={"u": 0.5})) == []


def test_a_small_p_value_is_not_noise_around_zero(project):
    project.registry("[modules.m]\nrel_p = 1e-6")
    project.results(py={"a": {"p": 3e-9}, "b": {"p": 0.4}}, R={"a": {"p": 7e-9}, "b": {"p": 0.4}})
    assert project.run("explain", "m", "--format", "json").json["causes"] == []


def test_a_near_miss_is_no_factor(project):
    (cause,) = causes(explain(project, R=rows(se=times(math.sqrt(120 / 113) * (1 + 1e-9)))))
    assert cause["code"] == "constant_ratio"


@pytest.mark.parametrize(
    ("theirs", "words"),
    [
        (rows(estimate=times(-1)), "sign"),
        (rows(se=lambda value: value**2), "variance"),
        (rows(estimate=math.exp), "exp"),
        (rows(estimate=times(100)), "percent"),
        (
            rows(estimate=lambda value: round(value, 4), se=lambda value: round(value, 4)),
            "decimals",
        ),
        (rows() | {"a": rows()["b"], "b": rows()["a"]}, "swapped"),
        (rows(estimate=lambda value: value + 0.01, n=118), "118"),
    ],
)
def test_a_fault_is_named_and_gets_no_override(project, theirs, words):
    document = explain(project, R=theirs)
    assert causes(document)
    assert all(words in each["summary"] for each in causes(document))
    assert document["overrides"] == []


def test_scattered_gaps_get_no_cause_but_their_context(project):
    theirs = rows(estimate=lambda value: value + 0.001 * math.sin(1000 * value))
    document = explain(project, R=theirs, Stata=rows())
    assert causes(document) == []
    assert len(document["hypotheses"]) == 2
    assert any("Stata" in each["summary"] for each in document["hypotheses"])
    assert "small_beside_se" in [each["code"] for each in document["hypotheses"]]


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (rows(), rows(se=times(math.sqrt(120 / 113)))),
        (rows() | {"w": 0}, rows() | {"w": 1.3e-10}),
    ],
    ids=["a factor", "a reference near zero"],
)
def test_the_override_that_is_offered_can_be_pasted(project, ours, theirs):
    explain(project, py=ours, R=theirs)
    assert project.audit().code == 1
    offered = re.search(r"^ *\[\[modules.*\n(?:.* = .*\n)+", project.run("explain", "m").out, re.M)
    project.write(REGISTRY, project.read() + textwrap.dedent(offered[0]))
    assert project.audit("--strict").code == 0


def test_audit_gives_the_cause_in_a_line(project):
    explain(project, R=rows(se=times(math.sqrt(120 / 113))))
    assert "√(120/113)" in project.run("audit").text


@pytest.mark.parametrize(
    ("module", "side", "code", "integers"),
    [
        ("33_var", "R", "degrees_of_freedom", {"n": 198, "k": 5}),
        ("51_newey", "Stata", "degrees_of_freedom", {"n": 200, "k": 2}),
        ("47_ppmlhdfe_3fe", "R", "degrees_of_freedom", {"n": 500, "a": 2, "b": 20}),
        ("40_qreg", "Stata", "constant_ratio", None),
        ("52_scm_unique", "R", "near_zero", None),
    ],
)
def test_real_gaps(statspai, module, side, code, integers):
    done = statspai.run("explain", module, "--registry", "tolerances.toml", "--format", "json")
    found = [each for each in causes(done.json) if each["side"] == side]
    assert [(each["code"], each["details"].get("integers")) for each in found] == [(code, integers)]
