"""Huber's robust regression, scaled by the median absolute residual."""

import statsmodels.formula.api as smf
from study import save, workers

model = smf.rlm("log_wage ~ school + tenure + sex", workers)
save("huber", model.fit(conv="coefs", tol=1e-13, maxiter=200))
