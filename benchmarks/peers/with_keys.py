"""Usage: with_keys.py OURS THEIRS SKIPPED_LINES KEY..."""

import sys

import numpy as np
import pandas as pd

our_path, their_path, skipped, *key = sys.argv[1:]
ours, theirs = (pd.read_csv(path, skiprows=int(skipped)) for path in (our_path, their_path))
both = ours.merge(theirs, on=key)
assert len(both) == len(theirs)
for quantity in theirs.columns.difference(key):
    np.testing.assert_allclose(both[f"{quantity}_x"], both[f"{quantity}_y"], rtol=1e-6)
