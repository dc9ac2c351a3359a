"""Tolerances in tests: what recording costs, and an audit of all of statsmodels' tests."""

import importlib.util
import shutil
from pathlib import Path

from benchmarks.measure import Command, Cost, race, run
from benchmarks.racing import OURS, PYTHON, report

_RECORDED = {
    "regression": "regression robustcov quantile_regression theil glsar_gretl glsar_stata predict",
    "discrete": "discrete sandwich_cov constrained margins conditional",
    "genmod": "glm glm_weights gee",
}
_PARSE_ALL = """\
import ast, pathlib
for path in pathlib.Path("statsmodels").glob("**/tests/**/test_*.py"):
    ast.parse(path.read_bytes())
"""


def _copy_statsmodels(folder: Path) -> Command | None:
    """It ships its tests. This gives the command that runs fifteen files of them."""
    spec = importlib.util.find_spec("statsmodels")
    if spec is None or spec.origin is None:
        print("\nassertions: skipped, because statsmodels is not installed")
        return None
    shutil.copytree(Path(spec.origin).parent, folder / "statsmodels")
    (folder / "pytest.ini").write_text("[pytest]\nfilterwarnings = ignore\n")
    paths = [path.relative_to(folder).as_posix() for path in folder.glob("statsmodels/**/tests")]
    (folder / "registry").mkdir()
    registry = f'format = 1\nroot = ".."\n[tests]\npaths = {sorted(paths)}\n'
    (folder / "registry/tolerances.toml").write_text(registry)
    files = [
        f"statsmodels/{package}/tests/test_{name}.py"
        for package, names in _RECORDED.items()
        for name in names.split()
    ]
    # Their own settings ask for plugins that are not installed.
    options = ["-q", "-c", "pytest.ini", "-m", "not slow"]
    return ["env", "OPENBLAS_NUM_THREADS=1", PYTHON, "-m", "pytest", *options, *files]


def assertions(folder: Path, rounds: int) -> None:
    tests = _copy_statsmodels(folder)
    if tests is None:
        return
    run([*tests, "--collect-only"], folder, 0)  # so that neither racer fills the bytecode caches
    costs = race({OURS: [OURS, "record", "--", *tests], "pytest alone": tests}, folder, rounds)
    report("record: 15 files of statsmodels' tests", costs, "pytest alone", Cost(1.05, 0))
    run([OURS, "audit", "--strict"], folder, 1)  # it must find their vacuous assertions
    costs = race({OURS: [OURS, "audit"], "ast.parse": [PYTHON, "-c", _PARSE_ALL]}, folder, rounds)
    report("audit: all of statsmodels' tests", costs, "ast.parse", Cost(2, 0))


RACES = (assertions,)
