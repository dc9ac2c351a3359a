"""Least squares with classical standard errors."""

import statsmodels.formula.api as smf
from study import save, workers

save("ols", smf.ols("log_wage ~ school + tenure + sex", workers).fit())
