import math

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from parity_audit._core.words import budget_text
from parity_audit._tolerances.rule import round_up

magnitudes = st.floats(-16, 1).map(lambda exponent: 10**exponent)
budgets = magnitudes | st.sampled_from([0, 1e-10, 1e-6, 1e-5, 0.05, 5])
numbers = st.floats(-1e6, 1e6) | st.sampled_from([0, 1e-13])
odd = st.sampled_from([None, math.nan, math.inf, -math.inf])
near = st.builds(lambda value, gap: (value, value * (1 + gap)), numbers, magnitudes)
cells = st.one_of(near, near, near, near, st.tuples(odd | numbers, odd))
tables = st.lists(st.tuples(near, cells), min_size=2, max_size=6)

# Each example writes every file again, so one folder serves them all.
one_folder = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])


def lay_out(project, rows, values):
    own = "rel_est = {!r}\nabs_est = {!r}\nrel_se = {!r}\nz_est = {!r}\n"
    override = '[[modules.m.override]]\nrows = ["x0"]\nrel_se = {!r}'
    project.registry(f"[modules.m]\n{own}{override}".format(*values))
    ours, theirs = ({f"x{i}": (est[side], se[side]) for i, (est, se) in rows} for side in (0, 1))
    project.results(py=ours, R=theirs)


@one_folder
@given(tables, st.lists(budgets, min_size=5, max_size=5))
def test_tightening_never_raises_never_breaks_and_is_idempotent(project, rows, values):
    lay_out(project, list(enumerate(rows)), values)
    before = project.audit().json["budgets"]
    assert project.run("tighten").code == 0
    for old, new in zip(before, project.audit().json["budgets"], strict=True):
        assert new["value"] == (old["proposed"] or old["value"]) <= old["value"]
        assert (new["status"] == "over") == (old["status"] == "over")
    assert project.run("tighten", "--check").code == 0


@one_folder
@given(tables, st.lists(budgets, min_size=5, max_size=5), st.data())
def test_row_order_never_matters(project, rows, values, data):
    lay_out(project, list(enumerate(rows)), values)
    ordered, subject = project.audit(), project.read("results/m_py.json")
    lay_out(project, data.draw(st.permutations(list(enumerate(rows)))), values)
    both = project.audit()
    project.write("results/m_py.json", subject)
    for shuffled in (both, project.audit()):
        assert (shuffled.code, shuffled.codes) == (ordered.code, ordered.codes)
        assert shuffled.json["budgets"] == ordered.json["budgets"]


@given(magnitudes)
def test_rounding_up_gives_the_nearest_1_2_or_5_as_people_write_it(value):
    rounded = round_up(value)
    assert value * (1 - 1e-14) <= rounded < value * 2.5
    assert float(budget_text(rounded)) == rounded
    assert budget_text(rounded).partition("e")[0].strip("0.") in ("1", "2", "5")


@pytest.mark.parametrize(
    ("value", "text"), [(3 * (0.05 / 3), "0.05"), (2.1e-5, "5e-5"), (1e-3, "0.001"), (5.1, "10")]
)
def test_values_on_and_near_a_step(value, text):
    assert budget_text(round_up(value)) == text
