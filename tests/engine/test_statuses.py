"""A budget's status, the rule, and what stops it."""

from math import inf, nan

import pytest

from pairs import audited, codes, table
from parity_audit._registry.model import Policy
from parity_audit._render.sentences import sentence
from parity_audit._tolerances.rule import fitted, round_up, tier_of, tightened

ONE = {"x": 1.0}


@pytest.mark.parametrize(
    ("value", "rounded"),
    [(0, 0), (inf, inf), (1, 1), (1.01, 2), (2, 2), (2.01, 5), (5.01, 10), (3 * (0.05 / 3), 0.05)],
)
def test_rounding_up(value, rounded):
    assert round_up(value) == rounded


@pytest.mark.parametrize(
    ("value", "observed", "new"),
    [
        (0.625, 0.125, None),
        (0.626, 0.125, 0.5),
        (1e-5, 1e-5 / 5.1, None),
        (0.05, 1e-15, 1e-6),
        (0.05, 0, 1e-6),
        (0.05, None, 1e-6),
        (1e-6, None, None),
        (1e-10, 0, None),
    ],
)
def test_the_rule(value, observed, new):
    assert tightened(value, observed, Policy()) == new


def test_the_rule_never_goes_below_the_gap():
    assert fitted(0.1 * (1 + 1e-15), Policy(target=1)) >= 0.1 * (1 + 1e-15)


def test_the_tiers_include_their_upper_ends():
    tiers = [tier_of(value) for value in (1e-6, 1.1e-6, 0.05, 0.051)]
    assert tiers == ["machine", "convention", "convention", "methodological"]


def graded(value, more=""):
    return f'{{ value = {value}, grade = "B", reason = "noise"{more} }}'


@pytest.mark.parametrize(
    ("budget", "gap", "status", "proposed", "found"),
    [
        (graded(0.125), 0.125, "ok", None, []),
        (graded(0.125), 0.25, "over", None, ["error over"]),
        (graded(2), 0.125, "loose", 0.5, ["warning loose"]),
        (graded(2, ", frozen = true"), 0.125, "ok", None, []),
        ("1e-4", 5e-5, "ok", None, ["warning no_reason"]),
        ("9e-5", 5e-5, "ok", None, []),
        ("0.05", 0.03, "ok", None, ["error ungraded"]),
        ('{ value = 0.05, reason = "why" }', 0.03, "ok", None, ["error ungraded"]),
        ('{ value = 0.05, grade = "A" }', 0.03, "ok", None, ["error ungraded"]),
        ('{ value = 0.049, reason = "why" }', 0.03, "ok", None, []),
    ],
)
def test_an_exercised_budget(budget, gap, status, proposed, found):
    judged = audited(f"abs_est = {budget}", {"x": 1 + gap}, R=ONE)
    (each,) = judged.budgets
    assert (each.status, each.proposed, codes(judged)) == (status, proposed, found)
    assert (each.observed, each.margin) == pytest.approx((gap, each.budget.value / gap))
    assert all((f.module, f.place) == ("m", each.budget.place) for f in judged.findings)
    assert all(sentence(f).startswith("abs_est ") for f in judged.findings)


@pytest.mark.parametrize(
    ("value", "status", "proposed", "found"),
    [(1e-6, "sentinel", None, []), (2e-6, "vacuous", 1e-6, ["warning vacuous"])],
)
def test_a_budget_without_cells(value, status, proposed, found):
    judged = audited(f"rel_est = 1e-6\nrel_se = {value}", ONE, R=ONE)
    _, each = judged.budgets
    assert (each.status, each.proposed, codes(judged)) == (status, proposed, found)
    assert (each.observed, each.margin, each.worst) == (None, None, None)


def test_the_worst_cell_is_sought_on_every_side():
    ours = {"x": 1.0, "y": 2.0, "z": 3.0, "tiny": 0.0}
    r, stata = ours | {"x": 1.5, "y": 2.25}, ours | {"y": 3.0, "z": "3.0"}
    (each,) = audited(f"rel_est = {graded(0.1)}", ours, R=r, Stata=stata).budgets
    assert (each.cells, each.breaches, each.rounded, each.absolute) == (8, 3, 1, 2)
    assert each.by_side == pytest.approx({"R": 1 / 3, "Stata": 1 / 3})
    (each,) = audited(f"abs_est = {graded(0.1)}", ours, R=r, Stata=stata).budgets
    assert (each.worst.side, each.worst.row, each.observed) == ("Stata", "y", 1)


def test_a_breach_outranks_coarser_rounding():
    ours = {"x": 1.0, "y": 2.0}
    judged = audited("abs_est = 1e-6", ours, R={"x": "1", "y": 2.0}, Stata={"x": "1", "y": 2.125})
    (each,) = judged.budgets
    assert (each.worst.side, each.worst.row, each.observed) == ("Stata", "y", 0.125)


