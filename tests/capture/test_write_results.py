import math
import platform
import re
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from parity_audit._capture import write_results
from parity_audit._core.errors import ParityAuditError

ROWS = [{"statistic": "x", "estimate": 0.5, "se": 0.25}]
BROOM = {"term": ["x"], "estimate": [0.5], "std.error": [0.25]}


@pytest.mark.parametrize(
    "results",
    [
        ROWS,
        {"x": {"estimate": 0.5, "se": 0.25}},
        pd.DataFrame(ROWS),
        pd.DataFrame(BROOM),
        pd.DataFrame(BROOM).to_dict("records"),
        pd.DataFrame({"coef": [0.5], "std err": [0.25]}, index=["x"]),
    ],
)
def test_every_form_gives_the_same_rows(saved, results):
    assert saved(results) == {"x": {"estimate": 0.5, "se": 0.25}}


@pytest.mark.parametrize("kind", [dict, pd.Series])
def test_a_bare_number_is_an_estimate(saved, kind):
    assert saved(kind({"params": 2.5})) == {"params": {"estimate": 2.5}}


def test_rows_by_keyword_may_be_a_generator(saved):
    assert saved(rows=iter(ROWS)) == saved(ROWS)


def test_brooms_numeric_statistic_is_t(saved):
    more = {"statistic": [2.0], "p.value": [0.04], "conf.low": [0.1], "conf.high": [0.9], "df": [7]}
    expected = {"estimate": 0.5, "se": 0.25, "t": 2, "p": 0.04, "ci_lo": 0.1, "ci_hi": 0.9, "df": 7}
    assert saved(pd.DataFrame(BROOM | more)) == {"x": expected}


def test_index_levels_are_joined(saved):
    assert list(saved(pd.Series({("m1", "x"): 1.0, ("m2", "x"): 2.0}))) == ["m1/x", "m2/x"]


def test_a_frame_keeps_integers_and_tells_missing_from_nan(saved):
    columns = {
        "estimate": [1.5, np.nan],
        "count": [2**53 + 1, 0],
        "n": pd.array([3, None], dtype="Int64"),
        "stars": ["*", None],
    }
    assert saved(pd.DataFrame(columns, index=["a", "b"])) == {
        "a": {"estimate": 1.5, "count": 2**53 + 1, "n": 3, "stars": "*"},
        "b": {"estimate": "NaN", "count": 0, "n": None, "stars": None},
    }


@given(st.dictionaries(st.text().filter(str.strip), st.floats(allow_nan=False), min_size=1))
def test_names_and_floats_come_back_exactly(tmp_path_factory, load, results):
    path = tmp_path_factory.mktemp("exact") / "out.json"
    write_results(path, results)
    found = {row["statistic"]: float(row["estimate"]).hex() for row in load(path)["rows"]}
    assert found == {name: value.hex() for name, value in results.items()}


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (None, None),
        (np.ma.masked, None),
        (math.nan, "NaN"),
        (math.inf, "Inf"),
        (np.float32("-inf"), "-Inf"),
        (np.float32(0.1), 0.10000000149011612),
        (np.longdouble(0.5), 0.5),
        (np.array(0.5), 0.5),
        (np.uint64(2**64 - 1), 2**64 - 1),
        (10**40 + 1, 10**40 + 1),
        (np.True_, True),
        (Decimal("0.1"), 0.1),
        ("\udc80", "\udc80"),
    ],
)
def test_special_values(saved, value, expected):
    found = saved({"x": {"estimate": value, "se": 1}})["x"]["estimate"]
    assert (found, type(found)) == (expected, type(expected))


def test_n_fills_only_the_rows_without_one(saved):
    rows = saved({"a": {"estimate": 1, "n": 5}, "b": 2}, n=np.float64(9))
    assert [repr(row["n"]) for row in rows.values()] == ["5", "9"]


def test_the_whole_document(tmp_path, load):
    path = tmp_path / "new" / "folder" / "out.json"
    extra = {"grid": np.array([[1.0, np.inf]])}
    write_results(str(path), ROWS, module="ols", side="py", extra=extra, packages=["pytest"])
    document = load(path)
    provenance = document.pop("provenance")
    assert document == {
        "module": "ols",
        "side": "py",
        "rows": ROWS,
        "extra": {"grid": [[1, "Inf"]]},
    }
    assert list(provenance) == ["python_version", "platform", "packages"]
    assert provenance["python_version"] == platform.python_version()
    assert provenance["packages"]["numpy"] == np.__version__
    assert provenance["packages"]["pytest"] == pytest.__version__


def test_a_script_gives_the_same_bytes_anywhere_and_never_loads_pandas(tmp_path):
    script = (
        "import sys; from parity_audit._capture import write_results;"
        "write_results(sys.argv[1], {'x': 0.1}, packages=['rich', 'pytest']);"
        "sys.exit('pandas' in sys.modules)"
    )
    paths = [tmp_path / "first.json", tmp_path / "second.json"]
    for path in paths:
        subprocess.run([sys.executable, "-c", script, path], check=True)
    assert paths[0].read_bytes() == paths[1].read_bytes()


@pytest.mark.parametrize(
    ("results", "options", "message"),
    [
        (None, {}, "either `results` or `rows`"),
        (ROWS, {"rows": ROWS}, "either `results` or `rows`"),
        ([], {}, "no results"),
        (pd.DataFrame(), {}, "no results"),
        ({"x": None}, {"n": 5}, "no results"),
        (ROWS * 3, {}, '3 rows are named "x"'),
        ({1: 0.5, "1": 0.5}, {}, '2 rows are named "1"'),
        ([*ROWS, {"estimate": 1}], {}, "row 2 has no name"),
        (np.array([1.0]), {}, "row 1 has no name"),
        ({" ": 1}, {}, "Give every row a name"),
        ({math.nan: 1}, {}, "Give every row a name"),
        (pd.DataFrame({"term": ["a", None], "coef": [1, 2]}), {}, "Give every row a name"),
        (pd.Series([1.0]), {}, "numbered, not named"),
        ({"x": {"statistic": "y", "estimate": 1}}, {}, 'also named "y"'),
        ({"x": {"coef": 1, "estimate": 2}}, {}, 'both "coef" and "estimate"'),
        ({"x": np.array([1, 2])}, {}, '`estimate` of row "x" is of type ndarray'),
        ({"x": np.complex128(1j)}, {}, "of type complex128"),
        ({"x": np.timedelta64(1, "D")}, {}, "of type timedelta64"),
        ("results.csv", {}, "object of type str"),
        (ROWS, {"n": -1}, "`n` is -1"),
        (ROWS, {"extra": {"when": object()}}, "a value in `extra`"),
        (ROWS, {"packages": ["not-installed"]}, 'package "not-installed"'),
    ],
)
def test_a_refusal_names_the_file_and_leaves_it_alone(tmp_path, results, options, message):
    path = tmp_path / "out.json"
    path.write_text("before")
    with pytest.raises(ParityAuditError, match=f"out.json: .*{re.escape(message)}"):
        write_results(path, results, **options)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["before"]
