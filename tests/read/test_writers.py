"""One fit, saved by the real writers of Python and R, reads back as that fit."""

import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
import yaml
from statsmodels.iolib.summary2 import summary_col

from parity_audit import write_results


@pytest.fixture(scope="module")
def data():
    x, z, noise = np.random.default_rng(1).normal(size=(3, 80))
    return pd.DataFrame({"x": x, "z": z, "y": 1500 + 2 * x - 0.03 * z + noise})


@pytest.fixture(scope="module")
def fit(data):
    return smf.ols("y ~ x + z", data).fit()


def frame(fit):
    return pd.DataFrame({"estimate": fit.params, "se": fit.bse}).rename_axis("term")


def flat(fit):
    return frame(fit).reset_index()


def as_json(orient, shape=frame, **options):
    return lambda fit: shape(fit).to_json(orient=orient, double_precision=15, **options)


TEXTS = {
    "wide.csv": lambda fit: frame(fit).to_csv(),
    "tabs.txt": lambda fit: frame(fit).to_csv(sep="\t"),
    "european.csv": lambda fit: frame(fit).to_csv(sep=";", decimal=","),
    "transposed.csv": lambda fit: frame(fit).T.to_csv(),
    "long.csv": lambda fit: flat(fit).melt("term").to_csv(index=False),
    "titled.csv": lambda fit: "Table 1: wages,,\n,,\n" + frame(fit).to_csv(),
    "summary2.csv": lambda fit: fit.summary2().tables[1].to_csv(),
    **{f"{orient}.json": as_json(orient) for orient in ("columns", "index", "split", "table")},
    "records.json": as_json("records", flat),
    "lines.jsonl": as_json("records", flat, lines=True),
    "arrays.json": lambda fit: json.dumps(flat(fit).to_dict("list")),
    "nested.yaml": lambda fit: yaml.safe_dump(frame(fit).to_dict("index")),
    "pipes.md": lambda fit: frame(fit).to_markdown(),
    "summary.txt": lambda fit: fit.summary().as_text(),
    "summary.tex": lambda fit: fit.summary().as_latex(),
    "column.tex": lambda fit: summary_col([fit], stars=True).as_latex(),
}
BINARIES = {"fit.xlsx": "to_excel", "fit.dta": "to_stata", "fit.parquet": "to_parquet"}
R_WRITERS = {
    "matrix.csv": "write.csv(coef(summary(m)), file)",
    "table.txt": "write.table(coef(summary(m)), file)",
    "broom.csv": "write.csv2(broom::tidy(m), file)",
    "broom.json": "jsonlite::write_json(broom::tidy(m), file, digits = NA)",
    "summary.txt": "writeLines(capture.output(summary(m)), file)",
    "kable.md": "writeLines(knitr::kable(broom::tidy(m), digits = 3), file)",
    "xtable.tex": "print(xtable::xtable(m), file = file)",
}


def assert_holds_the_fit(project, fit, name):
    for slip, code in ((1, 0), (1.02, 1)):
        write_results(project.root / "truth.json", flat(fit).assign(se=fit.bse.to_numpy() * slip))
        done = project.run("compare", name, "truth.json")
        assert done.code == code, done.text


@pytest.mark.parametrize("name", TEXTS)
def test_python_text(project, fit, name):
    project.write(name, TEXTS[name](fit))
    assert_holds_the_fit(project, fit, name)


@pytest.mark.parametrize("name", BINARIES)
def test_python_binary(project, fit, name):
    getattr(frame(fit), BINARIES[name])(project.root / name)
    assert_holds_the_fit(project, fit, name)


@pytest.mark.parametrize("name", R_WRITERS)
def test_r(project, data, fit, name, rscript):
    if project.spawn(rscript, "-e", "library(broom); library(knitr); library(xtable)").code:
        pytest.skip("R lacks broom, knitr or xtable")
    data.to_csv(project.root / "data.csv")
    code = f"m <- lm(y ~ x + z, read.csv('data.csv')); file <- '{name}'; {R_WRITERS[name]}"
    assert project.spawn(rscript, "-e", code).code == 0
    assert_holds_the_fit(project, fit, name)
