import os
import re
import subprocess

import numpy as np
import pytest

from parity_audit._capture import r_helper_source
from parity_audit._capture.rows import rows_of


@pytest.fixture
def run_r(rscript, tmp_path):
    def run(code, locale="C.UTF-8"):
        script = f"options(warn = 2)\n{r_helper_source()}\n{code}\n"
        (tmp_path / "script.R").write_text(script, encoding="utf-8")
        return subprocess.run(
            [rscript, "--vanilla", "script.R"],
            cwd=tmp_path,
            env=os.environ | {"LC_ALL": locale},
            capture_output=True,
            encoding="utf-8",
        )

    return run


@pytest.fixture
def from_r(run_r, tmp_path, load):
    def save(arguments, setup="", **options):
        done = run_r(f'{setup}\nwrite_results("new/out.json", {arguments})', **options)
        assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
        return {row.pop("statistic"): row for row in load(tmp_path / "new/out.json")["rows"]}

    return save


def test_doubles_come_back_exactly(from_r, tmp_path):
    anything = np.frombuffer(np.random.default_rng(0).bytes(8 * 500), dtype=np.float64)
    values = np.append(anything[np.isfinite(anything)], [0.1, -0.0, 5e-324, 2.0**53 + 2, 1e17])
    values.tofile(tmp_path / "doubles")
    setup = 'options(OutDec = ",", digits = 3); x <- readBin("doubles", "double", 1000)'
    rows = from_r("setNames(x, seq_along(x))", setup)
    assert [float(row["estimate"]).hex() for row in rows.values()] == [x.hex() for x in values]


def test_special_values(from_r):
    rows = from_r('list(a = NA_real_, b = NaN, c = Inf, d = -Inf, e = TRUE, f = "t", g = NULL)')
    expected = [None, "NaN", "Inf", "-Inf", True, "t", None]
    assert [row["estimate"] for row in rows.values()] == expected


@pytest.mark.parametrize("locale", ["C", "C.UTF-8"])
def test_text_is_escaped_and_in_utf8(from_r, locale):
    names = r'c("a\"b\\c\n\t\001", "größe", "\u03b2\U0001F600", iconv("\u00e9", "UTF-8", "latin1"))'
    rows = from_r(f'setNames(1:4, {names}), module = "\\u00e9"', locale=locale)
    assert list(rows) == ['a"b\\c\n\t\x01', "größe", "β😀", "é"]


@pytest.mark.parametrize(
    "results",
    [
        'data.frame(term = factor("x"), estimate = 0.5, std.error = 0.25, statistic = 2)',
        'data.frame(statistic = "x", estimate = 0.5, se = 0.25, t = 2)',
        'data.frame(coef = 0.5, se = 0.25, z = 2, row.names = "x")',
        'rbind(x = c(Estimate = 0.5, "Std. Error" = 0.25, "t value" = 2))',
        "list(x = list(estimate = 0.5, se = 0.25, t = 2))",
    ],
)
def test_every_form_gives_the_same_rows(from_r, results):
    assert from_r(f"{results}, n = 9") == {"x": {"estimate": 0.5, "se": 0.25, "t": 2, "n": 9}}


def test_r_knows_the_same_headers_as_python(from_r):
    listed = re.search(r"spellings <- list\((.*?)\n  \)", r_helper_source(), re.DOTALL)[1]
    printed = {"0025": "[0.025", "0975": "0.975]"}
    words = [printed.get(word, word) for word in re.findall(r'"(.+?)"', listed)]
    written = rows_of({word: {word: 1} for word in words}, n=None)
    expected = {row.pop("statistic"): row for row in written}
    assert len(expected) > 30
    rows = ", ".join(f'"{word}" = list("{word}" = 1)' for word in expected)
    assert from_r(f"list({rows})") == expected


def test_a_cox_tables_robust_error_is_the_standard_error(from_r):
    rows = from_r('rbind(x = c(coef = 1, "se(coef)" = 2, "robust se" = 3))')
    assert rows == {"x": {"estimate": 1, "se(coef)": 2, "se": 3}}


@pytest.mark.parametrize(
    ("fit", "limits"),
    [("lm(mpg ~ wt, mtcars)", "confint"), ("glm(am ~ wt, binomial, mtcars)", "confint.default")],
)
def test_a_model_agrees_with_its_own_summary(from_r, fit, limits):
    table = from_r(f"cbind(coef(summary(fit)), {limits}(fit)), n = 32", f"fit <- {fit}")["wt"]
    table["ci_lo"], table["ci_hi"] = table.pop("2.5 %"), table.pop("97.5 %")
    assert from_r(fit)["wt"] == pytest.approx(table, rel=1e-10, abs=0)


