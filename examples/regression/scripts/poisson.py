"""Poisson regression of the number of courses taken."""

import statsmodels.formula.api as smf
from study import save, workers

save("poisson", smf.poisson("courses ~ school + tenure + sex", workers).fit(tol=1e-12, disp=False))
