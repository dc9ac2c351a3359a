import json

import pytest

from scenario import SIDES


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
