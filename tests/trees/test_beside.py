"""Every number of a JSON or YAML file is in a row, or is set aside for a stated reason."""

import json

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from parity_audit._core.table import RowKind

NATIVE = {"rows": [{"statistic": "x", "estimate": 0.5, "extra": {"steps": 12}}]}
TABLES = [
    NATIVE,
    {"coefficients": [{"term": "x", "estimate": 0.5, "extra": {"steps": 12}}]},
    {"term": ["x", "z"], "estimate": [0.5, 1.5], "se": [0.25, 0.75]},
    {"params": {"x": 0.5}, "bse": {"x": 0.25}},
]


def compare(project, ours, theirs):
    project.write("ours.json", json.dumps(ours))
    project.write("ref.json", json.dumps(theirs))
    return project.run("compare", "ours.json", "ref.json", "--strict", "--format", "json")


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize(
    ("key", "ours", "theirs"),
    [
        ("loglik", -9.5, -1.5),
        ("loglik", None, -1.5),
        ("loglik", "-9.5", "-1.5"),
        ("loglik", -1.5, "nan"),
        ("x", 2.5, 3.5),
        ("nobs", 200, 201),
        ("converged", False, True),
        ("time", 2.5, 3.5),
        ("tests", {"f": [[1.5], [2.5], [9]]}, {"f": [[1.5], [2.5], [3]]}),
    ],
)
def test_a_number_beside_the_table_is_compared(project, table, key, ours, theirs):
    assert compare(project, table | {key: theirs}, table | {key: theirs}).code == 0
    assert compare(project, table | {key: ours}, table | {key: theirs}).code == 1


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize(
    ("key", "ours", "theirs"),
    [
        ("provenance", {"seconds": 1.5}, {"seconds": 7.5}),
        ("extra", [1, 2, 3], [1, 2, 4]),
        ("elapsed_seconds", 1.5, 7.5),
        ("timestamp", 1766284000, 1766289999),
        ("package_version", "1.4.2", "1.5.0"),
        ("finished", "2026-03-02", "2026-07-17"),
        ("software", "R 4.3", "Python 3.11"),
    ],
)
def test_clocks_and_descriptions_are_counted_as_ignored(project, table, key, ours, theirs):
    without = compare(project, table, table).json["coverage"]
    done = compare(project, table | {key: ours}, table | {key: theirs})
    assert done.code == 0
    assert done.json["coverage"]["ignored"] > without["ignored"]
    assert done.json["coverage"]["compared"] == without["compared"]


def test_words_beside_native_rows_describe_the_file(project):
    assert compare(project, NATIVE | {"by": "vars::VAR"}, NATIVE | {"by": "sp.var"}).code == 0


numbers = st.integers(-99, 99) | st.floats(-9, 9)
members = st.recursive(
    numbers | st.none() | st.booleans() | st.just("word"),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from("uvw"), inner),
    max_leaves=6,
)
beside = st.dictionaries(st.sampled_from(["fit", "extra", "provenance", "version", "q"]), members)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.sampled_from([*TABLES, {"a": 1}]), beside)
def test_no_number_is_lost(read, table, others):
    text = json.dumps(table | others)
    written = []
    json.loads(text, parse_int=written.append, parse_float=written.append)
    found = read("f.json", text)
    own = ~found.rows_of(RowKind.DERIVED)
    in_rows = sum(np.isfinite(column.values[own]).sum() for column in found.columns.values())
    assert in_rows + sum(each.numbers for each in found.set_aside) == len(written)


def test_julias_accessors_are_parallel_arrays(project, rows):
    fit = {"coefnames": ["a", "b"], "coef": [1.5, 2.5], "stderror": [0.25, 0.5], "dof_residual": 57}
    project.write("fit.json", json.dumps(fit))
    assert rows("fit.json")["b"] == {"estimate": 2.5, "se": 0.5}
    assert rows("fit.json")["dof_residual"]["estimate"] == 57


@pytest.mark.parametrize(
    "tree",
    [
        [{"n": 50, "rho": 0.2, "bias": 1.5}, {"n": 50, "rho": 0.8, "bias": 2.5}],
        {"n": [50, 50], "rho": [0.2, 0.8], "bias": [1.5, 2.5]},
        [["n", "rho", "bias"], [50, 0.2, 1.5], [50, 0.8, 2.5]],
    ],
)
def test_a_key_makes_a_table_of_any_records(project, rows, tree):
    project.write("grid.json", json.dumps(tree))
    assert rows("grid.json", "--key", "n,rho")["50/0.8"] == {"bias": 2.5}


def test_a_key_may_name_native_rows_too(project, rows):
    records = [{"statistic": "bias", "size": size, "estimate": size / 8} for size in (50, 400)]
    project.write("f.json", json.dumps({"module": "m", "rows": records}))
    assert project.run("show", "f.json").code == 2
    assert rows("f.json", "--key", "statistic,size")["bias/400"] == {"estimate": 50}


def test_a_full_number_beside_rounded_rows_leaves_them_rounded(project):
    def saved(digits):
        rows = [{"statistic": f"x{k}", "estimate": round(10 + k / 7, digits)} for k in range(1, 6)]
        return json.dumps({"rows": rows, "loglik": -100 / 7})

    project.write("ours.json", saved(15))
    project.write("ref.json", saved(3))
    assert project.run("compare", "ours.json", "ref.json").code == 1
    assert project.run("compare", "ours.json", "ref.json", "--rounded").code == 0


def test_the_length_of_an_array_beside_a_table_is_not_demanded_of_another_layout(project):
    project.write("ref.json", json.dumps(NATIVE | {"df": [3, 186, 3]}))
    project.write("ours.csv", "term,estimate\nx,0.5\n")
    assert project.run("compare", "ours.csv", "ref.json").code == 0
    assert compare(project, NATIVE | {"df": [3, 186]}, NATIVE | {"df": [3, 186, 3]}).code == 1
