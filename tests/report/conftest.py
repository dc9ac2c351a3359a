import json
import sys

import pytest

from scenario import SIDES

TESTS = """\
from numpy.testing import assert_allclose


def test_fit():
    assert_allclose(1.0001, 1.0, rtol=5e-4)
    assert_allclose(1.0001, 1.0, rtol=0.01)
    assert_allclose(1.0001, 1.0, rtol=0.5, err_msg="<img src=x> | *y*")
    assert_allclose(1.0001, 1.0, 4)
    assert_allclose(1.0001, 1.0, rtol=1.1e-4)
"""
UNRUN = """\
import math


def test_later():
    assert math.isclose(2.0001, 2.0, rel_tol=0.01)
"""


@pytest.fixture
def mixed(project):
    """A budget of each status."""
    project.registry(
        """
[modules.breach]
about = "Least squares against lm"
rel_est = 1e-6
[modules.slack]
rel_est = 2e-5
rel_se = 1e-6
[modules.wide]
rel_est = { value = 0.5, grade = "C", reason = "not yet understood" }
rel_se = 1e-5
"""
    )
    project.results("breach", py={"x": 1.5}, R={"x": 1})
    project.results("slack", py={"x": 1}, R={"x": 1})
    project.results("wide", py={"x": 1.25}, R={"x": 1})
    return project


@pytest.fixture
def texts():
    return [
        "<script>alert(1)</script>",
        "a|b",
        "x_1 & 5%",
        "[bold]*x*[/bold](y)",
        "=1+1",
        r"\input{x} $#^~",
        "`a` ![b](c)",
    ]


@pytest.fixture
def awkward(project, texts):
    """Each text is a row that breaks its budget, and a reason."""
    claims = ""
    for number, text in enumerate([*texts, "\x1b[31mred\n::error::x"]):
        quoted = json.dumps(text)
        claims += f"[modules.m{number}]\nabout = {quoted}\n"
        claims += f'rel_est = {{ value = 0.1, grade = "B", reason = {quoted} }}\n'
        project.results(f"m{number}", py={text: 2}, R={text: 1})
    project.registry(claims, SIDES)
    return project


@pytest.fixture
def unrecorded(project):
    project.write("tests/test_fit.py", TESTS)
    project.write("tests/test_later.py", UNRUN)
    project.registry('[tests]\npaths = ["tests"]', 'format = 1\nroot = ".."')
    return project


@pytest.fixture
def recorded(unrecorded):
    """An assertion of each usual status, and a file that never ran."""
    tests = sys.executable, "-m", "pytest", "tests/test_fit.py"
    done = unrecorded.spawn("parity-audit", "record", "--", *tests)
    assert done.code == 0, done.text
    return unrecorded
