"""Logit of union membership."""

import statsmodels.formula.api as smf
from study import save, workers

save("logit", smf.logit("union ~ school + tenure + sex", workers).fit(tol=1e-12, disp=False))
