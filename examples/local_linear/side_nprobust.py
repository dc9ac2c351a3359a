"""A reference: the method authors' Python package, `pip install nprobust_pkg==1.0.0`.

It is not their R package. Nothing here imports the port, so the two sides share no arithmetic.
"""

import math
from typing import Any

import numpy as np
from nprobust import lpbwselect, lprobust
from nprobust._bw import lprobust_bw

from cases import Case, Fit, Rows, cases, clustered_cases, fit_modules, run_side

Z_975 = 1.959963984540054
RULE_OF_THUMB = {"epanechnikov": 2.34, "triangular": 2.576, "uniform": 1.843}


def shared_options(case: Case) -> dict[str, Any]:
    return {
        "eval": [case.boundary],
        "p": 1,
        "deriv": 0,
        "kernel": case.kernel[:3],
        "vce": "nn",
        "nnmatch": case.nnmatch,
        "bwcheck": 21,
        "bwregul": 1,
    }


def bandwidth() -> Rows:
    rows: Rows = {}
    for case in cases():
        selected = lpbwselect(case.y, case.d, bwselect="mse-dpi", **shared_options(case))
        _, h, b = np.asarray(selected.bws)[0]
        rows |= {f"{case.name}/h_mse": {"estimate": h}, f"{case.name}/b_mse": {"estimate": b}}
    return rows


def fit(case: Case) -> Fit:
    choice = {"bwselect": "mse-dpi", "rho": 1} if case.h is None else {"h": case.h, "b": case.b}
    result = lprobust(
        case.y, case.d, cluster=case.cluster, weights=case.weights, **choice, **shared_options(case)
    )
    _, h, b, n, classical, corrected, se_classical, se_robust = np.asarray(result.Estimate)[0]
    low, high = corrected - Z_975 * se_robust, corrected + Z_975 * se_robust
    return Fit(h, b, int(n), classical, corrected, se_classical, se_robust, low, high)


def plug_in_step(
    case: Case, degree: int, index: int, bandwidths: tuple[float, float, float], scale: float
) -> dict[str, float]:
    """One step of the selector. The function is internal, and wants its rows sorted by d."""
    order = np.argsort(case.d, kind="stable")
    d = case.d[order]
    first, past = np.searchsorted(d, d, "left"), np.searchsorted(d, d, "right")
    data = (case.y[order], d, None if case.cluster is None else case.cluster[order], case.boundary)
    model = (degree, index, degree + 1, *bandwidths, scale, "nn", case.nnmatch, case.kernel[:3])
    tie_sizes, tie_ranks = past - first, np.arange(d.size) - first + 1
    return dict(lprobust_bw(*data, *model, tie_sizes, tie_ranks))


def selector_stages(case: Case) -> dict[str, float]:
    """The package reports no stages, so its steps are chained here, with our pilot and clipping."""
    distances = np.sort(np.abs(case.d - case.boundary))

    def clip(value: float) -> float:
        return float(np.clip(value, distances[20], distances[-1]))

    spread = min(case.d.std(ddof=1), np.ptp(np.percentile(case.d, [25, 75])) / 1.349)
    pilot = clip(RULE_OF_THUMB[case.kernel] * spread * case.d.size**-0.2)
    span = float(np.ptp(case.d))
    steps = {
        "d1": plug_in_step(case, 3, 3, (pilot, span, span), 0),
        "d2": plug_in_step(case, 4, 4, (pilot, span, span), 0),
    }
    mp2, mp3 = clip(steps["d1"]["bw"]), clip(steps["d2"]["bw"])
    steps["b"] = plug_in_step(case, 2, 2, (pilot, mp2, mp3), 1)
    steps["h"] = plug_in_step(case, 1, 0, (pilot, clip(steps["b"]["bw"]), mp2), 1)
    terms = {f"stage_{s}_{t}": steps[s][t] for s in steps for t in ("V", "B1", "B2", "R")}
    return {"bw_mp2": mp2, "bw_mp3": mp3, **terms}


def stages() -> Rows:
    return {
        f"{case.name}/{name}": {"estimate": value}
        for case in cases()
        for name, value in selector_stages(case).items()
    }


def cluster_nn() -> Rows:
    """Clustered errors of our kind, which the package computes only inside its selector.

    With b = h the two estimates are the intercepts of a line and a quadratic. A step's V is
    N·h times that intercept's variance, times a small-sample factor that is divided out here.
    """
    rows: Rows = {}
    for case in clustered_cases():
        assert case.cluster is not None
        result = fit(case)
        h, n = result.h, result.n_used
        groups = np.unique(case.cluster[np.argsort(case.d)[:n]]).size
        for degree, name in ((1, "classical"), (2, "corrected")):
            factor = (n - 1) / (n - degree - 1) * groups / (groups - 1)
            v = plug_in_step(case, degree, 0, (h, h, h), 0)["V"]
            rows[f"{case.name}/{name}"] = {"se": math.sqrt(v / (case.d.size * h * factor))}
    return rows


if __name__ == "__main__":
    run_side(
        "nprobust",
        {"bandwidth": bandwidth, "stages": stages, "cluster_nn": cluster_nn, **fit_modules(fit)},
        packages=["nprobust_pkg"],
    )
