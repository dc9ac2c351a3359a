"""How often `explain` names a factor behind a random ratio, and how often it finds a real one."""

import json
import math
import random
import tempfile
from collections.abc import Callable
from pathlib import Path

from parity_audit import audit

Ratio = Callable[[random.Random, int], float]

SIDES = """\
format = 1
sides.py = { results = "{module}_py.json", subject = true }
sides.R = { results = "{module}_R.json" }
"""
DIGITS = (17, 10, 7)
TRIALS = 2000


def chance(draw: random.Random, _n: int) -> float:
    return math.exp(draw.choice((-1, 1)) * 10 ** draw.uniform(-3, -0.7))


def divisor(draw: random.Random, n: int) -> float:
    return math.sqrt(n / (n - draw.randint(1, 15)))


def share_claimed(ratio: Ratio, digits: int, trials: int, folder: Path) -> float:
    """Our standard errors are exact, and the reference's are saved with `digits` digits."""
    draw = random.Random(digits)
    for trial in range(trials):
        n = round(10 ** draw.uniform(1.5, 4))
        factor = ratio(draw, n)
        ours = [draw.uniform(0.01, 5) for _ in range(draw.randint(2, 8))]
        theirs = [float(f"{se * factor:.{digits}g}") for se in ours]
        for side, errors in (("py", ours), ("R", theirs)):
            rows = [{"statistic": f"b{i}", "se": se, "n": n} for i, se in enumerate(errors)]
            (folder / f"m{trial}_{side}.json").write_text(json.dumps({"rows": rows}))
    registry = folder / "tolerances.toml"
    registry.write_text(SIDES + "".join(f"modules.m{i}.rel_se = 1e-6\n" for i in range(trials)))
    budgets = audit(registry).to_dict()["budgets"]
    return sum(" factor " in (budget["hint"] or "") for budget in budgets) / trials


def main() -> None:
    print("digits  false alarms  real factors found")
    for digits in DIGITS:
        with tempfile.TemporaryDirectory() as folder:
            false, real = (
                share_claimed(r, digits, TRIALS, Path(folder)) for r in (chance, divisor)
            )
        print(f"{digits:6}  {false:12.2%}  {real:18.1%}")


if __name__ == "__main__":
    main()
