"""What each command demands, at the very edge of each tolerance."""

from math import nan

import pytest

from pairs import audited, broken, codes, compared, rerun, table
from parity_audit._engine.evaluate import breach_findings
from parity_audit._render.sentences import sentence

ROW = {"estimate": 8.0, "se": 2.0, "t": 4.0, "p": 0.5, "ci_lo": 4.0, "n": 9, "r2": 4.0}


def changed(**cells):
    return {"x": ROW | cells}


def found(evaluation):
    assert all(map(sentence, breach_findings(evaluation, None)))
    return sorted(f"{f.severity} {f.code}" for f in breach_findings(evaluation, None))


@pytest.mark.parametrize(
    ("cells", "rel", "absolute", "failing"),
    [
        ({"estimate": 10.0}, 0.25, None, []),
        ({"estimate": 10.5}, 0.25, None, ["x estimate"]),
        ({"estimate": 8.5}, None, 0.5, []),
        ({"estimate": 8.75}, None, 0.5, ["x estimate"]),
        ({"estimate": 8.001}, None, 0, ["x estimate"]),
        ({"estimate": 10.0, "se": 3.0}, 0.25, 1, []),
        ({"estimate": 10.5, "se": 3.0}, 0.25, 1, ["x estimate"]),
        ({"n": 10}, 0.25, 1, ["x n"]),
    ],
)
def test_compare(cells, rel, absolute, failing):
    evaluation = compared(changed(**cells), changed(), rel=rel, absolute=absolute)
    assert broken(evaluation) == failing
    assert found(evaluation) == ["error over"] * len(failing)


def test_compare_leaves_ignored_rows_alone():
    wrong = {"x": {"estimate": -1.0, "p": 0.5, "n": 1, "stars": 0}}
    right = {"x": {"estimate": 1.0, "p": 0.001, "n": 2, "stars": 3}}
    assert len(broken(compared(wrong, right))) == 5
    assert broken(compared(wrong, right, ignore=("x",))) == []


@pytest.mark.parametrize(
    ("ours", "theirs", "expected"),
    [
        ({"estimate": 1e-9}, {"estimate": -1e-9}, ["warning sign_changed"]),
        ({"estimate": -1e-9}, {"estimate": 1e-9}, ["warning sign_changed"]),
        ({"estimate": 0.0}, {"estimate": -1e-9}, []),
        ({"estimate": 0.0}, {"estimate": 1e-9}, []),
        ({"estimate": -1e-9}, {"estimate": 0.0}, []),
        ({"estimate": 1e-9}, {"estimate": 0.0}, []),
        ({"estimate": 1e-9}, {"estimate": 2e-9}, []),
        *(
            ({"p": level - 1e-9}, {"p": level}, ["warning stars_changed"])
            for level in (0.1, 0.05, 0.01, 0.001)
        ),
        ({"p": 0.2 - 1e-9}, {"p": 0.2}, []),
        ({"stars": 1}, {"stars": 2}, ["error stars_changed"]),
        ({"stars": 1}, {"p": 0.5}, ["error stars_changed"]),
        ({"p": 0.5}, {"stars": 1}, ["error stars_changed"]),
    ],
)
def test_conclusions_in_compare(ours, theirs, expected):
    assert found(compared({"x": ours}, {"x": theirs}, absolute=1e-6)) == expected


@pytest.mark.parametrize(
    ("cells", "failing"),
    [
        ({"estimate": 8 + 7e-9, "p": 0.5 + 9e-10, "r2": 4 + 3e-9}, []),
        ({"estimate": 8 + 9e-9}, ["x estimate"]),
        ({"p": 0.5 + 1.1e-9}, ["x p"]),
        ({"r2": 4 + 5e-9}, ["x r2"]),
        ({"n": 9 + 1e-12}, ["x n"]),
    ],
)
def test_a_rerun(cells, failing):
    assert broken(rerun(changed(**cells), changed())) == failing


def test_a_rerun_has_the_tolerance_bands_and_ignores_of_its_claims():
    own = 'repro = { value = 0.1, reason = "noise" }\n'
    assert broken(rerun(changed(estimate=8.5), changed(), own)) == []
    bands = '[[pipeline.bands]]\ncuts = [8.25]\nrows = ["{}"]'
    for baseline in (False, True):
        wide = own + "abs_est = 1\n"
        for pattern, failing in (("x", ["x estimate"]), ("y", [])):
            claims = wide + bands.format(pattern)
            assert (
                broken(rerun(changed(estimate=8.5), changed(), claims, baseline=baseline))
                == failing
            )
        ignoring = bands.format("x") + '\n[[pipeline.override]]\nrows = ["x"]\nignore = "why"'
        wrong = {"x": dict.fromkeys(ROW, -9.0) | {"estimate": 9.0, "se": 99.0, "stars": 3}}
        assert broken(rerun(wrong, changed(stars=0), ignoring, baseline=baseline)) == []


