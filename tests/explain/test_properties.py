import math
import warnings

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy import stats

from explained import BUDGETS, offered
from parity_audit._explain.student import critical_value, tail

QUANTITIES = ("estimate", "se", "t", "p", "ci_lo", "ci_hi", "n")
ODD = st.sampled_from([None, 0, 1, -1, 0.5, 120, 1e-320, 1e308, math.nan, math.inf, "high", True])
ROW = st.dictionaries(st.sampled_from(QUANTITIES), ODD | st.floats(-5, 5), min_size=2)
NAMES = st.sampled_from(["(Intercept)", "a", "b", "c", "m/a", "sigma"])
ROWS = st.dictionaries(NAMES, st.tuples(ROW, ROW), min_size=1)


@given(st.floats(0, 30), st.floats(1, 1e7))
def test_the_tails_are_those_of_students_t(x, degrees):
    expected = 2 * stats.t.sf(x, degrees)
    assert tail(np.array(x), 1 / degrees) == pytest.approx(expected, rel=1e-7, abs=0)


@pytest.mark.parametrize("degrees", [1, 19, math.inf])
def test_the_critical_values_are_those_of_students_t(degrees):
    assert critical_value(0.05, 1 / degrees) == pytest.approx(stats.t.ppf(0.975, degrees), 1e-9)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow])
@given(ROWS)
def test_any_numbers_get_at_most_one_cause_each(project, rows):
    project.registry(f"[modules.m]\n{BUDGETS}")
    project.results(
        py={name: ours for name, (ours, _) in rows.items()},
        R={name: ours | changes for name, (ours, changes) in rows.items()},
    )
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        done = project.run("explain", "m", "--format", "json")
        project.run("audit")
    if done.code == 2:
        return
    document = done.json
    groups = [
        *(g for cause in document["causes"] for g in cause["cells"]),
        *document["unexplained"],
    ]
    cells = [(group["quantity"], row) for group in groups for row in group["rows"]]
    assert len(cells) == len(set(cells))
    assert all(budget["value"] < 1 for budget in offered(document).values())
