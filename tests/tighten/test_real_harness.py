"""A harness of 64 modules, whose right answers are known."""

import json
import re
import tomllib

import pytest
import yaml


@pytest.fixture
def expected(statspai):
    return json.loads(statspai.read("expected.json"))


def test_all_128_budgets_are_judged_as_expected(statspai, expected):
    found = statspai.audit("--registry", "tolerances.toml").json["budgets"]
    assert len(found) == len(expected) == 128
    for ours, right in zip(found, expected, strict=True):
        for key in ("module", "metric", "value", "observed", "status", "proposed"):
            assert ours[key] == right[key], right


@pytest.mark.parametrize(
    ("registry", "edited"),
    [("tolerances.toml",) * 2, ("from-python.toml", "budgets.py"), ("tolerances.yaml",) * 2],
)
def test_exactly_the_28_changes_are_made(statspai, expected, registry, edited):
    data = tomllib.loads(statspai.read("tolerances.toml"))
    statspai.write("tolerances.yaml", yaml.safe_dump(data, sort_keys=False))
    before, text = statspai.snapshot(), statspai.read(edited)

    changes = statspai.run("tighten", "--registry", registry, "--format", "json").json["changes"]

    wanted = [(e["module"], e["metric"], e["proposed"]) for e in expected if e["proposed"]]
    assert [(c["module"], c["metric"], c["new"]) for c in changes] == wanted
    old, new = (re.split(r"(\d[\d.e-]*)", each) for each in (text, statspai.read(edited)))
    moved = [float(b) for a, b in zip(old, new, strict=True) if a != b]
    assert moved == [value for _, _, value in wanted]
    assert len(moved) == 28
    after = statspai.snapshot()
    assert after == before | {edited: after[edited]}
    assert statspai.run("tighten", "--registry", registry).code == 0
    assert statspai.snapshot() == after
