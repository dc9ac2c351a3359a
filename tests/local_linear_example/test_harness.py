"""The committed results are what the scripts give, and differ where the registry says they do."""

import json

import numpy as np
import pytest

from cases import RESULTS, clustered_cases
from local_linear import KERNELS
from scenario import REPOSITORY

REGISTRY = REPOSITORY / "registry/local_linear.toml"


def cells(path):
    rows = json.loads(path.read_text(encoding="utf-8"))["rows"]
    return {(row["statistic"], key): row[key] for row in rows for key in row.keys() - {"statistic"}}


def test_the_registry_holds_and_is_locked(project):
    done = project.audit("--strict", "--registry", REGISTRY)
    assert (done.code, done.json["lock"]["status"]) == (0, "pass")


def check_rerun(project, side):
    done = project.spawn("parity-audit", "verify-repro", "--side", side, "--registry", REGISTRY)
    assert done.code == 0, done.text


def test_the_port_still_gives_its_committed_results(project):
    check_rerun(project, "port")


def test_nprobust_still_gives_its_committed_results(project):
    pytest.importorskip("nprobust._bw", reason="nprobust_pkg is not installed")
    check_rerun(project, "nprobust")


@pytest.mark.usefixtures("rscript")
def test_r_still_gives_its_committed_results(project):
    check_rerun(project, "R")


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
