"""Differences planted between two fits: the causes that `explain` knows, and faults that are none.

Each takes a study and a random generator, and gives our table and the reference's.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
import statsmodels.api as sm
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import optimize, special

from benchmarks.fits import QUANTITIES, Study, edited, table_of

Tables = tuple[pd.DataFrame, pd.DataFrame]
Plant = Callable[[Study, Generator], Tables]


def _near_one(draw: Generator) -> float:
    """From 0.1% to 20% away, evenly in logs."""
    return float(np.exp(draw.choice((-1, 1)) * 10 ** draw.uniform(-3, -0.7)))


def _in_one_row(table: pd.DataFrame, draw: Generator) -> NDArray[np.float64]:
    factors = np.ones(len(table))
    factors[draw.integers(len(table))] = _near_one(draw)
    return factors


def _clusters(study: Study, draw: Generator) -> dict[str, object]:
    return {"groups": np.arange(len(study.outcome)) % draw.integers(8, 40)}


def residual_divisor(study: Study, draw: Generator) -> Tables:
    linear = replace(study, is_logit=False)
    return linear.table(cov_type="HC0"), linear.table(cov_type="HC1")


def cluster_correction(study: Study, draw: Generator) -> Tables:
    clusters = _clusters(study, draw)
    bare = study.table(cov_type="cluster", cov_kwds=clusters | {"use_correction": False})
    return bare, study.table(cov_type="cluster", cov_kwds=clusters)


def student_against_normal(study: Study, draw: Generator) -> Tables:
    linear = replace(study, is_logit=False)
    options: dict[str, object] = {}
    if draw.random() < 0.5:
        options = {"cov_type": "cluster", "cov_kwds": _clusters(study, draw)}
    return linear.table(use_t=False, **options), linear.table(use_t=True, **options)


def other_level(study: Study, draw: Generator) -> Tables:
    fit = study.fit()
    return table_of(fit), table_of(fit, level=float(draw.choice([0.8, 0.9, 0.99])))


def one_sided(study: Study, draw: Generator) -> Tables:
    table = study.table()
    halved = table["p"] / 2
    is_against = (table["t"] < 0) & (draw.random() < 0.5)
    return table, table.assign(p=halved.where(~is_against, 1 - halved))


def scaled(study: Study, draw: Generator) -> Tables:
    regressors = study.design[study.regressors]
    centres = regressors.mean() if draw.random() < 0.5 else 0
    return study.with_columns((regressors - centres) / regressors.std()).table(), study.table()


def centred(study: Study, draw: Generator) -> Tables:
    regressors = study.design[study.regressors]
    return study.with_columns(regressors - regressors.mean()).table(), study.table()


def other_variance(study: Study, draw: Generator) -> Tables:
    estimators: list[dict[str, object]] = [
        {"cov_type": "HC3"},
        {"cov_type": "cluster", "cov_kwds": _clusters(study, draw)},
        {"cov_type": "HAC", "cov_kwds": {"maxlags": 4}},
    ]
    return study.table(use_t=False), study.table(use_t=False, **estimators[draw.integers(3)])


def ridge(study: Study, draw: Generator) -> Tables:
    """scikit-learn's default logit: half the squared slopes are added to the loss."""
    logit = replace(study, outcome=(study.outcome > study.outcome.mean()) * 1.0, is_logit=True)
    free, design, outcome = logit.table(), logit.design.to_numpy(), logit.outcome.to_numpy()
    is_slope = np.arange(len(free)) > 0
    solved = optimize.root(
        lambda b: design.T @ (special.expit(design @ b) - outcome) + b * is_slope,
        free["estimate"].to_numpy(),
    )
    shrunk = free.assign(**dict.fromkeys(QUANTITIES, np.nan))
    return shrunk.assign(estimate=solved.x), free


def other_base(study: Study, draw: Generator) -> Tables:
    count = int(draw.integers(2, 6))
    levels = draw.permutation(len(study.outcome)) % count
    dummies = pd.get_dummies(levels, prefix="group", dtype=float)
    first, last = dummies.iloc[:, 1:], dummies.iloc[:, :-1]
    return study.with_columns(first).table(), study.with_columns(last).table()


