"""What both Python sides compute, how they name the rows, and where they save them."""

import argparse
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from parity_audit import write_results

DATA = Path(__file__).parent / "data"
RESULTS = Path(__file__).parent / "results"
DESIGNS = ("flat", "skewed", "shifted", "tied")
KERNEL_NAMES = ("epanechnikov", "triangular", "uniform")

Rows = dict[str, dict[str, float]]


@dataclass(frozen=True)
class Case:
    name: str
    d: NDArray[np.float64]
    y: NDArray[np.float64]
    boundary: float
    kernel: str
    h: float | None = None
    b: float | None = None
    nnmatch: int = 3
    weights: NDArray[np.float64] | None = None
    cluster: NDArray[np.float64] | None = None


class Fit(NamedTuple):
    h: float
    b: float
    n_used: int
    classical: float
    corrected: float
    se_classical: float
    se_robust: float
    ci_low: float
    ci_high: float


def cases(
    setting: str = "", *, weighted: bool = False, clustered: bool = False, **options: Any
) -> Iterator[Case]:
    """One setting on every design with every kernel, named design/kernel/setting."""
    for design, kernel in product(DESIGNS, KERNEL_NAMES):
        table = np.loadtxt(DATA / f"{design}.csv", delimiter=",", skiprows=1)
        d, y, weights, cluster = table.T
        yield Case(
            name=f"{design}/{kernel}/{setting}".rstrip("/"),
            d=d,
            y=y,
            boundary=float(d.min()) if design == "shifted" else 0.0,
            kernel=kernel,
            weights=weights if weighted else None,
            cluster=cluster if clustered else None,
            **options,
        )


def clustered_cases() -> Iterator[Case]:
    return cases(clustered=True, h=0.5, b=0.5)


def fit_modules(fit: Callable[[Case], Fit]) -> dict[str, Callable[[], Rows]]:
    """The modules that run the bias-corrected fit, given one side's way to run it."""

    def rows(*groups: Iterator[Case]) -> Rows:
        every = (case for group in groups for case in group)
        return {name: row for case in every for name, row in _fit_rows(case, fit(case)).items()}

    return {
        "auto_fit": lambda: rows(cases()),
        "given_fit": lambda: rows(
            cases("wide_b", h=0.25, b=0.5),
            cases("narrow_b", h=0.5, b=0.3, nnmatch=5),
            cases("floored", h=0.001, b=0.25),
            cases("weighted", weighted=True, h=0.3, b=0.45),
        ),
        "cluster_fit": lambda: rows(clustered_cases()),
    }


def _fit_rows(case: Case, fit: Fit) -> Rows:
    # Clustered intervals would only repeat the gap between the two kinds of clustered error.
    interval = {"ci_lo": fit.ci_low, "ci_hi": fit.ci_high} if case.cluster is None else {}
    return {
        f"{case.name}/h": {"estimate": fit.h},
        f"{case.name}/b": {"estimate": fit.b},
        f"{case.name}/classical": {"estimate": fit.classical, "se": fit.se_classical},
        f"{case.name}/corrected": {
            "estimate": fit.corrected,
            "se": fit.se_robust,
            **interval,
            "n": fit.n_used,
        },
    }


def run_side(
    side: str, modules: Mapping[str, Callable[[], Rows]], packages: Sequence[str] = ()
) -> None:
    """Save the module named on the command line, or all of them."""
    parser = argparse.ArgumentParser(description=f"Save the results of the {side} side.")
    parser.add_argument("module", nargs="?", choices=list(modules), help="default: all")
    chosen = parser.parse_args().module
    folder = Path(os.environ.get("PARITY_RESULTS_DIR") or RESULTS)
    for module in [chosen] if chosen else modules:
        path = folder / f"{module}_{side}.json"
        write_results(path, modules[module](), module=module, side=side, packages=packages)