def test_a_rerun_compares_stars_only_where_they_are_printed():
    assert broken(rerun({"x": {"p": 0.05 - 1e-12}}, {"x": {"p": 0.05}})) == []
    assert broken(rerun({"x": {"stars": 1}}, {"x": {"stars": 2}})) == ["x stars"]


@pytest.mark.parametrize(
    ("claims", "cells", "failing"),
    [
        ("", {"estimate": 8 + 9e-7, "se": 2 + 9e-5}, []),
        ("", {"estimate": 8 + 1.1e-6}, ["x estimate"]),
        ("", {"se": 2 + 1.1e-4}, ["x se"]),
        ("", {"r2": 4 + 3.9e-6}, []),
        ("", {"r2": 4 + 4.1e-6}, ["x r2"]),
        ("", {"t": 4 + 3.9e-4, "p": 0.5 + 9e-5, "ci_lo": 4 + 3.9e-4}, []),
        ("", {"t": 4 + 4.1e-4, "p": 0.5 + 1.1e-4, "ci_lo": 4 + 4.1e-4}, ["x ci_lo", "x p", "x t"]),
        ("", {"n": 10}, ["x n"]),
        ("exact = []", {"n": 10}, []),
        ('exact = ["r2"]', {"r2": 4 + 1e-12}, ["x r2"]),
        ("abs_r2 = 0.5", {"r2": 4.25}, []),
        ("abs_r2 = 0.5", {"r2": 4.25, "se": None}, []),
        ("abs_r2 = 0.5", {"r2": 4.75}, ["x r2"]),
        ('abs_r2 = 0.5\nexact = ["r2"]', {"r2": 4.25}, []),
        ('[[pipeline.override]]\nrows = ["y"]\nabs_r2 = 0.5', {"r2": 4.25}, ["x r2"]),
        ('[[pipeline.override]]\nrows = ["x"]\nabs_est = 0.5', {"estimate": 8.25}, []),
        ("z_est = 1", {"estimate": 9.0}, []),
        ("z_est = 1", {"estimate": 9.0, "se": None}, ["x estimate"]),
        # The estimate moves by 1, so t and p may move by 2 × 0.5, and an interval's end by 2.
        ("abs_est = 1", {"estimate": 9.0, "t": 5.0, "p": 1.5, "ci_lo": 6.0}, []),
        (
            "abs_est = 1",
            {"estimate": 9.0, "t": 5.01, "p": 1.51, "ci_lo": 6.01},
            ["x ci_lo", "x p", "x t"],
        ),
        # The error grows by a quarter, so t may move by 2 × 1, and an interval's end by 2 × 1.
        ("abs_se = 1", {"se": 2.5, "t": 6.0, "ci_lo": 2.0}, []),
        ("abs_se = 1", {"se": 2.5, "t": 6.01, "ci_lo": 1.99}, ["x ci_lo", "x t"]),
    ],
)
def test_a_baseline(claims, cells, failing):
    assert broken(rerun(changed(**cells), changed(), claims, baseline=True)) == failing


def test_an_error_of_zero_excuses_no_move_of_t():
    moved = rerun(
        changed(estimate=9.0, se=0.0, t=9.0), changed(se=0.0), "abs_est = 1", baseline=True
    )
    assert broken(moved) == ["x t"]


@pytest.mark.parametrize(
    ("now", "then", "fails"),
    [
        ((-3.2e-7, 1.25e-7), (3.2e-7, 1.25e-7), True),
        ((3.2e-7, 2.5e-7), (3.2e-7, 1.25e-7), True),
        ((1.97e-7, 1e-7), (1.95e-7, 1e-7), True),
        ((3.3e-7, 1.25e-7), (3.2e-7, 1.25e-7), False),
        ((-1e-7, 1.25e-7), (1e-7, 1.25e-7), False),
        ((-1e-7, 0.0), (1e-7, 0.0), False),
        (-3.2e-7, 3.2e-7, False),
        ({"estimate": -1e-7, "t": 3.0}, {"estimate": 1e-7, "t": 3.0}, True),
        ({"estimate": -1e-7, "t": 1.0}, {"estimate": 1e-7, "t": 1.0}, False),
        ({"estimate": 1.0, "t": -1.95996}, {"estimate": 1.0, "t": -1.95997}, True),
        ({"estimate": -1e-7, "p": 0.04}, {"estimate": 1e-7, "p": 0.04}, True),
        ({"estimate": -1e-7, "p": 0.05}, {"estimate": 1e-7, "p": 0.05}, False),
        ({"estimate": 1.0, "p": 0.04999}, {"estimate": 1.0, "p": 0.05001}, True),
        ({"estimate": 1.0, "p": 0.0496}, {"estimate": 1.0, "p": "0.050"}, False),
    ],
)
def test_a_baseline_holds_sign_and_significance_however_small(now, then, fails):
    evaluation = rerun({"x": now}, {"x": then}, "exact = []", baseline=True)
    assert found(evaluation) == (["error sign_changed"] if fails else [])


