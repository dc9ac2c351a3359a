"""What each kind of absence means for each command."""

from math import nan

import pytest

from pairs import audited, codes, compared, names, rerun, table
from parity_audit._engine.absences import absence_findings
from parity_audit._render.sentences import sentence
from parity_audit._render.sentences.absences import about_absence

FIT = {"estimate": 0.5, "se": 0.1, "t": 5.0, "p": 0.001, "n": 90, "r2": 0.3, "method": "ols"}
BOTH = {"x": FIT, "y": FIT}
BUDGETS = "rel_est = 1e-6\nrel_se = 1e-6\n"


def without(*quantities, rows=("x", "y")):
    rest = {key: value for key, value in FIT.items() if key not in quantities}
    return BOTH | dict.fromkeys(rows, rest)


def weights(evaluation):
    for absence in evaluation.absences:
        assert about_absence(absence)
    return sorted({each.weight for each in evaluation.absences} - {"counted"})


@pytest.mark.parametrize(
    ("ours", "theirs", "audit", "compare", "allowed", "again"),
    [
        (BOTH, BOTH, [], [], [], []),
        (
            without("estimate", rows="y"),
            BOTH,
            ["error estimate_missing"],
            "error",
            "remark",
            "error",
        ),
        (without("se", rows="y"), BOTH, ["warning value_missing"], "error", "remark", "error"),
        (without("se"), BOTH, ["error value_missing"], "error", "remark", "error"),
        (without("r2"), BOTH, [], "error", "remark", "error"),
        (without("n"), BOTH, [], "error", "remark", "error"),
        (without("p", rows="y"), BOTH, [], "error", "remark", "error"),
        (without("t", "p"), BOTH, [], "remark", "remark", "error"),
        (without("t", "se"), without("se"), [], "error", "remark", "error"),
        (without("method"), BOTH, [], "remark", "remark", "error"),
        (BOTH, without("estimate", rows="y"), ["warning reference_missing"], *["warning"] * 3),
        (BOTH, without("se", rows="y"), [], "warning", "warning", "warning"),
        (BOTH, without("se"), [], "remark", "remark", "remark"),
        ({"x": FIT}, BOTH, ["warning unmatched_rows"], "error", "remark", "error"),
        (BOTH, {"x": FIT}, ["warning unmatched_rows"], "remark", "remark", "remark"),
        (without("se"), {"x": FIT | {"se": nan}, "y": FIT | {"se": nan}}, [], [], [], []),
    ],
)
def test_the_table(ours, theirs, audit, compare, allowed, again):
    assert codes(audited(BUDGETS, ours, R=theirs)) == audit
    found = compared(ours, theirs), compared(ours, theirs, allow_missing=True), rerun(ours, theirs)
    for evaluation, expected in zip(found, (compare, allowed, again), strict=True):
        assert weights(evaluation) == ([expected] if expected else [])


def test_an_absence_says_which_cells_it_is_about():
    for ours, theirs in ((without("r2", rows="y"), BOTH), (BOTH, without("r2", rows="y"))):
        (absence,) = compared(ours, theirs).absences
        assert (absence.quantity, names(absence.pair, absence.rows)) == ("r2", ["y"])
        (finding,) = absence_findings([absence], "m", "place")
        assert (finding.code, finding.module, finding.place) == ("value_missing", "m", "place")
        assert "no r2 for y" in sentence(finding)


@pytest.mark.parametrize(
    ("claims", "lost"),
    [
        ('exact = ["n"]', ["n"]),
        ('exact = ["method"]', ["method"]),
        ('exact = ["stars"]', ["p"]),
        ('[[modules.m.bands]]\nquantity = "p"\ncuts = [0.05]', ["p"]),
    ],
)
def test_one_value_under_exact_or_a_band_is_an_error(claims, lost):
    assert codes(audited(BUDGETS + claims, BOTH, R=BOTH)) == []
    assert codes(audited(BUDGETS + claims, without("r2"), R=BOTH)) == []
    (finding,) = audited(BUDGETS + claims, without(*lost, rows="y"), R=BOTH).findings
    assert (finding.severity, finding.code) == ("error", "value_missing")
    assert "where R has one: y." in sentence(finding)


def test_a_rerun_reports_lost_stars_only_where_they_were_printed():
    lost_p = rerun(without("p"), BOTH, baseline=True)
    assert [each.quantity for each in lost_p.absences] == ["p"]
    lost_stars = rerun({"x": 0.5}, {"x": {"estimate": 0.5, "stars": 2}}, baseline=True)
    assert [(each.quantity, each.weight) for each in lost_stars.absences] == [("stars", "error")]
    assert compared({"x": 0.5}, {"x": {"estimate": 0.5, "stars": 2}}).absences == []


def test_only_a_rerun_fails_on_a_missing_value_that_became_zero():
    recorded = {"x": 1.0, "y": None}
    assert weights(rerun({"x": 1.0, "y": 0.0}, recorded)) == ["error", "warning"]
    assert weights(rerun({"x": 0.0, "y": 1.0}, recorded)) == ["warning"]
    assert weights(compared({"x": 1.0, "y": 0.0}, recorded)) == ["warning"]


