"""Least squares with HC3 standard errors."""

import statsmodels.formula.api as smf
from study import save, workers

model = smf.ols("log_wage ~ school + tenure + sex", workers)
save("ols_hc3", model.fit(cov_type="HC3", use_t=True))
