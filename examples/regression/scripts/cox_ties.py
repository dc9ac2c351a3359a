"""Cox model of whole years until quitting, with the default rule for its many ties."""

import statsmodels.formula.api as smf
from study import save, workers

model = smf.phreg("years ~ school + tenure + sex", workers, status=workers["quit"])
save("cox_ties", model.fit(tol=1e-12), n=len(model.endog))
