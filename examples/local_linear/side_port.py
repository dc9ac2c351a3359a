"""The subject: our `local_linear` package."""

from dataclasses import asdict

import local_linear as ll
from cases import KERNEL_NAMES, Case, Fit, Rows, cases, clustered_cases, fit_modules, run_side


def moments() -> Rows:
    return {
        f"{kernel}/{name}": {"estimate": value}
        for kernel in KERNEL_NAMES
        for name, value in ll.kernel_moments(kernel).items()
    }


def plain_fit() -> Rows:
    rows: Rows = {}
    for case in (*cases("unweighted"), *cases("weighted", weighted=True)):
        line = ll.local_linear_fit(case.d, case.y, 0.25, case.boundary, case.kernel, case.weights)
        rows[f"{case.name}/intercept"] = {"estimate": line.intercept, "n": line.n_effective}
        rows[f"{case.name}/slope"] = {"estimate": line.slope}
        rows[f"{case.name}/rss"] = {"estimate": float(line.residuals @ line.residuals)}
    return rows


def selector_fields(*prefixes: str) -> Rows:
    rows: Rows = {}
    for case in cases():
        result = ll.mse_optimal_bandwidth(
            case.d, case.y, case.boundary, case.kernel, return_diagnostics=True
        )
        for name, value in asdict(result).items():
            if name.startswith(prefixes):
                rows[f"{case.name}/{name}"] = {"estimate": value}
    return rows


def fit(case: Case) -> Fit:
    result = ll.bias_corrected_local_linear(
        case.d,
        case.y,
        case.boundary,
        case.kernel,
        case.h,
        case.b,
        cluster=case.cluster,
        nnmatch=case.nnmatch,
        weights=case.weights,
    )
    return Fit(
        h=result.h,
        b=result.b,
        n_used=result.n_used,
        classical=result.estimate_classical,
        corrected=result.estimate_bias_corrected,
        se_classical=result.se_classical,
        se_robust=result.se_robust,
        ci_low=result.ci_low,
        ci_high=result.ci_high,
    )


def cluster_nn() -> Rows:
    rows: Rows = {}
    for case in clustered_cases():
        result = fit(case)
        rows[f"{case.name}/classical"] = {"se": result.se_classical}
        rows[f"{case.name}/corrected"] = {"se": result.se_robust}
    return rows


if __name__ == "__main__":
    run_side(
        "port",
        {
            "moments": moments,
            "plain_fit": plain_fit,
            "bandwidth": lambda: selector_fields("h_mse", "b_mse"),
            "stages": lambda: selector_fields("bw_", "stage_"),
            "cluster_nn": cluster_nn,
            **fit_modules(fit),
        },
    )
