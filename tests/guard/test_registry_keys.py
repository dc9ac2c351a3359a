"""Every key of the registry is either shown to be guarded, or is said to be unable to loosen."""

import io
import json

import openpyxl
import pytest

from guarded import changes
from scenario import REGISTRY, schema

UNABLE = {
    "format": "it has one value",
    "module.about": "words",
    "pipeline.about": "words",
    "budget.grade": "words; the audit asks for them where they are needed",
    "budget.reason": "words",
    "bands.labels": "words",
    "budget.loosened.from": "a note",
    "budget.loosened.reason": "a note",
    "loosened.change": "a note",
    "loosened.reason": "a note",
    "side.results_env": "a re-run fails unless the script writes where it is looked for",
    "pipeline.results_env": "the same",
    "pipeline.run": "it is required, and a re-run checks what it writes",
    "pipeline.steps.name": "steps only label a failure",
    "pipeline.steps.rows": "the same",
    "tests.recordings": "recordings propose tolerances, and the tests demand them",
}

START = """\
root = ".."
[policy]
[sides.py]
results = "{module}.json"
subject = true
[sides.R]
results = "{module}.csv"
run = ["Rscript"]
[lock]
include = ["*.R"]
[modules.m]
rel_est = 1e-6
[[modules.m.override]]
side = "R"
rows = ["x"]
abs_se = 1e-6
[[modules.m.bands]]
cuts = [0]
[pipeline]
run = ["make"]
outputs = ["m.csv"]
[[pipeline.bands]]
cuts = [1]
"""
FILES = {
    "m.json": json.dumps({"rows": [{"statistic": n, "estimate": 1, "se": 2} for n in "xz"]}),
    "m.csv": "term,estimate,se\nx,1,2\nz,1,2\n",
    "other/m.csv": "term,estimate,se\nx,3,2\nz,1,2\n",
    "fit.R": "",
    "registry/fixtures.lock.json": "",
    "quality_reports/baseline.json": "",
}


def added(table, line):
    return f"[{table}]", f"[{table}]\n{line}"


# The edit to START that loosens by each key: the old text and the new.
EDITS = {
    "root": ('".."', '"../other"'),
    "policy.gate": added("policy", "gate = 'headline'"),
    "policy.stars": added("policy", "stars = [0.05]"),
    "side.results": ("{module}.csv", "other/{module}.csv"),
    "side.subject": ("subject = true\n[sides.R]", "[sides.R]\nsubject = true"),
    "side.optional": added("sides.R", "optional = true"),
    "side.run": ('run = ["Rscript"]', ""),
    "side.rename": added("sides.R", "rename = { z = 'w' }"),
    "module_side.results": added("modules.m", "sides.R.results = 'other/m.csv'"),
    "module_side.rename": added("modules.m", "sides.R.rename = { z = 'w' }"),
    "budget.value": ("1e-6\n[[", "{ value = 1e-5 }\n[["),
    "override.rows": ('["x"]', '["z"]'),
    "override.ignore": ("abs_se = 1e-6", "ignore = 'why'"),
    "bands.cuts": ("[0]", "[5]"),
    "bands.rows": ("cuts = [0]", "cuts = [0]\nrows = ['x']"),
    "bands.quantity": ("cuts = [0]", "cuts = [0]\nquantity = 'se'"),
    "module.override": ("abs_se = 1e-6", "abs_se = 1e-6\nrel_est = 1"),
    "module.bands": ("[[modules.m.bands]]\ncuts = [0]", ""),
    "pipeline.override": added("pipeline", "override = [{ rows = ['x'], abs_est = 1 }]"),
    "pipeline.bands": ("[[pipeline.bands]]\ncuts = [1]", ""),
    "pipeline.outputs": ('["m.csv"]', '["other/m.csv"]'),
    "pipeline.exact": added("pipeline", "exact = ['n']"),
    "lock.file": added("lock", "file = 'another.json'"),
    "lock.include": ('["*.R"]', "[]"),
    "baseline.file": ("[policy]", "[baseline]\nfile = 'another.json'\n[policy]"),
    **{f"policy.{k}": added("policy", f"{k} = 9") for k in ("trigger", "target", "floor")},
    **{f"policy.{k}": added("policy", f"{k} = 1e-3") for k in ("zero", "repro")},
}
for owner, table in (("module", "modules.m"), ("pipeline", "pipeline")):
    EDITS[f"{owner}.zero"] = added(table, "zero = 1")
    EDITS[f"{owner}.repro"] = added(table, "repro = { value = 1, reason = 'BLAS' }")

# Keys that need another start: the table, and what it holds before and after.
SETTINGS = {
    "module.exact": ("modules.m", "exact = ['n']", ""),
    "budget.frozen": ("modules.m", "abs_p = { value = 1, frozen = true }", "abs_p = 1"),
    "module.headline.rows": ("modules.m", "", "headline.rows = ['x']"),
    "module.headline.metric": ("modules.m", "", "headline.metric = 'rel_est'"),
}

# Keys whose loosening is shown elsewhere, since it needs other files.
SHOWN_BY = {
    "budgets_from": "test_loosening.py::test_a_python_dict_is_read_from_git_too",
    "override.side": "test_loosening.py::test_claims_are_compared_by_what_they_demand_of_each_row",
    "tests.paths": "test_assertions.py::test_narrowing_the_paths",
}

