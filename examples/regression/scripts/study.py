"""What the Python scripts share: the data, and where results go."""

import os
from pathlib import Path

import pandas as pd

from parity_audit import write_results

EXAMPLE = Path(__file__).resolve().parents[1]

workers = pd.read_csv(EXAMPLE / "data" / "workers.csv")


def save(module: str, results: object, n: int | None = None) -> None:
    folder = Path(os.environ.get("PARITY_RESULTS_DIR") or EXAMPLE / "results")
    write_results(folder / f"{module}_py.json", results, module=module, side="py", n=n)
