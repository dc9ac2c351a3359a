"""Cox model of months until quitting, with Efron's rule for ties."""

import statsmodels.formula.api as smf
from study import save, workers

model = smf.phreg("months ~ school + tenure + sex", workers, status=workers["quit"], ties="efron")
save("cox", model.fit(tol=1e-12), n=len(model.endog))