METRICS = {"rel_est", "rel_se", "abs_est", "abs_se", "z_est", "^(abs|rel)_.+$"}
CLAIMANTS = {"module": "modules.m", "pipeline": "pipeline", "override": "[modules.m.override]"}


def workbook():
    book = openpyxl.Workbook()
    for title, estimate in (("one", 1), ("two", 3)):
        sheet = book.create_sheet(title)
        sheet.append(["term", "estimate"])
        sheet.append(["x", estimate])
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


PRINTED = "|  | (1) | (2) |\n|-|-|-|\n| x | 1.00** | 3.00** |\n| | (0.50) | (0.25) |\n"
KEYED = "a,b,estimate\nx,z,1\nz,x,3\n"
# For each reading setting: a file, and two values under which it yields different numbers.
READINGS = {
    "columns": ("csv", "term,b,c\nx,1,3\n", "{ estimate = 'b' }", "{ estimate = 'c' }"),
    "sheet": ("xlsx", workbook(), "'one'", "'two'"),
    "model": ("md", PRINTED, "'(1)'", "'(2)'"),
    "parentheses": ("md", PRINTED, "'se'", "'t'"),
    "star_levels": ("md", PRINTED, "[0.05, 0.01, 0.001]", "[0.1, 0.05, 0.01]"),
    "decimal": ("csv", "term;estimate\nx;1.500\n", "'.'", "','"),
    "encoding": (
        "json",
        '{"rows": [{"statistic": "x", "estimate": 1, "note": "é"}]}',
        "'utf-8'",
        "'latin-1'",
    ),
    "rounded": ("csv", KEYED, "false", "true"),
    "key": ("csv", KEYED, "['a']", "['b']"),
    "by_position": ("csv", "term,estimate\n2,1\n1,3\n", "false", "true"),
    "select": ("json", '{"one": {"x": 1}, "two": {"x": 3}}', "'one'", "'two'"),
}
READERS = {"side": "sides.R", "module": "modules.m", "module_side": "modules.m.sides.R"}
READERS["pipeline"] = "pipeline"


def keys_of(node, prefix=""):
    """A table that the schema defines once, such as a budget, is listed once under that name."""
    for variant in node.get("anyOf", []):
        yield from keys_of(variant, prefix)
    for key, child in (node.get("properties", {}) | node.get("patternProperties", {})).items():
        entry = child.get("items", child)
        inner = list(keys_of(entry, f"{prefix}{key}."))
        named = entry.get("additionalProperties")
        if inner:
            yield from inner
        elif not (isinstance(named, dict) and "$ref" in named):  # a table of modules or sides
            yield prefix + key


def test_every_key_is_classed():
    document = schema("registry")
    keys = set(keys_of(document))
    for name, definition in document["$defs"].items():
        keys |= set(keys_of(definition, f"{name}."))
    able = {*EDITS, *SETTINGS, *SHOWN_BY}
    able |= {f"{owner}.{metric}" for owner in CLAIMANTS for metric in METRICS}
    able |= {f"{owner}.{setting}" for owner in READERS for setting in READINGS}
    assert keys == able | set(UNABLE)


def loosens(project, before, after, files=FILES):
    for name, content in files.items():
        project.write(name, content)
    project.write(REGISTRY, before)
    project.commit()
    assert changes() == {}
    project.write(REGISTRY, after)
    return bool(changes())


@pytest.mark.parametrize("key", EDITS)
def test_an_edit_of_this_key_is_caught(project, key):
    start = START.replace('side = "R"\n', "")
    assert loosens(project, start, start.replace(*EDITS[key]))


@pytest.mark.parametrize("key", SETTINGS)
def test_a_changed_setting_is_caught(project, key):
    table, *lines = SETTINGS[key]
    start = START.replace(*added("policy", "gate = 'headline'"))
    assert loosens(project, *(start.replace(*added(table, line)) for line in lines))


@pytest.mark.parametrize("owner", CLAIMANTS)
def test_a_rise_in_any_metric_is_caught(project, owner):
    metrics = ["abs_r2" if "|" in metric else metric for metric in METRICS]
    start = START.replace("rel_est = 1e-6\n", "").replace("abs_se = 1e-6\n", "abs_p = 1\n")
    budgets = "\n".join(f"{metric} = 1e-7" for metric in metrics)
    start = start.replace(*added(CLAIMANTS[owner], budgets))
    assert loosens(project, start, start.replace("1e-7", "2e-7"))
    assert len(changes()) == len(metrics)


@pytest.mark.parametrize("owner", READERS)
@pytest.mark.parametrize("setting", READINGS)
def test_reading_other_numbers_is_caught(project, owner, setting):
    suffix, content, old, new = READINGS[setting]
    tables = {
        "sides.py": f"results = 'py.{suffix}'\nsubject = true",
        "sides.R": f"results = 'R.{suffix}'",
        "modules.m": "rel_est = 1e-6\nrel_se = 1e-6",
        "modules.m.sides.R": "",
        "pipeline": f"run = ['make']\noutputs = ['R.{suffix}']",
    }

    def registry(value):
        lines = {"sides.py": f"{setting} = {old}", READERS[owner]: f"{setting} = {value}"}
        texts = (f"[{name}]\n{text}\n{lines.get(name, '')}\n" for name, text in tables.items())
        return "root = '..'\n" + "".join(texts)

    files = {f"{side}.{suffix}": content for side in ("py", "R")}
    if setting == "by_position":
        files["py.csv"] = "term,estimate\n1,3\n2,1\n"
    assert loosens(project, registry(old), registry(new), files)
