"""Regressions fitted by statsmodels, and the forms in which their results are saved."""

import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import statsmodels.api as sm
from scipy import stats

INTERCEPT = "(Intercept)"
QUANTITIES = ["estimate", "se", "t", "p", "ci_lo", "ci_hi"]


@dataclass(frozen=True)
class Study:
    design: pd.DataFrame
    outcome: "pd.Series[float]"
    is_logit: bool

    @property
    def regressors(self) -> list[str]:
        return list(self.design.columns[1:])

    def with_columns(self, columns: pd.DataFrame) -> "Study":
        by_name = {name: columns[name] for name in columns.columns}
        return replace(self, design=self.design.assign(**by_name))

    def with_rows(self, rows: Any) -> "Study":
        design, outcome = self.design.iloc[rows], self.outcome.iloc[rows]
        return Study(design.reset_index(drop=True), outcome.reset_index(drop=True), self.is_logit)

    def fit(self, **options: Any) -> Any:
        if self.is_logit:
            return sm.Logit(self.outcome, self.design).fit(disp=False, **options)
        return sm.OLS(self.outcome, self.design).fit(**options)

    def table(self, **options: Any) -> pd.DataFrame:
        return table_of(self.fit(**options))


@cache
def _survey() -> pd.DataFrame:
    """Fair's survey of 6,366 marriages, which comes with statsmodels."""
    return pd.DataFrame(sm.datasets.fair.load_pandas().data)


def draw_study(draw: np.random.Generator) -> Study:
    """A linear or logistic regression, on part of a real survey or on simulated data."""
    is_logit = bool(draw.random() < 0.5)
    if draw.random() < 0.5:
        survey = _survey().sample(int(draw.integers(150, 2000)), random_state=draw)
        names = draw.permutation(survey.columns.drop("affairs").to_numpy())
        regressors = survey[names[: draw.integers(2, 9)]].reset_index(drop=True)
        affairs = survey["affairs"].to_numpy()
        outcome = (affairs > 0).astype(float) if is_logit else np.log1p(affairs)
    else:
        count = int(draw.choice([2, 3, 4, 6, 10, 25]))
        n = int(10 * count + 10 ** draw.uniform(1.6, 3.2))
        values = draw.normal(size=(n, count)) + draw.uniform(0, 0.8) * draw.normal(size=(n, 1))
        index = values @ draw.normal(size=count) / np.sqrt(count)
        outcome = index + draw.normal(size=n) * (1 + np.abs(values[:, 0]))
        if is_logit:
            outcome = (index + draw.logistic(size=n) > 0).astype(float)
        values = (values + draw.normal(size=count)) * 10 ** draw.uniform(-0.5, 0.5, size=count)
        regressors = pd.DataFrame(values, columns=[f"x{each}" for each in range(count)])
    regressors.insert(0, INTERCEPT, 1.0)
    return Study(regressors, pd.Series(outcome), is_logit)


def table_of(fit: Any, level: float = 0.95) -> pd.DataFrame:
    interval = fit.conf_int(1 - level)
    columns = fit.params, fit.bse, fit.tvalues, fit.pvalues, interval[0], interval[1]
    table = pd.DataFrame(dict(zip(QUANTITIES, columns, strict=True)))
    table.attrs["df"] = fit.df_resid if fit.use_t else np.inf
    return table.assign(n=int(fit.nobs))


def edited(table: pd.DataFrame, **columns: Any) -> pd.DataFrame:
    """With other estimates or standard errors, and the t, p and intervals that follow."""
    table = table.assign(**columns)
    degrees = table.attrs["df"]
    t, reach = table["estimate"] / table["se"], stats.t.ppf(0.975, degrees) * table["se"]
    low, high = table["estimate"] - reach, table["estimate"] + reach
    return table.assign(t=t, p=2 * stats.t.sf(t.abs(), degrees), ci_lo=low, ci_hi=high)


class Form(NamedTuple):
    """How the reference is saved. The columns that it drops are dropped on our side too."""

    write: Callable[[pd.DataFrame], str]
    dropped: tuple[str, ...] = ()


def as_json(table: pd.DataFrame) -> str:
    rows = table.rename_axis("statistic").reset_index().to_dict("records")
    reported = [{key: value for key, value in row.items() if pd.notna(value)} for row in rows]
    return json.dumps({"rows": reported})


def _as_csv(number_format: str) -> Callable[[pd.DataFrame], str]:
    return lambda table: table.to_csv(index_label="term", float_format=number_format)


def _as_printed(table: pd.DataFrame) -> str:
    header = ["term", *table.columns]
    lines = [header, ["---"] * len(header)]
    for name, row in table.iterrows():
        cells = (f"{value:.0f}" if key == "n" else f"{value:.3f}" for key, value in row.items())
        lines.append([str(name), *cells])
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


FORMS = {
    "full": Form(as_json),
    "7 digits": Form(_as_csv("%.7g")),
    "4 decimals": Form(_as_csv("%.4f")),
    "printed": Form(_as_printed),
    "no n": Form(as_json, dropped=("n",)),
    "no se": Form(as_json, dropped=("se", "t")),
}