def test_identical_prints_have_no_gap_and_still_support_no_finer_budget():
    printed = {"x": "1.25"}
    (each,) = audited(f"abs_est = {graded(1)}", printed, R=printed).budgets
    assert (each.observed, each.margin, each.proposed) == (0, inf, 0.02)
    (finding,) = audited("abs_est = 1e-6", printed, R=printed).findings
    assert "show no gap below 0.005" in sentence(finding)
    assert codes(audited(f"abs_est = {graded(0.005)}", printed, R=printed)) == []


@pytest.mark.parametrize(
    ("headline", "severity"),
    [
        ("", "error"),
        ('headline = { rows = ["x"] }', "warning"),
        ('headline = { rows = ["y"] }', "error"),
        ('headline = { metric = "rel_est" }', "error"),
        ('headline = { metric = "rel_se" }', "warning"),
    ],
)
def test_the_headline_gate(headline, severity):
    claims = f"rel_est = 1e-6\nrel_se = 1e-6\n{headline}"
    ours, theirs = {"x": (1.0, 1.0), "y": (2.0, 1.0)}, {"x": (1.0, 1.0), "y": (3.0, 1.0)}
    assert codes(audited(claims, ours, R=theirs, policy='gate = "headline"')) == [
        f"{severity} over"
    ]
    assert codes(audited(claims, ours, R=theirs)) == ["error over"]


def test_a_gate_that_could_never_close():
    claims = 'rel_est = 1e-6\nrel_se = 1e-6\nheadline = { metric = "rel_se" }'
    assert codes(audited(claims, ONE, R=ONE, policy='gate = "headline"')) == ["error no_budget"]
    assert codes(audited(claims, ONE, R=ONE)) == []


LOOSE = "rel_est = 2e-5\n"
NESTED = table({"fit.att": 1.0, "fit.SE[0]": 2.0, "fit.seed": 3.0}, form="nested JSON")


@pytest.mark.parametrize(
    ("claims", "rows", "theirs", "found", "words"),
    [
        ("rel_sd = 1e-6", ONE, ONE, "warning unknown_quantity", 'Did you mean "rel_se"?'),
        ('exact = ["strs"]', ONE, ONE, "warning unknown_quantity", 'Did you mean "stars"?'),
        ('exact = ["qqq"]', ONE, ONE, "warning unknown_quantity", "The quantities are ci_hi,"),
        (
            '[[modules.m.bands]]\nquantity = "pp"\ncuts = [1]',
            *(ONE, ONE, "warning unknown_quantity", 'Did you mean "p"?'),
        ),
        ("rel_se = 1e-6", NESTED, NESTED, "warning unknown_quantity", "such as fit.SE[0]"),
        ("rel_se = 2e-5", ONE, {"x": (1.0, 1.0)}, "error value_missing", "rel_se checks nothing"),
        ("", {"x": nan}, {"x": nan}, "error nothing_joined", "no number is compared"),
        (
            '[[modules.m.override]]\nrows = ["xx"]\nignore = "why"',
            *(ONE, ONE, "error no_match", 'Did you mean "x"?'),
        ),
        (
            '[[modules.m.bands]]\nrows = ["y"]\ncuts = [1]',
            *({"x": 1.0, "y": nan}, {"x": 1.0, "y": nan}, "error no_match", "check nothing"),
        ),
    ],
)
def test_what_stops_a_module_from_being_tightened(claims, rows, theirs, found, words):
    judged = audited(LOOSE + claims, rows, R=theirs)
    assert codes(judged) == [found]
    (finding,) = judged.obstacles
    assert words in sentence(finding)
    assert (finding.module, finding.blocks) == ("m", found == "error no_match")
    assert finding.place is not None
    assert [each.proposed for each in judged.budgets] == [None] * len(judged.budgets)


def test_a_plain_difference_stops_no_tightening():
    rows = [{"x": {"estimate": 1.0, "n": n}} for n in (9, 10)]
    judged = audited(LOOSE + 'exact = ["n"]', rows[0], R=rows[1])
    assert codes(judged) == ["error not_exact", "warning loose"]
    assert codes(audited(LOOSE, rows[0], R=rows[1])) == ["warning loose", "warning n_differs"]


def test_a_budget_that_skips_values_is_not_tightened():
    theirs = {"x": (1.0, 1.0), "y": (1.0, 1.0)}
    judged = audited(LOOSE + "rel_se = 2e-5", theirs | {"y": 1.0}, R=theirs)
    assert [each.proposed for each in judged.budgets] == [1e-6, None]


@pytest.mark.parametrize("theirs", [(1.0, 0.1), 1.0])
def test_z_without_errors_neither_passes_nor_is_lowered(theirs):
    judged = audited(f"z_est = {graded(3)}", {"x": 99.0}, R={"x": theirs})
    assert (judged.verdict, judged.budgets[0].proposed) == ("fail", None)
    assert any("z_est needs a standard error" in sentence(each) for each in judged.findings)


