"""By position: it neither joins by name nor looks for duplicates."""

import sys

import numpy as np
from pyarrow import csv

ours, theirs = (csv.read_csv(path) for path in sys.argv[1:])
for quantity in ("estimate", "se"):
    assert np.allclose(ours[quantity].to_numpy(), theirs[quantity].to_numpy(), rtol=1e-6, atol=0)
