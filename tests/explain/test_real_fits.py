"""The causes that touch several quantities of a row, on regressions fitted by statsmodels."""

import re
import textwrap
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from benchmarks import planted
from benchmarks.false_alarms import DESCRIPTIONS, run_trials
from benchmarks.fits import INTERCEPT, Study, edited, table_of
from scipy import stats

from explained import codes, explained, offered, remarks, save
from scenario import REGISTRY


def study_of(slopes, n=203):
    draw = np.random.default_rng(slopes)
    values = draw.normal(size=(n, slopes))
    outcome = 1 + values @ draw.uniform(0.2, 0.5, slopes) + draw.normal(size=n)
    design = pd.DataFrame(values * draw.uniform(0.5, 3, slopes) + 1).add_prefix("x")
    design.insert(0, INTERCEPT, 1.0)
    return Study(design, pd.Series(outcome), is_logit=False)


FEW, MANY = study_of(3), study_of(20, n=607)
NORMAL, STUDENT = FEW.table(use_t=False), FEW.table(use_t=True)


def plant(code, study=FEW):
    return planted.CAUSES[code](study, np.random.default_rng(1))


@pytest.mark.parametrize("study", [FEW, MANY], ids=["few rows", "many rows"])
@pytest.mark.parametrize("code", planted.CAUSES)
def test_one_cause_explains_every_quantity(project, code, study):
    document = explained(project, *plant(code, study))
    assert codes(document) == [code]
    assert document["unexplained"] == []
    assert {each["cause"] for each in document["hypotheses"]} == {0}


@pytest.mark.parametrize("form", ["7 digits", "4 decimals", "printed", "no n", "no se"])
@pytest.mark.parametrize(
    "code", ["confidence_level", "one_sided", "scaled", "centred", "variance_estimator"]
)
def test_a_cause_shows_in_files_that_say_less(project, code, form):
    assert set(codes(explained(project, *plant(code), form=form))) - {"rounded"} == {code}


@pytest.mark.parametrize("code", ["confidence_level", "one_sided", "scaled", "centred", "penalty"])
def test_what_should_be_mended_gets_no_override(project, code):
    assert explained(project, *plant(code))["overrides"] == []


def test_unrelated_faults_get_no_cause(tmp_path):
    trials = list(run_trials(planted.FAULTS, fits=1, seed=0, folder=tmp_path))
    assert len(trials) == 72
    assert [trial for trial in trials if trial.named - set(DESCRIPTIONS)] == []


@pytest.mark.parametrize("form", ["full", "7 digits", "no n", "no se"])
def test_the_degrees_of_freedom_are_solved_for(project, form):
    cause = explained(project, NORMAL, STUDENT, form=form)["causes"][-1]
    assert cause["details"] == {"subject_df": None, "reference_df": 199}


def test_without_standard_errors_a_distribution_gets_no_grade_a(project):
    grades = {"full": {"A"}, "no se": {"C"}}
    for form, expected in grades.items():
        budgets = offered(explained(project, NORMAL, STUDENT, form=form))
        assert {budget["grade"] for budget in budgets.values()} == expected


def test_the_override_for_a_distribution_can_be_pasted(project):
    save(project, NORMAL, STUDENT)
    assert project.audit().code == 1
    pasted = re.findall(r"^ *\[\[modules.*\n(?:.* = .*\n)+", project.run("explain", "m").out, re.M)
    assert len(pasted) == 1
    project.write(REGISTRY, project.read() + textwrap.dedent(pasted[0]))
    assert project.audit().code == 0


def test_a_row_that_does_not_fit_the_distribution_is_left_unexplained(project):
    wrong = MANY.table(use_t=True)
    wrong.loc["x3", "ci_hi"] *= 1.01
    document = explained(project, MANY.table(use_t=False), wrong)
    assert codes(document) == ["t_distribution"]
    assert {row for each in document["unexplained"] for row in each["rows"]} == {"x3"}


def test_degrees_of_freedom_may_go_by_the_row(project):
    degrees = np.array([11.3, 14.8, 27.5, 60.2])
    reach = stats.t.ppf(0.975, degrees) * NORMAL["se"]
    mixed = NORMAL.assign(
        p=2 * stats.t.sf(NORMAL["t"].abs(), degrees),
        ci_lo=NORMAL["estimate"] - reach,
        ci_hi=NORMAL["estimate"] + reach,
    )
    (cause,) = explained(project, NORMAL, mixed)["causes"]
    assert "11.3 to 60.2 degrees of freedom" in cause["summary"]