@pytest.mark.parametrize(
    ("ours", "theirs", "expected"),
    [
        ({"x": {"p": 9e-7}}, {"x": {"p": 2e-67}}, ["error near_zero"]),
        ({"x": {"p": 1e-12}}, {"x": {"p": 2e-67}}, ["warning near_zero"]),
        ({"x": {"p": 9e-7}}, {"x": {"p": 1e-12}}, ["error near_zero"]),
        ({"x": {"p": 2.000001e-67}}, {"x": {"p": 2e-67}}, []),
        ({"x": {"p": 2.000003e-67}}, {"x": {"p": 2e-67}}, ["warning near_zero"]),
        ({"x": {"p": 2.4e-67}}, {"x": {"p": "2e-67"}}, []),
        ({"x": {"p": 2e-67}}, {"x": {"p": 0.0}}, []),
        ({"x": {"p": 9e-7}}, {"x": {"p": 0.0}}, ["error near_zero"]),
        ({"x": {"p": 9e-5}}, {"x": {"p": 2e-67}}, ["error over"]),
        ({"x": (8e-16, 0.25)}, {"x": (3e-17, 0.25)}, []),
        ({"x": (8e-16, 1e-12)}, {"x": (3e-17, 1e-12)}, ["warning near_zero"]),
        ({"x": (8e-9, 1e-17), "y": 1.0}, {"x": (3e-17, 1e-17), "y": 1.0}, ["error near_zero"]),
        ({"x": (8e-16, 0.0), "y": 1.0}, {"x": (3e-17, 0.0), "y": 1.0}, []),
        ({"x": 8e-16, "y": 1.0}, {"x": 3e-17, "y": 1.0}, []),
        ({"x": 8e-16, "y": 1e-12}, {"x": 3e-17, "y": 1e-12}, ["warning near_zero"]),
        ({"x": 8e-9}, {"x": 0.0}, []),
    ],
)
def test_zero_is_for_noise_only(ours, theirs, expected):
    assert found(compared(ours, theirs)) == expected


@pytest.mark.parametrize(
    "name", ["Prob (F-statistic)", "Prob > F", "LLR p-value", "fit.p_value[0]", "pvalues.x", "m/p"]
)
def test_a_row_that_is_named_as_a_p_value_is_no_noise(name):
    theirs = {name: 2.83e-34, "y": 1.0}
    assert found(compared({name: 5.83e-34, "y": 1.0}, theirs)) == ["warning near_zero"]
    assert found(compared({name: 9e-7, "y": 1.0}, theirs)) == ["error near_zero"]
    assert found(compared(theirs, theirs)) == []


@pytest.mark.parametrize("name", ["p[3]", "gap", "step_value", "expr(x)"])
def test_other_names_with_a_p_are_still_noise(name):
    assert found(compared({name: 8e-16, "y": 1.0}, {name: 3e-17, "y": 1.0})) == []


def test_an_absolute_tolerance_accepts_small_values_on_purpose():
    ours, theirs = {"x": {"estimate": 1.0, "p": 9e-7}}, {"x": {"estimate": 1.0, "p": 2e-67}}
    (finding,) = breach_findings(compared(ours, theirs), "m", "place")
    assert (finding.module, finding.place) == ("m", "place")
    assert "x 9e-7 against 2e-67" in sentence(finding)
    assert "--abs" in sentence(finding)
    assert found(compared(ours, theirs, absolute=1e-6)) == []
    (finding,) = audited("rel_est = 1e-6\nrel_p = 1e-6", ours, R=theirs).findings
    assert "abs_p" in sentence(finding)
    assert codes(audited("rel_est = 1e-6\nabs_p = 1e-6", ours, R=theirs)) == []


