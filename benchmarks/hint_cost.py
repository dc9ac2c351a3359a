"""How the cost of an audit's hints grows with ten times the rows, and ten times the overrides.

    python -m benchmarks.hint_cost

It exits 1 if the cost grows more than elevenfold.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from parity_audit._commands.judging import audit_module
from parity_audit._explain import add_hints
from parity_audit._registry.discover import open_registry

MOST_GROWTH = 11

_GAPS = ("no cause", "a factor", "Student's t")
_SIDES = """\
format = 1
sides.py = { results = "{module}_py.csv", subject = true }
sides.R = { results = "{module}_R.csv" }
[modules.m]
"""
_BUDGETS = "rel_est = 1e-6\nrel_se = 1e-6\nrel_p = 1e-6\n"


def _write_results(folder: Path, gap: str, rows: int) -> None:
    draw = np.random.default_rng(0)
    ours = pd.DataFrame({"estimate": draw.normal(size=rows), "se": draw.uniform(0.3, 1, rows)})
    theirs = ours.copy()
    if gap == "no cause":
        theirs *= draw.normal(1, 0.01, size=ours.shape)
    elif gap == "a factor":
        theirs["se"] *= np.sqrt(13 / 12)
    their_degrees = 19 if gap == "Student's t" else np.inf
    for side, table, degrees in (("py", ours, np.inf), ("R", theirs, their_degrees)):
        table["p"] = 2 * stats.t.sf(np.abs(table["estimate"] / table["se"]), degrees)
        table.rename(index="r{}".format).to_csv(folder / f"m_{side}.csv", index_label="term")


def cpu_seconds(gap: str, rows: int, overrides: int) -> float:
    """The least of three runs. Each override holds one row."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _write_results(folder, gap, rows)
        tables = (f'[[modules.m.override]]\nrows = ["r{row}"]\n' for row in range(overrides))
        (folder / "t.toml").write_text(_BUDGETS.join([_SIDES, *tables, ""]))
        registry = open_registry(folder / "t.toml")
        judged = audit_module(registry, *registry.select(["m"]))
    costs = []
    for _ in range(3):
        started = time.process_time()
        add_hints(judged)
        costs.append(time.process_time() - started)
    return min(costs)


def main() -> None:
    growths = []
    for gap in _GAPS:
        by_rows = [cpu_seconds(gap, rows, overrides=0) for rows in (10_000, 100_000)]
        by_overrides = [cpu_seconds(gap, 2_000, overrides) for overrides in (30, 300)]
        for what, (few, many) in (("rows", by_rows), ("overrides", by_overrides)):
            growths.append(many / few)
            print(f"{gap:12} {what:10} {few:6.3f} s {many:6.3f} s {many / few:5.1f} times")
    sys.exit(max(growths) > MOST_GROWTH)


if __name__ == "__main__":
    main()
