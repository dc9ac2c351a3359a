"""What counts as a gap, and the cases that must never pass by accident."""

import itertools
import math

import pytest

NAN, INF = math.nan, math.inf


def audited(project, ours, theirs, claims="rel_est = 1e-6"):
    project.registry(f"[modules.m]\n{claims}")
    project.results(py=ours, R=theirs)
    return project.audit()


@pytest.mark.parametrize(
    ("metric", "ours", "theirs", "gap"),
    [
        ("abs_est", 2.5, 2.0, 0.5),
        ("rel_est", 2.5, 2.0, 0.25),
        ("rel_est", -2.5, -2.0, 0.25),
        ("rel_est", 2.0, -2.0, 2),
        ("rel_est", 0.25, 0.0, 0.25),
        ("rel_est", 0.25, 1e-12, 0.25),
        ("rel_est", 0.0, 2e-12, 1),
        ("rel_se", (1, 0.3), (1, 0.2), 0.5),
        ("z_est", (2, 0.3), (1, 0.4), 2),
        ("abs_p", {"estimate": 1, "p": 0.5}, {"estimate": 1, "p": 0.25}, 0.25),
        ("rel_bandwidth", {"bandwidth": 3}, {"bandwidth": 2}, 0.5),
    ],
)
def test_each_metric_follows_its_formula(project, metric, ours, theirs, gap):
    done = audited(project, {"x": ours}, {"x": theirs}, f"{metric} = 1e-6")
    (budget,) = done.json["budgets"]
    assert (done.code, budget["status"]) == (1, "over")
    assert budget["observed"] == pytest.approx(gap)


def test_a_module_may_set_its_own_zero(project):
    assert audited(project, {"x": 0}, {"x": 1e-10}, "rel_est = 1e-6\nzero = 1e-8").code == 0


def test_a_gap_equal_to_the_budget_holds_and_the_next_float_does_not(project):
    claims = "abs_est = 0.0009765625"
    assert audited(project, {"x": 1 + 2**-10}, {"x": 1}, claims).code == 0
    assert audited(project, {"x": math.nextafter(1 + 2**-10, 2)}, {"x": 1}, claims).code == 1


@pytest.mark.parametrize("metric", ["rel_est", "abs_est", "z_est"])
@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (NAN, 1.0),
        (1.0, NAN),
        (INF, 1.0),
        (1.0, INF),
        (INF, -INF),
        (NAN, INF),
        (True, 1),
        (True, False),
        ("yes", "no"),
        (1e308, -1e308),
    ],
)
def test_no_budget_covers_these(project, metric, ours, theirs):
    claims = f'{metric} = {{ value = 1, grade = "B", reason = "wide" }}'
    done = audited(project, {"x": (ours, 0.1)}, {"x": (theirs, 0.1)}, claims)
    assert (done.code, done.json["budgets"][0]["status"]) == (1, "over")


@pytest.mark.parametrize("order", list(itertools.permutations("abc")))
def test_nan_fails_in_any_row_order(project, order):
    ours = {name: NAN if name == "b" else 1.0 for name in order}
    done = audited(project, ours, dict.fromkeys("abc", 1.0))
    assert (done.code, done.json["budgets"][0]["worst"]["row"]) == (1, "b")


@pytest.mark.parametrize("value", [NAN, INF, -INF])
def test_the_same_non_number_agrees_and_is_no_evidence(project, value):
    done = audited(project, {"x": value}, {"x": value}, "rel_est = 1e-5")
    assert done.json["budgets"][0]["status"] == "vacuous"
    assert "over" not in done.codes


@pytest.mark.parametrize("claims", ["abs_est = 1e-6", "rel_est = 0", 'exact = ["estimate"]'])
def test_large_integers_keep_their_digits(project, claims):
    assert audited(project, {"x": 2**53 + 1}, {"x": 2**53}, claims).code == 1
    assert audited(project, {"x": 2**53 + 1}, {"x": 2**53 + 1}, claims).code == 0


