"""A committed harness, and every kind of edit that makes it demand less."""

from parity_audit._commands.audit import run_audit
from parity_audit._registry.discover import open_registry
from scenario import REGISTRY, SIDES, STATA

CLAIMS = """\
[policy]
gate = "all"

[modules.m]
rel_est = 1e-6
rel_se = 1e-5
abs_p = { value = 2e-6, frozen = true }
exact = ["n"]

[[modules.m.override]]
rows = ["y*"]
rel_se = 2e-5

[[modules.m.bands]]
quantity = "p"
cuts = [0.05, 0.3]
"""
OTHER = "[modules.other]\nrel_est = 5e-6\n"
ROW = {"estimate": 1, "se": 1, "p": 0.5, "n": 9}
_OVERRIDE = "[[modules.m.override]]\n"

# The words that report it, and the old and new text of the registry.
LOOSENINGS = {
    "m: rel_se raised from 1e-5 to 5e-5": ("rel_se = 1e-5", "rel_se = 5e-5"),
    "m: rel_se = 1e-5 removed": ("rel_se = 1e-5", ""),
    "m: rel_est = 1e-6 removed": ("rel_est = 1e-6", "abs_est = 1e-6"),
    "side Stata removed": (STATA, ""),
    "m: rel_se (rows y*) raised from 2e-5 to 5e-5": ("2e-5", "5e-5"),
    "m: rel_se (rows *) raised from 1e-5 to 2e-5": ('"y*"', '"*"'),
    "m: rel_est (side R) raised from 1e-6 to 1e-5": (
        _OVERRIDE,
        f'{_OVERRIDE}side = "R"\nrel_est = 1e-5\n{_OVERRIDE}',
    ),
    "m: ignores rows x": (_OVERRIDE, f'{_OVERRIDE}rows = ["x"]\nignore = "why"\n{_OVERRIDE}'),
    "m: zero raised from 1e-12 to 0.001": ("exact =", "zero = 1e-3\nexact ="),
    "m: repro raised from 1e-9 to 1e-7": (
        "exact =",
        'repro = { value = 1e-7, reason = "BLAS" }\nexact =',
    ),
    "m: n dropped from exact": ('exact = ["n"]', ""),
    "m: cut 0.3 on p dropped": (", 0.3]", "]"),
    "m: abs_p is no longer frozen": ("frozen = true", "frozen = false"),
    "m: abs_p was frozen, and went from 2e-6 to 1e-6": ("2e-6", "1e-6"),
    "policy: zero raised from 1e-12 to 0.001": ("[policy]", "[policy]\nzero = 1e-3"),
    "policy: repro raised from 1e-9 to 1e-7": ("[policy]", "[policy]\nrepro = 1e-7"),
    "policy: floor raised from 1e-6 to 0.001": ("[policy]", "[policy]\nfloor = 1e-3"),
    "policy: gate narrowed from all to headline": ('"all"', '"headline"'),
    "side R made optional": ('_R.json"', '_R.json"\noptional = true'),
    "side R accepted as rounded": ('_R.json"', '_R.json"\nrounded = true'),
    "m: 4 fewer cells compared with side R": ('_R.json"', '_R.json"\nrename = { y2 = "z" }'),
}


def lay_out(project):
    project.registry(f"{CLAIMS}\n{OTHER}", SIDES + STATA)
    rows = dict.fromkeys(("x", "y1", "y2"), ROW)
    project.results(py=rows, R=rows, Stata=rows)
    project.results("other", py={"x": 1}, R={"x": 1})
    return project


def loosenings(ref="HEAD"):
    """Straight from the library, which is quicker than the command line."""
    registry = open_registry(None)
    return run_audit(registry, against=ref).against.loosenings


def changes(ref="HEAD"):
    """The words of each loosening, and whether a note has accepted it."""
    return {each.change: each.reason is not None for each in loosenings(ref)}


def waive(project, change, reason="ok"):
    entry = f'[[loosened]]\nchange = "{change}"\nreason = "{reason}"'
    project.write(REGISTRY, f"{project.read()}\n{entry}\n")


def noted(value, previous, reason="solver"):
    return f'{{ value = {value}, loosened = {{ from = {previous}, reason = "{reason}" }} }}'
