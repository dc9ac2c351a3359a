"""Median regression with kernel standard errors."""

import statsmodels.formula.api as smf
from study import save, workers

model = smf.quantreg("log_wage ~ school + tenure", workers)
save("median", model.fit(q=0.5, p_tol=1e-12, max_iter=10_000))