def test_a_factor_and_a_distribution_are_two_causes(project):
    options = {"cov_type": "cluster", "cov_kwds": {"groups": np.arange(203) % 17}}
    bare = {"cov_type": "cluster", "cov_kwds": options["cov_kwds"] | {"use_correction": False}}
    document = explained(project, FEW.table(use_t=False, **bare), FEW.table(use_t=True, **options))
    assert codes(document) == ["cluster_factor", "t_distribution"]
    assert set(offered(document)) == {"rel_se", "rel_t"}


def test_a_critical_value_of_1_96_is_no_distribution(project):
    reach = 1.96 * NORMAL["se"]
    short = NORMAL.assign(ci_lo=NORMAL["estimate"] - reach, ci_hi=NORMAL["estimate"] + reach)
    assert codes(explained(project, short, NORMAL)) == ["critical_value"]


def test_a_scaled_outcome_is_told_from_scaled_regressors(project):
    in_inches = replace(FEW, outcome=FEW.outcome / 2.54).table()
    (cause,) = explained(project, in_inches, STUDENT)["causes"]
    assert cause["details"] == {"variables": "outcome"}


def test_a_wrong_intercept_with_the_same_error_is_not_centring(project):
    shifted = replace(FEW, outcome=FEW.outcome + 3).table()
    document = explained(project, shifted, STUDENT)
    assert codes(document) == []
    assert "offset" in remarks(document)["intercept_only"]["advice"]


def test_a_dummy_that_is_coded_the_other_way_has_another_base(project):
    dummy = (FEW.design[["x0"]] > 1) * 1.0
    tables = (FEW.with_columns(each).table() for each in (dummy, 1 - dummy))
    assert codes(explained(project, *tables)) == ["base_level"]


def test_each_model_of_a_file_is_explained_by_itself(project):
    def stacked(**tables):
        return pd.concat(table.add_prefix(f"{name}/", axis=0) for name, table in tables.items())

    ours = stacked(a=NORMAL, b=plant("centred")[0])
    document = explained(project, ours, stacked(a=STUDENT, b=STUDENT))
    assert sorted(codes(document)) == ["centred", "t_distribution"]


def test_a_lasso_is_a_penalty(project):
    regressors = MANY.design[MANY.regressors]
    centred = MANY.with_columns(regressors - regressors.mean())
    lasso = centred.fit().model.fit_regularized(alpha=np.r_[0, np.full(20, 0.05)], L1_wt=1)
    (cause,) = explained(project, centred.table(), lasso.params.to_frame("estimate"))["causes"]
    assert (cause["code"], cause["details"]) == ("penalty", {"shrunk": "reference"})


def test_a_gap_that_leans_is_not_called_noise(project):
    leaning = edited(STUDENT, estimate=STUDENT["estimate"] + STUDENT["se"] * [0.1, 0.01, 0.04, 0.2])
    save(project, leaning, STUDENT)
    assert "noise" not in project.run("explain", "m").text + project.run("audit").text


def test_a_gap_that_scatters_may_be_noise(project):
    noise = STUDENT["se"] * [0.1, -0.08, 0.04, -0.05]
    document = explained(project, edited(STUDENT, estimate=STUDENT["estimate"] + noise), STUDENT)
    assert "may be noise" in remarks(document)["small_beside_se"]["summary"]


def test_no_budget_of_1_or_more_is_offered(project):
    far = edited(STUDENT, estimate=STUDENT["estimate"] * [1.7, 0.4, 2.2, 0.9])
    document = explained(project, far, STUDENT)
    assert document["overrides"] == []
    assert {"side": "R", "metric": "rel_est"} in document["withheld"]
    assert "bounds nothing" in project.run("explain", "m").text


def test_the_terminal_gives_a_cause_once(project):
    save(project, *plant("variance_estimator"))
    text = project.run("explain", "m").text
    assert text.count("maybe ") == 1
    assert "No known cause" not in text
    assert "It explains se, t, " in text


def test_every_budget_gets_the_one_cause_as_its_hint(project):
    override = '[[modules.m.override]]\nrows = ["x1"]\nrel_se = 1e-6\n'
    save(project, table_of(FEW.fit()), plant("scaled")[0], overrides=override)
    over = [each for each in project.audit().json["budgets"] if each["status"] == "over"]
    assert len(over) >= 5
    assert all("scaled" in each["hint"] and "one cause for" in each["hint"] for each in over)
