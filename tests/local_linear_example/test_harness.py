"""The committed results are what the scripts give, and differ where the registry says they do."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from cases import RESULTS, clustered_cases
from local_linear import KERNELS

ROOT = Path(__file__).parents[2]


def cells(path):
    rows = json.loads(path.read_text(encoding="utf-8"))["rows"]
    return {(row["statistic"], key): row[key] for row in rows for key in row.keys() - {"statistic"}}


def check_rerun(side, program, script, folder):
    environment = {**os.environ, "PARITY_RESULTS_DIR": str(folder)}
    subprocess.run([program, RESULTS.parent / script], cwd=ROOT, env=environment, check=True)
    committed = sorted(RESULTS.glob(f"*_{side}.json"))
    assert [path.name for path in committed] == sorted(path.name for path in folder.iterdir())
    for path in committed:
        limit = 1e-6 if path.name == "stages_nprobust.json" else 1e-9
        assert cells(folder / path.name) == pytest.approx(cells(path), rel=limit, abs=limit)


def test_the_port_still_gives_its_committed_results(tmp_path):
    check_rerun("port", sys.executable, "side_port.py", tmp_path)


def test_nprobust_still_gives_its_committed_results(tmp_path):
    pytest.importorskip("nprobust._bw", reason="nprobust_pkg is not installed")
    check_rerun("nprobust", sys.executable, "side_nprobust.py", tmp_path)


def test_r_still_gives_its_committed_results(rscript, tmp_path):
    check_rerun("R", rscript, "side_base.R", tmp_path)


@pytest.mark.parametrize(("row", "k"), [("classical", 2), ("corrected", 3)])
def test_the_clustered_errors_of_nprobust_are_cr1_as_the_registry_says(row, k):
    reported = cells(RESULTS / "cluster_fit_nprobust.json")
    for case in clustered_cases():
        weights = KERNELS[case.kernel]((case.d - case.boundary) / case.h)
        d, y, cluster, w = (v[weights > 0] for v in (case.d, case.y, case.cluster, weights))
        design = np.vander(d - case.boundary, k, increasing=True)
        projection = np.linalg.solve(design.T * w @ design, design.T * w)
        scores = projection[0] * (y - design @ projection @ y)
        n, groups = d.size, np.unique(cluster).size
        factor = (n - 1) / (n - k) * groups / (groups - 1)
        cr1 = np.sqrt(factor * np.sum(np.bincount(cluster.astype(int), weights=scores) ** 2))
        assert reported[f"{case.name}/{row}", "se"] == pytest.approx(cr1, rel=1e-10)
