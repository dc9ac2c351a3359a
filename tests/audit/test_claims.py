"""Statuses, overrides, gates, grades, tiers and verdicts."""

import pytest

from scenario import SIDES, STATA

WHY = 'grade = "A", reason = "known"'


def statuses(done):
    return [budget["status"] for budget in done.json["budgets"]]


@pytest.fixture
def harness(project):
    """R's errors are 1% off in two rows; Stata agrees."""
    ours = {"eq_a": (1, 1), "eq_b": (2, 1), "sex[T.male]": (3, 1)}
    project.results(py=ours, Stata=ours, R=ours | {"eq_a": (1, 1.01), "eq_b": (2, 1.01)})

    def audit(claims, *options, policy=""):
        project.registry(f"[policy]\n{policy}\n[modules.m]\n{claims}", SIDES + STATA)
        return project.audit(*options)

    return audit


@pytest.mark.parametrize(
    ("budget", "gap", "status", "proposed"),
    [
        ("1e-5", 2e-5, "over", None),
        ("1e-5", 3e-6, "ok", None),
        ("1e-5", 1e-6 / 2, "loose", 2e-6),
        ("1e-5", 1e-5 / 5.1, "ok", None),
        ("1e-5", 0, "loose", 1e-6),
        ("1e-10", 0, "ok", None),
        ("{ value = 1e-5, frozen = true }", 0, "ok", None),
        ("1e-5", None, "vacuous", 1e-6),
        ("1e-6", None, "sentinel", None),
    ],
)
def test_status_and_proposal(project, budget, gap, status, proposed):
    project.registry(f"[modules.m]\nabs_se = {budget}\nrel_est = 0")
    ours = 1 / 3
    project.results(py={"x": (1, ours)}, R={"x": (1, None if gap is None else ours + gap)})
    found = project.audit().json["budgets"][0]
    assert (found["status"], found["proposed"]) == (status, proposed)


def test_observed_is_the_worst_over_all_sides(harness):
    (budget,) = harness("rel_se = 1e-6").json["budgets"]
    assert budget["observed"] == pytest.approx(0.01 / 1.01)
    assert (budget["worst"]["side"], budget["observed_by_side"]["Stata"]) == ("R", 0)


@pytest.mark.parametrize("scope", ['side = "R"', 'rows = ["eq_*"]', 'side = "R"\nrows = "eq_?"'])
def test_an_override_takes_its_cells_from_the_modules_budget(harness, scope):
    override = f"[[modules.m.override]]\n{scope}\nrel_se = {{ value = 0.02, {WHY} }}"
    done = harness(f"rel_est = 1e-6\nrel_se = 1e-6\n{override}", "--strict")
    assert (done.code, statuses(done)) == (0, ["ok"] * 3)
    own, taken = (budget["cells"] for budget in done.json["budgets"][1:])
    assert own + taken == 6


def test_an_override_excuses_neither_another_side_nor_another_quantity(harness, project):
    claims = 'rel_est = 1e-6\nrel_se = 1e-6\n[[modules.m.override]]\nside = "R"\nrel_se = 0.02'
    project.results(Stata={"eq_a": (1, 1.01)}, R={"eq_a": (1.01, 1.01)})
    assert statuses(harness(claims)) == ["over", "over", "ok"]


def test_brackets_in_a_pattern_are_plain_text(harness):
    ignoring = 'rel_est = 1e-6\n[[modules.m.override]]\nrows = ["{}"]\nignore = "why"'
    assert harness(ignoring.format("sex[T.male]")).code == 0
    assert harness(ignoring.format("eq_[ab]")).codes == ["no_match"]


@pytest.mark.parametrize(
    ("claims", "code"),
    [
        ('[[modules.m.override]]\nrows = ["eq_c*"]\nrel_se = 1e-6', "no_match"),
        ('headline = { rows = ["zeta"] }', "no_match"),
        ('[[modules.m.bands]]\nquantity = "p"\ncuts = [0.05]', "no_match"),
        (
            '[[modules.m.override]]\nside = "R"\nrel_est = 1e-6\n'
            '[[modules.m.override]]\nrows = ["eq_a"]\nabs_est = 1e-6',
            "overlap",
        ),
    ],
)
def test_a_claim_that_cannot_apply_is_a_registry_error(harness, claims, code):
    done = harness(f"rel_est = 1e-6\n{claims}")
    assert (done.code, done.codes) == (2, [code])


@pytest.mark.parametrize(
    "claims", ["", 'rel_est = 1e-6\n[[modules.m.override]]\nrows = ["*"]\nignore = "all"']
)
def test_a_module_that_checks_nothing_fails(harness, claims):
    assert harness(claims).code == 1


def test_estimates_under_no_budget_are_reported(harness):
    assert "unbudgeted" in harness("rel_se = 0.02").codes


@pytest.mark.parametrize(
    ("headline", "code"),
    [
        ('headline = { rows = ["eq_*"], metric = "rel_est" }', 0),
        ('headline = { rows = ["sex*"], metric = "rel_se" }', 0),
        ('headline = { rows = ["eq_b"], metric = "rel_se" }', 1),
        ("", 1),
    ],
)
def test_the_headline_gate_turns_other_breaches_into_warnings(harness, headline, code):
    claims = f"rel_est = 1e-6\nrel_se = 1e-6\n{headline}"
    done = harness(claims, policy='gate = "headline"')
    assert (done.code, done.codes, statuses(done)) == (code, ["over"], ["ok", "over"])
    assert harness(claims).code == harness(claims, "--strict", policy='gate = "headline"').code == 1


@pytest.mark.parametrize(
    ("budget", "tier", "verdict", "codes"),
    [
        ("value = 1e-6", "machine", "pass", []),
        ("value = 9e-5", "convention", "pass", []),
        ("value = 1e-4", "convention", "pass", ["no_reason"]),
        ('value = 0.05, reason = "known"', "convention", "fail", ["ungraded"]),
        ('value = 0.05, grade = "A"', "convention", "fail", ["ungraded"]),
        (f"value = 0.05, {WHY}", "convention", "pass", []),
        (f"value = 0.051, {WHY}", "methodological", "gap", []),
    ],
)
def test_tiers_grades_and_verdicts(harness, budget, tier, verdict, codes):
    done = harness(f"rel_est = {{ {budget}, frozen = true }}")
    (module,) = done.json["modules"]
    assert (module["tier"], module["verdict"], done.codes) == (tier, verdict, codes)


def test_strict_fails_on_a_warning(harness):
    assert (harness("rel_est = 1e-5").code, harness("rel_est = 1e-5", "--strict").code) == (0, 1)


def test_the_policy_sets_the_rule(harness):
    policy = "trigger = 2\ntarget = 1.5\nfloor = 1e-9"
    done = harness("rel_est = 1e-6\nrel_se = 0.03", policy=policy)
    assert [budget["proposed"] for budget in done.json["budgets"]] == [1e-9, 0.02]