def test_one_bad_row_among_500_is_counted_and_named(project):
    theirs = {f"x{i}": 1.0 for i in range(501)}
    (budget,) = audited(project, theirs | {"x250": 1.001}, theirs).json["budgets"]
    assert (budget["status"], budget["cells_over"], budget["cells"]) == ("over", 1, 501)
    assert budget["worst"]["row"] == "x250"


def test_an_infinite_standard_error_excuses_nothing(project):
    assert audited(project, {"x": (5, INF)}, {"x": (1, 1)}, "z_est = 0.01").code == 1


def test_null_is_no_gap_and_never_zero(project):
    done = audited(project, {"x": (1, 0.5)}, {"x": (1, None)}, "rel_est = 1e-6\nrel_se = 1e-6")
    assert (done.code, done.json["budgets"][1]["status"]) == (0, "sentinel")


def test_a_missing_estimate_is_an_error_for_the_subject_and_a_warning_for_a_reference(project):
    full, holed = {"x": 1, "y": 2}, {"x": 1, "y": None}
    ours_lack, theirs_lack = audited(project, holed, full), audited(project, full, holed)
    assert (ours_lack.code, ours_lack.codes) == (1, ["estimate_missing"])
    assert (theirs_lack.code, theirs_lack.codes) == (0, ["reference_missing"])


def test_a_standard_error_that_the_subject_lost_is_reported(project):
    ours, theirs = {"x": (1, 1), "y": (2, None)}, {"x": (1, 1), "y": (2, 1)}
    assert audited(project, ours, theirs, "rel_est = 0\nrel_se = 0").codes == ["value_missing"]


def test_rows_of_one_side_give_one_warning_unless_ignored(project):
    ours, theirs = {"x": 1, "d1": 2, "d2": 3}, {"x": 1, "d3": 4}
    assert audited(project, ours, theirs).codes == ["unmatched_rows"]
    ignoring = 'rel_est = 1e-6\n[[modules.m.override]]\nrows = ["d?"]\nignore = "by design"'
    assert audited(project, ours, theirs, ignoring).codes == []


def test_nothing_in_common_fails_and_suggests_the_rename(project):
    done = audited(project, {"sexmale": 1.5}, {"1.male": 1.5})
    assert (done.code, done.codes) == (1, ["nothing_joined"])
    assert 'rename = { "1.male" = "sexmale" }' in done.json["findings"][0]["message"]


def test_a_different_n_warns_and_fails_under_exact(project):
    ours, theirs = {"x": {"estimate": 1, "n": 99}}, {"x": {"estimate": 1, "n": 100}}
    warned = audited(project, ours, theirs)
    failed = audited(project, ours, theirs, 'rel_est = 1e-6\nexact = ["n"]')
    assert (warned.code, warned.codes) == (0, ["n_differs"])
    assert (failed.code, failed.codes) == (1, ["not_exact"])


def with_p(p):
    return {"x": {"estimate": 1, "p": p}}


@pytest.mark.parametrize(
    ("ours", "theirs", "code"), [(0.0499, 0.0501, 1), (0.02, 0.04, 0), (0.0099, 0.01, 1)]
)
def test_stars_come_from_p(project, ours, theirs, code):
    claims = 'rel_est = 1e-6\nexact = ["stars"]'
    assert audited(project, with_p(ours), with_p(theirs), claims).code == code


@pytest.mark.parametrize(
    ("ours", "theirs", "code"),
    [(0.0499, 0.0501, 1), (0.05, 0.29, 0), (0.05, 0.0499, 1), (0.3, 0.9, 0), (NAN, 0.9, 1)],
)
def test_a_cut_belongs_to_the_band_above_it(project, ours, theirs, code):
    bands = 'quantity = "p"\ncuts = [0.05, 0.30]\nlabels = ["clear", "some", "none"]'
    claims = f"rel_est = 1e-6\n[[modules.m.bands]]\n{bands}"
    done = audited(project, with_p(ours), with_p(theirs), claims)
    assert (done.code, done.codes) == (code, ["band_crossed"] * code)
