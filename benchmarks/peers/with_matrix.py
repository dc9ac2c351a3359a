import sys

import numpy as np
import pandas as pd

ours, theirs = (pd.read_csv(path, sep=" ", header=None).to_numpy() for path in sys.argv[1:])
np.testing.assert_allclose(ours, theirs, rtol=1e-6)