@pytest.mark.parametrize(
    ("ours", "theirs", "words"),
    [
        (0.05, 0.2, None),
        (0.0499, 0.05, "x 0.0499 (low) against 0.05 (middle)"),
        (0.4, 0.01, "x 0.4 (high) against 0.01 (low)"),
        ("0.05", 0.046, None),
        ("0.05", 0.054, None),
        ("0.04", 0.05, "x 0.04 (low) against 0.05 (middle)"),
        ("0.0", 0.05, "x 0 (low) against 0.05 (middle)"),
        ("<0.05", 0.05, "x <0.05 (low) against 0.05 (middle)"),
        ("<0.1", 0.01, None),
        (">0.05", 0.9, None),
        (">0.05", 0.01, "x >0.05 (middle) against 0.01 (low)"),
        (nan, 0.01, "x NaN (no band) against 0.01 (low)"),
        (0.01, nan, "x 0.01 (low) against NaN (no band)"),
        (nan, nan, None),
    ],
)
def test_bands(ours, theirs, words):
    bands = '[[modules.m.bands]]\ncuts = [0.05, 0.3]\nlabels = ["low", "middle", "high"]'
    judged = audited(bands, {"x": ours, "y": 1.0}, R={"x": theirs, "y": 1.0})
    crossed = [finding for finding in judged.findings if finding.code == "band_crossed"]
    assert [sentence(each).partition("row: ")[2] for each in crossed] == ([words] if words else [])
    assert all(each.place == judged.module.bands[0].place for each in crossed)


LENIENT, STRICT = (0.1, 0.05, 0.01), (0.05, 0.01, 0.001)


def starred(count, levels=None):
    return table({"x": {"estimate": 1.0, "stars": count}}, star_levels=levels)


def with_p(p):
    return {"x": {"estimate": 1.0, "p": p}}


@pytest.mark.parametrize(
    ("ours", "theirs", "words"),
    [
        (with_p(0.03), with_p(0.04), None),
        (with_p(0.03), with_p(0.05), "** (p = 0.03) against * (p = 0.05)"),
        (with_p(0.046), with_p("0.05"), None),
        (with_p(0.03), starred(2, LENIENT), None),
        (with_p(0.03), starred(2, STRICT), "* (p = 0.03) against **"),
        (starred(2, STRICT), with_p(0.03), "** against * (p = 0.03)"),
        (with_p(0.05), starred(2, LENIENT), "* (p = 0.05) against **"),
        (with_p(0.03), starred(1), None),
        (with_p(0.03), starred(2), None),
        (with_p(0.03), starred(3), "** (p = 0.03) against ***"),
        (with_p(0.5), starred(0, STRICT), None),
        (with_p(1e-9), starred(4, STRICT), None),
        (starred(1), starred(2), "* against **"),
        (starred(1, STRICT), starred(2, LENIENT), None),
        (starred(3, STRICT), starred(3, LENIENT), None),
        (starred(1, LENIENT), starred(0, (0.01,)), None),
        (starred(1, LENIENT), starred(1, STRICT), "* against *"),
    ],
)
def test_stars_are_compared_at_the_same_thresholds(ours, theirs, words):
    judged = audited('rel_est = 1e-6\nexact = ["stars"]', ours, R=theirs)
    assert [sentence(each).partition("row: x ")[2] for each in judged.findings] == (
        [words] if words else []
    )


def test_the_policy_sets_the_thresholds_of_stars():
    claims = 'rel_est = 1e-6\nexact = ["stars"]'
    judged = audited(claims, with_p(0.03), R=with_p(0.04), policy="stars = [0.035]")
    assert codes(judged) == ["error not_exact"]


@pytest.mark.parametrize(
    ("plain", "count", "layout", "differs"),
    [
        ("0.51", 3, "one", True),
        ("0.51", 0, "one", False),
        ("0.51", 3, None, False),
        (0.51, 3, "one", False),
    ],
)
def test_stars_cannot_vanish_from_a_printed_table(plain, count, layout, differs):
    with_stars = {"x": {"estimate": "0.51", "stars": count}, "R2": "0.3"}
    for sides in (({"x": plain, "R2": "0.3"}, with_stars), (with_stars, {"x": plain, "R2": "0.3"})):
        assert broken(compared(*sides, layout=layout)) == (["x stars"] if differs else [])


def test_a_sample_size_that_is_nan_on_both_sides_is_no_evidence():
    rows = {"x": {"estimate": nan, "n": nan}}
    assert codes(audited('exact = ["n"]', rows, R=rows)) == [
        "error nothing_joined",
        "warning unbudgeted",
    ]


def test_equal_text_under_the_name_of_a_derived_quantity_agrees():
    assert broken(rerun(changed(p="small"), changed(p="small"), baseline=True)) == []
