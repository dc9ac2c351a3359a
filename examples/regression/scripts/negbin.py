"""Negative binomial (NB2) regression of days absent."""

import statsmodels.formula.api as smf
from study import save, workers

model = smf.negativebinomial("absences ~ school + tenure + sex", workers)
# BFGS gets near the maximum from afar; Newton's method then reaches it to the last digits.
near = model.fit(method="bfgs", maxiter=200, disp=False)
save("negbin", model.fit(near.params.to_numpy(), method="newton", tol=1e-12, disp=False))
