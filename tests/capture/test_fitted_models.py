from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from parity_audit._core.errors import ParityAuditError

sm = pytest.importorskip("statsmodels.api")


@pytest.fixture(scope="module")
def data():
    x, y, z = np.random.default_rng(0).normal(size=(3, 90))
    return pd.DataFrame({"x": x, "y": x + y, "z": z, "kind": list("abc") * 30})


def test_a_formula_fit(saved, data):
    fit = sm.OLS.from_formula("y ~ x", data).fit()
    low, high = fit.conf_int().loc["x"]
    assert saved(fit)["x"] == {
        "estimate": fit.params["x"],
        "se": fit.bse["x"],
        "t": fit.tvalues["x"],
        "p": fit.pvalues["x"],
        "ci_lo": low,
        "ci_hi": high,
        "n": 90,
    }
    assert saved(fit.summary2().tables[1], n=90) == saved(fit)
    assert saved(fit, n=45)["x"]["n"] == 45


def test_a_fit_on_arrays_takes_the_models_names(saved, data):
    fit = sm.OLS(data["y"].to_numpy(), sm.add_constant(data["x"].to_numpy())).fit()
    found = [(name, row["estimate"]) for name, row in saved(fit).items()]
    assert found == [("const", fit.params[0]), ("x1", fit.params[1])]


@pytest.mark.parametrize(("convert", "name"), [(pd.DataFrame, "c/x"), (np.asarray, "1/x1")])
def test_several_equations_keep_their_own_numbers(saved, data, convert, name):
    fit = sm.MNLogit(convert(pd.get_dummies(data["kind"], dtype=float)), convert(data[["x", "z"]]))
    fit = fit.fit(disp=False)
    rows = saved(fit)
    assert len(rows) == 4
    assert rows[name]["estimate"] == np.asarray(fit.params)[0, 1]
    for row in rows.values():
        assert row["t"] == pytest.approx(row["estimate"] / row["se"])
        assert row["ci_hi"] == pytest.approx(row["estimate"] + 1.959964 * row["se"])


def test_a_vector_autoregression(saved, data):
    fit = sm.tsa.VAR(data[["x", "y"]]).fit(1)
    row = saved(fit)["y/L1.x"]
    assert (row["estimate"], row["se"]) == (fit.params["y"]["L1.x"], fit.bse["y"]["L1.x"])


def test_a_fit_with_estimates_only(saved, data):
    fit = sm.OLS.from_formula("y ~ x", data).fit_regularized(alpha=0.1)
    assert saved(fit)["x"] == {"estimate": np.asarray(fit.params)[1]}


def test_labelled_errors_are_matched_by_name(saved):
    fit = SimpleNamespace(
        params=pd.Series({"a": 1, "b": 2}), std_errors=pd.Series({"b": 4, "a": 3})
    )
    assert saved(fit) == {"a": {"estimate": 1, "se": 3}, "b": {"estimate": 2, "se": 4}}


def test_the_results_own_package_is_recorded(saved, load, tmp_path):
    saved(type("Fit", (), {"__module__": "pytest.fits", "params": pd.Series({"a": 1.0})})())
    assert load(tmp_path / "out.json")["provenance"]["packages"]["pytest"] == pytest.__version__


@pytest.mark.parametrize(
    ("attributes", "message"),
    [
        ({"params": {"a": 1}}, "not a vector or a matrix"),
        ({"params": [1, 2]}, "does not name its 2 parameters"),
        ({"bse": [1, 2]}, "`se` values do not match"),
        ({"bse": pd.Series({"b": 1.0})}, "`se` values do not match"),
        ({"conf_int": lambda: [1, 2, 3]}, r"`conf_int\(\)` does not match"),
        ({"conf_int": lambda: np.linalg.inv([[0]])}, "`conf_int` failed: Singular"),
    ],
)
def test_a_model_that_does_not_add_up_is_refused(saved, attributes, message):
    with pytest.raises(ParityAuditError, match=message):
        saved(SimpleNamespace(**{"params": pd.Series({"a": 1.0})} | attributes))
