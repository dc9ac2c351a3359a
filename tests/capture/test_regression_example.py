import runpy
from pathlib import Path

import pandas as pd

from parity_audit._capture import r_helper_source

EXAMPLE = Path(__file__).parents[2] / "examples" / "regression"


def test_the_example_has_the_packaged_r_helper():
    assert (EXAMPLE / "scripts/parity_results.R").read_text(encoding="utf-8") == r_helper_source()


def test_the_committed_data_come_from_their_script():
    simulated = runpy.run_path(str(EXAMPLE / "data/simulate_workers.py"))["simulate"]()
    committed = pd.read_csv(EXAMPLE / "data/workers.csv")
    pd.testing.assert_frame_equal(simulated, committed, check_dtype=False, rtol=0, atol=5.1e-5)
