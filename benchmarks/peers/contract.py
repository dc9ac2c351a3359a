"""A harness's own checks of its budgets and its lock, for pytest."""

import hashlib
import json
import tomllib
from pathlib import Path
from typing import Any

import numpy as np


def rows(module: str, side: str) -> dict[str, Any]:
    document = json.loads(Path(f"results/{module}_{side}.json").read_text())
    return {row["statistic"]: row for row in document["rows"]}


def test_budgets() -> None:
    modules = tomllib.loads(Path("registry/tolerances.toml").read_text())["modules"]
    for module, budgets in modules.items():
        ours = rows(module, "py")
        for theirs in (rows(module, "R"), rows(module, "Stata")):
            for metric, key in (("rel_est", "estimate"), ("rel_se", "se")):
                a, b = ([side[name][key] for name in ours] for side in (ours, theirs))
                np.testing.assert_allclose(a, b, rtol=budgets[metric])


def test_lock() -> None:
    for entry in json.loads(Path("registry/fixtures.lock.json").read_text())["files"]:
        assert hashlib.sha256(Path(entry["path"]).read_bytes()).hexdigest() == entry["sha256"]