def test_an_ignored_row_lacks_nothing():
    for ours, theirs in ((without("se", rows="y"), BOTH), (BOTH, without("se", rows="y"))):
        assert compared(ours, theirs, ignore=("y",)).absences == []
    assert compared({"x": FIT}, BOTH, ignore=("y",)).absences == []
    assert compared({"x": FIT}, {"y": FIT}, ignore=("*",)).absences == []


def test_a_budget_that_another_side_exercises_only_warns():
    ours = without("se", rows="y")
    judged = audited(BUDGETS, ours, R=BOTH, Stata=without("se", rows="x"))
    assert codes(judged) == ["warning value_missing"] * 2


def test_a_renamed_column_is_named():
    ours = {"x": {"estimate": 0.5, "se_hc1": 9.9, "r2": 1.0}}
    (finding,) = audited(BUDGETS, ours, R={"x": (0.5, 0.1)}).findings
    assert "so rel_se checks nothing" in sentence(finding)
    assert 'columns = { se = "se_hc1" }' in sentence(finding)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ({"x": (0.5, 0.1)}, {"x": {"att": 9.0, "se": 0.1}}),
        ({"x": {"att": 9.0, "se": 0.1}}, {"x": (0.5, 0.1)}),
        ({"x": 0.5, "N": {"n": 9}}, {"N": {"n": 9}}),
        ({"N": {"n": 9}}, {"x": 0.5, "N": {"n": 9}}),
        ({"x": 0.5}, {"y": 0.5}),
        ({"x": {"depth": 0.5}}, {"y": {"depth": 0.5}}),
        (table({"x": 0.5, "R2": 0.3}, beside=["R2"]), table({"R2": 0.3}, beside=["R2"])),
        (
            table({"x": {"mean2": 0.5}, "R2": 0.3}, beside=["R2"]),
            table({"y": {"mean2": 0.5}, "R2": 0.3}, beside=["R2"]),
        ),
    ],
)
def test_no_flag_excuses_that_nothing_of_substance_is_compared(ours, theirs):
    assert "error nothing_joined" in codes(audited(BUDGETS, ours, R=theirs))
    evaluation = compared(ours, theirs, allow_missing=True)
    errors = [f for f in absence_findings(evaluation.absences, None) if f.severity == "error"]
    assert [finding.code for finding in errors] == ["nothing_joined"]
    assert "theirs" in sentence(*errors) or "ours" in sentence(*errors)


@pytest.mark.parametrize("rows", [{"x": {"depth": 1.0}}, {"x": {"estimate": nan, "se": 1.0}}])
def test_files_without_estimates_need_none(rows):
    assert compared(rows, rows).absences == []


def test_numbers_outside_the_table_are_owed_only_within_one_layout():
    printed = table({"x": 0.5, "R2": 0.3, "#1": 7.0}, beside=["R2"], unlabelled=["#1"])
    assert weights(compared({"x": 0.5}, printed)) == ["remark"]
    assert weights(compared(printed, {"x": 0.5})) == []
    assert codes(audited(BUDGETS, {"x": 0.5}, R=printed)) == []
    (absence,) = compared({"x": 0.5}, printed, layout="one").absences
    assert (absence.weight, absence.rows.tolist()) == ("error", [1, 2])
    assert weights(compared(printed, {"x": 0.5}, layout="one")) == ["remark"]


def test_n_on_a_line_of_its_own_stands_for_n_in_every_row():
    in_rows = {"x": {"estimate": 0.5, "n": 90}}
    on_a_line = {"x": 0.5, "N": {"n": 90}}
    assert compared(on_a_line, in_rows).absences == []
    assert compared(in_rows, on_a_line).absences == []
    assert weights(compared(on_a_line, in_rows | on_a_line | in_rows, layout="one")) == ["error"]


def test_a_value_is_weighed_by_the_claim_on_its_own_row():
    only_x = BUDGETS + '[[modules.m.override]]\nrows = ["x"]\nrel_r2 = 1e-6'
    assert codes(audited(only_x, without("r2", rows="y"), R=BOTH)) == []
    judged = audited(only_x, without("r2"), R=BOTH)
    (evaluation,) = judged.evaluations
    lacks = [(each.lack, names(each.pair, each.rows)) for each in evaluation.absences]
    assert lacks == [("budgeted_value", ["x"]), ("other_value", ["y"])]


def test_z_needs_the_errors_and_nothing_else():
    assert codes(audited("z_est = 1e-6", without("r2"), R=BOTH)) == []
    found = codes(audited("z_est = 1e-6", without("se", rows="y"), R=BOTH))
    assert found == ["warning unbudgeted", "warning value_missing"]
    assert codes(audited("z_est = 1e-6", BOTH, R=without("se"), Stata=BOTH)) == ["error unbudgeted"]


def test_the_rows_that_all_sides_lack_make_one_warning():
    (finding,) = audited(BUDGETS, BOTH, R={"x": FIT}, Stata=BOTH | {"z": FIT}).findings
    assert sentence(finding).startswith("R lacks y; only Stata has z.")


def test_a_reference_of_free_text_is_owed_whole():
    text = table({"n": 9.0, "flux": 0.3, "#1": 7.0}, beside=["n", "flux"], unlabelled=["#1"])
    assert weights(compared({"n": 9.0}, text)) == ["error"]
    assert weights(compared({"n": 9.0}, text, allow_missing=True)) == ["remark"]
