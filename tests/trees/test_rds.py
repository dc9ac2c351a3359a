"""Files that R's own saveRDS wrote."""

import math
import subprocess

import pytest

from parity_audit._core.errors import ParityAuditError
from parity_audit._core.table import ReadOptions
from parity_audit._read import read_results

SCRIPT = """
tidy <- data.frame(term = c("a", "\\u00e9"), estimate = c(1.5, NaN), std.error = c(0.25, NA))
saveRDS(tidy, "tidy.rds")
saveRDS(tidy, "xz.rds", compress = "xz")
saveRDS(tidy, "bzip2.rds", compress = "bzip2")
saveRDS(tidy, "old.rds", compress = FALSE, version = 2)
saveRDS(transform(tidy, term = factor(term)), "factor.rds")
saveRDS(data.frame(tidy[-1], row.names = tidy$term), "row_names.rds")
saveRDS(as.matrix(data.frame(tidy[-1], row.names = tidy$term)), "named_matrix.rds")
saveRDS(list(coefficients = tidy, call = quote(f(y ~ x))), "wrapped.rds")
fit <- lm(mpg ~ wt, mtcars)
saveRDS(fit, "fit.rds")
saveRDS(coef(fit), "coef.rds")
saveRDS(coef(summary(fit)), "summary.rds")
write.csv(coef(summary(fit)), "summary.csv")
m <- matrix(c(1.5, 2.5, 3.5, 4.5, 5.5, 6.5), 2)
saveRDS(m, "matrix.rds")
write.table(m, "matrix.txt", row.names = FALSE, col.names = FALSE)
saveRDS(c(1L, NA, 3L), "vector.rds")
saveRDS(list(a = 1.5, a = 2.5, 3.5, b = list(c = 1:2, ok = TRUE, none = NULL)), "list.rds")
saveRDS(structure(list(x = 1.5), tuning = c(1, 2, 3)), "attribute.rds")
saveRDS(1:1e9, "sequence.rds")
saveRDS(function(x) x, "function.rds")
saveRDS(as.raw(1:3), "raw.rds")
save(tidy, file = "workspace.rds")
"""


@pytest.fixture(scope="module")
def folder(rscript, tmp_path_factory):
    path = tmp_path_factory.mktemp("rds")
    (path / "save.R").write_text(SCRIPT)
    subprocess.run([rscript, "--vanilla", "save.R"], cwd=path, check=True)
    return path


def estimates(table):
    return {name: table.columns["estimate"].cell(row) for row, name in enumerate(table.names)}


@pytest.mark.parametrize(
    "name", ["tidy", "xz", "bzip2", "old", "factor", "row_names", "named_matrix", "wrapped"]
)
def test_a_table_keeps_na_apart_from_nan(folder, name):
    table = read_results(folder / f"{name}.rds")
    estimate, se = table.columns["estimate"], table.columns["se"]
    assert list(table.names) == ["a", "é"]
    assert (estimate.cell(0), se.cell(0), se.cell(1)) == (1.5, 0.25, None)
    assert math.isnan(estimate.cell(1))


@pytest.mark.parametrize(
    ("ours", "theirs"), [("summary.rds", "summary.csv"), ("matrix.rds", "matrix.txt")]
)
def test_it_joins_the_same_numbers_as_text(project, folder, ours, theirs):
    assert project.run("compare", folder / ours, folder / theirs, "--strict").code == 0


def test_vectors_and_lists_lose_nothing(folder):
    assert estimates(read_results(folder / "vector.rds")) == {"[0]": 1, "[1]": None, "[2]": 3}
    found = estimates(read_results(folder / "list.rds"))
    assert {name: value for name, value in found.items() if value is not None} == {
        "a": 1.5,
        "a#2": 2.5,
        "#3": 3.5,
        "b.c[0]": 1,
        "b.c[1]": 2,
        "b.ok": True,
    }
    (aside,) = read_results(folder / "attribute.rds").set_aside
    assert (aside.place, aside.numbers) == ("@tuning", 3)


def test_a_part_of_a_fitted_model_can_be_selected(folder):
    part = read_results(folder / "fit.rds", ReadOptions(select="coefficients"))
    assert estimates(part) == estimates(read_results(folder / "coef.rds"))
    assert list(part.names) == ["(Intercept)", "wt"]


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("sequence", "limit"),
        ("function", "no data"),
        ("raw", "a kind of R object"),
        ("workspace", "saveRDS"),
    ],
)
def test_what_is_no_results_is_refused(folder, name, said):
    with pytest.raises(ParityAuditError, match=said):
        read_results(folder / f"{name}.rds")


def test_a_cut_file_is_refused(folder, read):
    with pytest.raises(ParityAuditError, match="truncated"):
        read("cut.rds", (folder / "old.rds").read_bytes()[:-40])