@pytest.mark.parametrize(
    "vcov", ["diag(c(9, 4))", "function(fit) rbind(wt = c(4, 0), `(Intercept)` = c(0, 9))"]
)
def test_a_given_covariance_and_df(from_r, vcov):
    row = from_r(f"lm(mpg ~ wt, mtcars), vcov = {vcov}, df = 1")["wt"]
    assert row["se"] == 2
    assert row["p"] == pytest.approx(1 - 2 * np.arctan(abs(row["estimate"]) / 2) / np.pi)


def test_t_tests_of_unknown_df_are_not_taken_as_normal(run_r):
    done = run_r("""
        summary.fit <- function(fit) list(coefficients = cbind("t-value" = 1))
        fit <- structure(list(coefficients = c(x = 1)), class = "fit")
        write_results("out.json", fit, vcov = diag(1))
    """)
    assert "Give `df`" in done.stderr


def test_an_aliased_coefficient_is_unreported(from_r):
    row = from_r("lm(mpg ~ wt + I(2 * wt), mtcars)")["I(2 * wt)"]
    assert (row["estimate"], row["se"]) == (None, None)


def test_notes_and_provenance(from_r, tmp_path, load):
    from_r('c(x = 1), "ols", "R", extra = list(grid = c(1, NA), k = 2), packages = "stats"')
    document = load(tmp_path / "new/out.json")
    assert (document["module"], document["side"]) == ("ols", "R")
    assert document["extra"] == {"grid": [1, None], "k": 2}
    provenance = document["provenance"]
    assert list(provenance) == ["r_version", "platform", "packages"]
    assert provenance["packages"] == {"stats": provenance["r_version"]}


@pytest.mark.posix
def test_a_file_is_replaced_through_its_link_and_keeps_its_mode(from_r, tmp_path):
    target = tmp_path / "target.json"
    target.touch(0o600)
    (tmp_path / "new").mkdir()
    (tmp_path / "new/out.json").symlink_to(target)
    from_r("c(x = 1)")
    assert '"x"' in target.read_text()
    assert target.stat().st_mode & 0o777 == 0o600


REFUSALS = {
    "numeric()": "no results",
    "data.frame()": "no results",
    "c(x = NA), n = 3": "no results",
    "c(1, 2)": "no name",
    "data.frame(estimate = 1:3)[2:3, , drop = FALSE]": "no name",
    "c(x = 1, x = 2)": 'named "x"',
    "list(x = 1:2)": '`estimate` of row "x" is not a single',
    "c(x = 1i)": "is not a single",
    "list(x = c(coef = 1, estimate = 2))": "`estimate` twice",
    'data.frame(term = "x", ci = I(cbind(1, 2)))': "holds a matrix",
    "c(x = 1), n = -1": "`n` is not",
    'c(x = 1), packages = "absent"': 'package "absent"',
    "c(x = 1), df = 3": "only to a fitted model",
    "lm(mpg ~ wt, mtcars), vcov = diag(3)": "does not cover",
    "lm(cbind(mpg, hp) ~ wt, mtcars)": "no named vector",
    'structure(list(coefficients = c(x = 1)), class = "fit")': "no covariance matrix",
}


def test_a_refusal_names_the_file_and_leaves_it_alone(run_r, tmp_path):
    (tmp_path / "out.json").write_text("before")
    attempt = 'writeLines(tryCatch(write_results("out.json", {}), error = conditionMessage))'
    messages = run_r("\n".join(map(attempt.format, REFUSALS))).stdout.splitlines()
    for message, expected in zip(messages, REFUSALS.values(), strict=True):
        assert message.startswith("out.json: ")
        assert expected in message
    assert (tmp_path / "out.json").read_text() == "before"


@pytest.mark.parametrize(
    ("setup", "message"),
    [
        ('dir.create("out")', "cannot write"),
        ('file.create("out"); Sys.chmod("out", "444")', "read-only"),
    ],
)
def test_a_failed_write_fails_the_script(run_r, tmp_path, setup, message):
    done = run_r(f'options(warn = 0); {setup}; write_results("out", c(x = 1))')
    assert done.returncode == 1
    assert message in done.stderr
    assert sorted(file.name for file in tmp_path.iterdir()) == ["out", "script.R"]
