import sys

import numpy as np
import pandas as pd

ours, theirs = (pd.read_csv(path) for path in sys.argv[1:])
both = ours.merge(theirs, on="term")
assert len(both) == len(theirs)
for quantity in ("estimate", "se"):
    np.testing.assert_allclose(both[f"{quantity}_x"], both[f"{quantity}_y"], rtol=1e-6)