def probit(study: Study, draw: Generator) -> Tables:
    logit = replace(study, outcome=(study.outcome > study.outcome.mean()) * 1.0, is_logit=True)
    return table_of(sm.Probit(logit.outcome, logit.design).fit(disp=False)), logit.table()


def bootstrap_interval(study: Study, draw: Generator) -> Tables:
    linear, n = replace(study, is_logit=False), len(study.outcome)
    design, outcome = study.design.to_numpy(), study.outcome.to_numpy()
    samples = draw.integers(n, size=(200, n))
    estimates = [np.linalg.lstsq(design[rows], outcome[rows], rcond=None)[0] for rows in samples]
    low, high = np.quantile(estimates, [0.025, 0.975], axis=0)
    table = linear.table()
    return table, table.assign(ci_lo=low, ci_hi=high)


CAUSES: dict[str, Plant] = {
    "degrees_of_freedom": residual_divisor,
    "cluster_factor": cluster_correction,
    "t_distribution": student_against_normal,
    "confidence_level": other_level,
    "one_sided": one_sided,
    "asymmetric_interval": bootstrap_interval,
    "scaled": scaled,
    "centred": centred,
    "base_level": other_base,
    "variance_estimator": other_variance,
    "penalty": ridge,
    "link": probit,
}
"""By the code of the cause that `explain` should name."""


def one_wrong_estimate(study: Study, draw: Generator) -> Tables:
    table = study.table()
    return edited(table, estimate=table["estimate"] * _in_one_row(table, draw)), table


def one_wrong_error(study: Study, draw: Generator) -> Tables:
    table = study.table()
    return edited(table, se=table["se"] * _in_one_row(table, draw)), table


def one_wrong_cell(study: Study, draw: Generator) -> Tables:
    table, column = study.table(), str(draw.choice(["t", "p", "ci_lo", "ci_hi"]))
    return table.assign(**{column: table[column] * _in_one_row(table, draw)}), table


def noisy_estimates(study: Study, draw: Generator) -> Tables:
    table = study.table()
    noise = draw.normal(size=len(table)) * 10 ** draw.uniform(-3, -0.5)
    return edited(table, estimate=table["estimate"] + noise * table["se"]), table


def errors_times_a_constant(study: Study, draw: Generator) -> Tables:
    table = study.table()
    return edited(table, se=table["se"] * _near_one(draw)), table


def p_from_a_wrong_error(study: Study, draw: Generator) -> Tables:
    table = study.table()
    return table.assign(p=edited(table, se=table["se"] * _near_one(draw))["p"]), table


def stretched_intervals(study: Study, draw: Generator) -> Tables:
    table = study.table()
    stretched = edited(table, se=table["se"] * _near_one(draw))
    return table.assign(ci_lo=stretched["ci_lo"], ci_hi=stretched["ci_hi"]), table


def lost_rows(study: Study, draw: Generator) -> Tables:
    """With an n that does not give it away."""
    fewer = study.with_rows(slice(int(draw.integers(1, 10)), None))
    return fewer.table().assign(n=len(study.outcome)), study.table()


def other_sample(study: Study, draw: Generator) -> Tables:
    n = len(study.outcome)
    return study.with_rows(draw.integers(n, size=n)).table(), study.table()


def mistyped_outcome(study: Study, draw: Generator) -> Tables:
    outcome, row = study.outcome.copy(), int(draw.integers(len(study.outcome)))
    outcome[row] = 1 - outcome[row]
    return replace(study, outcome=outcome).table(), study.table()


def omitted_regressor(study: Study, draw: Generator) -> Tables:
    return replace(study, design=study.design.iloc[:, :-1]).table(), study.table()


def capped_regressor(study: Study, draw: Generator) -> Tables:
    column = study.design[[study.regressors[0]]]
    cap = column.max() - 0.2 * (column.max() - column.min())
    return study.with_columns(column.clip(upper=cap, axis=1)).table(), study.table()


FAULTS: dict[str, Plant] = {
    plant.__name__.replace("_", " "): plant
    for plant in (
        one_wrong_estimate,
        one_wrong_error,
        one_wrong_cell,
        noisy_estimates,
        errors_times_a_constant,
        p_from_a_wrong_error,
        stretched_intervals,
        lost_rows,
        other_sample,
        mistyped_outcome,
        omitted_regressor,
        capped_regressor,
    )
}
