"""Numbers in running text: what they are called, and which of them are ignored."""

import pytest

from parity_audit._core.table import RowKind
from parity_audit._read import read_results

TABLE = "term,estimate,se\nrain,0.7312,0.1104\nsoil,-1.4212,0.9031\n\n"


def read(project, text, name="f.txt"):
    return read_results(project.write(name, text))


def values(table):
    return {
        name: next(column.cell(row) for column in table.columns.values() if column.reported[row])
        for row, name in enumerate(table.names)
    }


def verdict(project, ours, theirs, name="f.txt"):
    project.write(f"ours/{name}", ours)
    project.write(f"theirs/{name}", theirs)
    return project.run("compare", f"ours/{name}", f"theirs/{name}", "--strict").code


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("Model: OLS   R-squared:   0.566", {"R-squared": 0.566}),
        ("t = -1.86, df = 17.8, p-value < 2e-16", {"t": -1.86, "df": 17.8, "p-value": 2e-16}),
        ("F: 63.4 on 4 and 1,195 DF", {"F": 63.4, "F #2": 4, "F #3": 1195}),
        ("F(2,197) = 14.8", {"F #1": 2, "F #2": 197, "F": 14.8}),
        ("AIC: 12.5\nAIC: 13.5", {"AIC": 12.5, "AIC (2)": 13.5}),
        ("  density   0.28 kg/m^3", {"density": 0.28}),
        ("Root MSE   11.2    R-Square   0.77", {"Root MSE": 11.2, "R-Square": 0.77}),
        ("Kurtosis:   3.17   Cond. No.   791.", {"Kurtosis": 3.17, "Cond. No": 791}),
        ("Residuals:\n  Min   1Q\n -4.5 -2.3", {"Residuals/Min": -4.5, "Residuals/1Q": -2.3}),
        ("We fit COVID-19 by 2SLS, and R2 = 0.5", {"and R2": 0.5}),
        ("Rate = 1.5D-03, gap = 3.2 × 10⁻⁶", {"Rate": 0.0015, "gap": 3.2e-6}),
        ("样本量200", {"样本量 #1": 200}),
    ],
)
def test_a_number_is_named_by_its_label(project, text, rows):
    assert values(read(project, f"The run of the day:\n\n{text}")) == rows


def test_only_labelled_numbers_join_across_layouts(project):
    table = read(project, TABLE + "N = 200\nF: 63.4 on 4 DF\n", "f.csv")
    assert dict(zip(table.names, table.kinds, strict=True)) == {
        "rain": RowKind.TABLE,
        "soil": RowKind.TABLE,
        "N": RowKind.BESIDE,
        "F": RowKind.BESIDE,
        "F #2": RowKind.UNLABELLED,
    }
    assert table.columns["n"].cell(2) == 200


@pytest.mark.parametrize(("printed", "code"), [("0.57", 0), ("0.56", 1)])
def test_a_footer_is_good_to_its_printed_digits(project, printed, code):
    ours, theirs = TABLE + "R2 = 0.56548812\n", f"{TABLE}R2 = {printed}\n"
    assert verdict(project, ours, theirs, "f.csv") == code


@pytest.mark.parametrize(
    ("today", "tomorrow"),
    [
        ("Date: Mon, 02 Mar 2026", "Date: Fri, 17 Jul 2027"),
        ("Date: lun., 2 mars 2026", "Date: ven., 17 juil. 2027"),
        ("Started Mon Mar  2 09:14:07 UTC 2026", "Started Fri Jul 17 16:52:31 CEST 2027"),
        ("2026-03-02T09:14:07+01:00 done", "2027-07-17T16:52:31Z done"),
        ("Run on 3/2/2026 at 9:14 am", "Run on 11/17/2027 at 4:52 pm"),
        ("Elapsed time (s): 1.52", "Elapsed time (s): 12.1"),
        ("Converged in 0.31 seconds", "Converged in 2m 3s"),
        ("   user  system elapsed\n  0.181   0.060   0.269", "   user  system elapsed\n 1 0 12.5"),
        ("R version 4.2.2, lme4_1.1-31", "R version 4.5.0, lme4_2.0-1"),
        ("log: /home/ann/Run 2/out/fit.log", "log: C:\\work\\7\\fit.log"),
        ('[1] "/tmp/out/a"', '[1] "/tmp/out/run 7"'),
        ("In /tmp/out/a", "In /tmp/out/run 7/2"),
        ("Saved to results/2026/fit.csv", "Saved to /tmp/77/a"),
        ("Platform: x86_64-pc-linux-gnu (64-bit)", "Platform: aarch64-apple-darwin20"),
    ],
)
def test_the_same_fit_printed_elsewhere_passes(project, today, tomorrow):
    printed = "{}\nloss = {}\n1.5 2.5 3.5\n"
    assert verdict(project, printed.format(tomorrow, 0.5), printed.format(today, 0.5)) == 0
    assert verdict(project, printed.format(tomorrow, 0.7), printed.format(today, 0.5)) == 1


@pytest.mark.parametrize(
    "line",
    [
        "Ignition delay time: {}.5 s",
        "Solver time step: {}.5",
        "Days elapsed: {}",
        "Machine: {}.5",
        "Split {}7:43",
        "Total {}.234.567",
        "Total 1.234.56{}",
        "Wrote /tmp/out/ with a loss of 0.{} to out/fit.csv",
        "<td>0.5</td><td>0.{}</td><td>0.7</td>",
        "Iterations....{}",
        "2026-03-02 09:14:07 -{}234",
    ],
)
def test_a_result_that_resembles_a_clock_or_a_path_is_compared(project, line):
    text = "A report:\nloss = 0.5\n" + line
    assert verdict(project, text.format(2), text.format(2)) == 0
    assert verdict(project, text.format(2), text.format(5)) == 1


@pytest.mark.parametrize("line", ["y = 3.2 {} 0.5 x", "z = 1.5{}2.5j", "gap: {}0.5"])
def test_a_changed_sign_fails(project, line):
    assert verdict(project, line.format("+"), line.format("-")) == 1


def test_text_without_numbers_is_refused(project):
    project.write("f.txt", "Finished on 2026-03-02 and all is well.\n")
    done = project.run("show", "f.txt")
    assert done.code == 2
    assert "no table of results" in done.text


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("df = 4; 195", "df = 4; 196"),
        ("df = 4; 195; p = 0.03", "df = 4; 195; p = 0.91"),
        ("df = 4; t = 2.5", "df = 4; t = -2.5"),
        ("df = 4; p = 1e-5", "df = 4; p = 1e-9"),
    ],
)
def test_all_that_follows_degrees_of_freedom_is_compared(project, ours, theirs):
    table = "| | (1) |\n|---|---|\n| educ | 0.51** |\n| | (0.10) |\n| F | 63.45** ({}) |\n"
    assert verdict(project, table.format(ours), table.format(ours), "f.md") == 0
    assert verdict(project, table.format(ours), table.format(theirs), "f.md") == 1
