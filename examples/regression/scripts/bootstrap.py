"""Bootstrap standard errors of the least-squares coefficients, resampling workers."""

import numpy as np
import pandas as pd
import statsmodels.formula.api as smf
from study import save, workers

DRAWS = 2000

model = smf.ols("log_wage ~ school + tenure + sex", workers)
# Unlike Generator, RandomState keeps its stream across numpy's versions.
samples = np.random.RandomState(1).randint(len(workers), size=(DRAWS, len(workers)))
draws = np.array([np.linalg.lstsq(model.exog[i], model.endog[i], rcond=None)[0] for i in samples])

# The estimate is the bootstrap standard error, and `se` is its own Monte Carlo error.
spread = draws.std(axis=0, ddof=1)
squares = (draws - draws.mean(axis=0)) ** 2
noise = squares.std(axis=0, ddof=1) / (2 * spread * np.sqrt(DRAWS))
table = pd.DataFrame({"estimate": spread, "se": noise}, index=model.exog_names)
save("bootstrap", table, n=len(workers))