def test_estimates_under_no_budget_warn():
    rows = {"x": (1.0, 1.0), "y": 2.0}
    for claims in ("rel_se = 1e-6", "z_est = 1e-6", "[[modules.m.bands]]\ncuts = [9]"):
        assert codes(audited(claims, rows, R=rows)) == ["warning unbudgeted"]
    assert codes(audited('exact = ["estimate"]', rows, R=rows)) == []
    assert "error no_budget" in codes(audited("", rows, R=rows))
    assert codes(audited(LOOSE, rows)) == ["error nothing_joined"]


def override(rows, claim, side=""):
    return f"[[modules.m.override]]\n{side}\nrows = {rows}\n{claim}\n"


def test_an_override_takes_its_cells_and_an_ignore_wins():
    rows = dict.fromkeys("abc", (1.0, 1.0))
    claims = "rel_est = 1e-6\nrel_se = 1e-6\n" + override(
        ["a", "b"], "abs_est = 1e-6", 'side = "R"'
    )
    judged = audited(claims + override(["b"], 'ignore = "why"'), rows, R=rows, Stata=rows)
    assert (codes(judged), [each.cells for each in judged.budgets]) == ([], [3, 4, 1])


def test_overrides_may_not_share_a_cell():
    rows = dict.fromkeys("abc", (1.0, 1.0))
    claims = LOOSE + override(["c"], "rel_est = 1e-6") + override(["a"], "rel_est = 1e-6")
    assert "error overlap" not in codes(
        audited(claims + override(["a"], "rel_se = 1e-6"), rows, R=rows)
    )
    judged = audited(claims + override(["a", "b"], "abs_est = 1e-6"), rows, R=rows, Stata=rows)
    (finding,) = judged.findings
    _, first, second = judged.module.overrides
    assert (finding.code, finding.place, finding.blocks) == ("overlap", second.place, True)
    assert f"at {first.place} both claim estimate of a on side R" in sentence(finding)


@pytest.mark.parametrize(
    ("pattern", "side", "matches"),
    [
        ("mine", "", True),
        ("theirs", "", True),
        ("_cons", "", False),
        ("theirs", 'side = "Stata"', False),
    ],
)
def test_which_names_a_pattern_may_use(pattern, side, matches):
    claims = "rel_est = 1e-6\n" + override([pattern], 'ignore = "why"', side)
    ours = {"Intercept": 1.0, "mine": 1.0}
    judged = audited(claims, ours, R={"_cons": 1.0, "theirs": 1.0}, Stata=ours)
    assert ("error no_match" not in codes(judged)) == matches


@pytest.mark.parametrize(
    ("claims", "tier", "verdict"),
    [
        (f"rel_est = 1e-6\nrel_se = {graded(0.1)}", "machine", "pass"),
        (f"rel_est = 1e-6\nabs_est = {graded(0.1)}", "methodological", "gap"),
        ("rel_est = 1e-6\n" + override(["x"], f"rel_est = {graded(0.1)}"), "machine", "pass"),
        ("rel_est = 1e-6\n" + override(["*"], f"rel_est = {graded(0.1)}"), "methodological", "gap"),
        ("rel_se = 2e-6", "convention", "pass"),
        ('exact = ["estimate"]', None, "pass"),
    ],
)
def test_a_module_is_in_the_tier_of_its_estimates(claims, tier, verdict):
    rows = dict.fromkeys("xy", (1.0, 1.0))
    judged = audited(claims, rows, R=rows)
    assert (judged.tier, judged.verdict) == (tier, verdict)


def test_a_side_with_nothing_to_say_hides_no_other():
    ours = {"x": (1.0, 1.0), "y": 1.0}
    claims = "rel_se = 1e-6\n" + override(["x"], "rel_est = 1e-6")
    judged = audited(claims, ours, R={"x": 1.0}, Stata={"x": (1.0, 2.0), "y": 1.0})
    assert codes(judged) == ["error over", "warning unbudgeted", "warning unmatched_rows"]


def test_each_idle_pattern_is_named():
    claims = (
        LOOSE
        + override(["x", "a"], "rel_se = 1e-6")
        + '[[modules.m.bands]]\nrows = ["b"]\ncuts = [1]'
    )
    assert (
        codes(audited('headline = { rows = ["c"] }\n' + claims, ONE, R=ONE))
        == ["error no_match"] * 3
    )


def test_two_overrides_are_enough_to_overlap():
    claims = LOOSE + override(["x"], "rel_est = 1e-6") * 2
    assert codes(audited(claims, ONE, R=ONE)) == ["error overlap"]


def test_a_footer_neither_holds_a_budget_up_nor_asks_for_one():
    rows = table({"x": (1.0, 1.0), "R2": "0.56"}, beside=["R2"])
    assert [each.proposed for each in audited(LOOSE, rows, R=rows).budgets] == [1e-6]
    assert codes(audited("rel_est = 1e-6", rows, R=rows)) == []
    assert codes(audited(override(["x"], "rel_est = 1e-6"), rows, R=rows)) == []
    wrong = table({"x": (1.0, 1.0), "R2": "0.57"}, beside=["R2"])
    assert codes(audited("rel_est = 1e-6", wrong, R=rows)) == ["error over"]
