"""Logit with standard errors clustered by firm, and the default small-sample factor."""

import statsmodels.formula.api as smf
from study import save, workers

model = smf.logit("union ~ school + tenure + sex", workers)
fit = model.fit(tol=1e-12, disp=False, cov_type="cluster", cov_kwds={"groups": workers["firm"]})
save("logit_cluster", fit)
