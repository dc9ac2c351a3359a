"""Draws the samples in data/. They are committed, so that every side reads the same numbers."""

import numpy as np

from cases import DATA

ROWS = 600
CLUSTERS = 60


def main() -> None:
    rng = np.random.default_rng(2018)
    regressors = {
        "flat": rng.uniform(size=ROWS),
        "skewed": np.abs(rng.normal(scale=0.5, size=ROWS)),
        "shifted": 0.2 + rng.beta(1.5, 2, size=ROWS),
        "tied": rng.integers(0, 129, size=ROWS) / 128,  # exact in binary, so distances tie too
    }
    DATA.mkdir(exist_ok=True)
    for name, d in regressors.items():
        cluster = rng.integers(CLUSTERS, size=ROWS)
        noise = (0.3 + 0.2 * d) * rng.normal(size=ROWS) + 0.15 * rng.normal(size=CLUSTERS)[cluster]
        y = 1 + np.sin(3 * d) + d**2 + noise
        np.savetxt(
            DATA / f"{name}.csv",
            np.column_stack([d, y, rng.uniform(0.5, 2, size=ROWS), cluster]),
            fmt=["%.7f", "%.5f", "%.2f", "%d"],
            delimiter=",",
            header="d,y,weight,cluster",
            comments="",
        )


if __name__ == "__main__":
    main()
