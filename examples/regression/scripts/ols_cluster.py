"""Least squares with standard errors clustered by firm."""

import statsmodels.formula.api as smf
from study import save, workers

model = smf.ols("log_wage ~ school + tenure + sex", workers)
save("ols_cluster", model.fit(cov_type="cluster", cov_kwds={"groups": workers["firm"]}, use_t=True))
