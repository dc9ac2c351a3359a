"""The layouts that other programs print, and those that were misread."""

import pytest

from shown import rows

STATA = """\
. regress yield rain
-----------------------------------------------------
       yield | Coefficient  Std. err.      t    P>|t|
-------------+---------------------------------------
        rain |   12.31447   4.172031     2.95   0.004
"""
RAIN = {"estimate": 12.31447, "se": 4.172031, "t": 2.95, "p": 0.004}
WRAPPED = "".join(
    f"{line[:50]}\n> {line[50:]}\n" if line[50:] else f"{line}\n" for line in STATA.splitlines()
)
SMCL = """\
{smcl}
{txt}{col 8}yield{col 14}{c |} Coefficient{col 26}  Std. err.{col 38}      t{col 46}   P>|t|
{hline 13}{c +}{hline 39}
{ralign 12:rain} {c |}{col 14}{res}{space 2} 12.31447{col 26}{space 2} 4.172031{...}
{col 37}{space 1}    2.95{col 46}{space 3}0.004
"""
SAS = """\
                    Parameter     Standard
Variable    DF       Estimate        Error    95% Confidence Limits

rain         1       12.31447      4.17203      3.99569    20.63325
"""
MATLAB = """\
Estimated Coefficients:
            Estimate       SE       tStat    pValue
            ________    ________    _____    ______

    rain    12.31447    4.172031     2.95     0.004
"""
ARIMA = """\
Coefficients:
         ar1      ma1
      0.6182  -0.2736
s.e.  0.1027   0.1193
         rain
      12.3145
s.e.   4.1720
"""
POLARS = """\
┌──────┬──────────┐
│ term ┆ estimate │
│ ---  ┆ ---      │
│ str  ┆ f64      │
╞══════╪══════════╡
│ rain ┆ 12.31447 │
└──────┴──────────┘
"""
KNITTED = "A fit:\n\n    ##      Estimate Std. Error\n    ## rain 12.31447   4.172031\n"
MAKE_NAMES = '"","Estimate","Pr...t..","X2.5..","X97.5.."\n"rain",12.3,0.004,3.9,20.6\n'
PAGE = """\
<html><head><style>td {padding: 2.5px}</style></head><body>
<table><caption>Table 2</caption>
<tr><td rowspan="2"></td><th colspan="2">Yield</th></tr>
<tr><th>(1)</th><th>(2)</th></tr>
<tr><td>rain</td><td>&minus;0.412<sup>***</sup><br>(0.101)<td>1.5&times;10<sup>-3</sup> (0.002)
<tr><td>R<sup>2</sup></td><td>0.25</td><td>0.5</td></tr>
</table>
<pre>
     Estimate Std. Error
soil  1.42000   0.903100
</pre><p>AIC: <b>512.4</b></p></body></html>
"""


def tabular(*rows):
    return "\\begin{tabular}{lcc}\n" + " \\\\\n".join(rows) + "\n\\end{tabular}\n"


@pytest.mark.parametrize(
    ("name", "content", "rain"),
    [
        ("plain.log", STATA, RAIN),
        ("wrapped.log", WRAPPED, RAIN),
        ("padded.log", WRAPPED.replace("\n", "  \n"), RAIN),
        ("drawn.log", STATA.replace(" | ", " │ ").replace("-+-", "─┼─"), RAIN),
        ("fit.smcl", SMCL, RAIN),
        ("matlab.txt", MATLAB, RAIN),
        (
            "sas.lst",
            SAS,
            {"df": 1, "estimate": 12.31447, "se": 4.17203, "ci_lo": 3.99569, "ci_hi": 20.63325},
        ),
        ("arima.txt", ARIMA, {"estimate": 12.3145, "se": 4.172}),
        ("polars.txt", POLARS, {"estimate": 12.31447}),
        ("knitted.md", KNITTED, {"estimate": 12.31447, "se": 4.172031}),
        ("names.csv", MAKE_NAMES, {"estimate": 12.3, "p": 0.004, "ci_lo": 3.9, "ci_hi": 20.6}),
    ],
)
def test_each_programs_table(project, name, content, rain):
    assert rows(project, name, content)["rain"] == rain


def test_a_page_of_html(project):
    assert rows(project, "f.html", PAGE) == {
        "(1)/rain": {"estimate": -0.412, "se": 0.101, "stars": 3},
        "(2)/rain": {"estimate": 0.0015, "se": 0.002, "stars": 0},
        "(1)/R2": {"estimate": 0.25},
        "(2)/R2": {"estimate": 0.5},
        "soil": {"estimate": 1.42, "se": 0.9031},
        "AIC": {"estimate": 512.4},
    }


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("f.html", PAGE[: PAGE.index("</table>")], "truncated"),
        ("f.md", "| term | estimate | se |\n|-|-|-|\n| x | 1.5 | 0.5 |\n| z | 2.", "truncated"),
        ("f.txt", "  estimate\nx      1.5\n# ℹ 12 more rows\n", "incomplete"),
        ("f.tex", tabular(" & (1)", "x & 1.5", " & (-3.2)"), "--parentheses"),
    ],
)
def test_what_is_broken_or_unclear_is_still_refused(project, name, content, cause):
    project.write(name, content)
    done = project.run("show", name)
    assert done.code == 2
    assert cause in done.err


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (
            tabular(" & (1)", "\\cmidrule[0.4pt](l{3pt} r{3pt}){2-3} x & 1.5", " & (0.5)"),
            {"x": {"estimate": 1.5, "se": 0.5}},
        ),
        (
            tabular(" & 4 & 7", "Men & 31 (43.7\\%) & 40 (56.3\\%)"),
            {
                "4/Men": {"estimate": 31, "percent": 43.7},
                "7/Men": {"estimate": 40, "percent": 56.3},
            },
        ),
        (
            tabular(" & (1)", "x & 1.5", " & (0.5)", " & (0.7)", " & $\\pm$14"),
            {"x": {"estimate": 1.5, "se": 0.5, "se_2": 0.7}, "under x": {"estimate": 14}},
        ),
        (
            tabular(" & (1)", "x & 1.5", "N & 40", "Panel B", " & (1)", "x & 2.5", "N & 60"),
            {
                "x": {"estimate": 1.5},
                "N": {"n": 40},
                "Panel B: x": {"estimate": 2.5},
                "Panel B: N": {"estimate": 60},
            },
        ),
        (
            "\\newcommand{\\Rsq}{0.57}\n\\scalebox{0.8}{\\vspace{2pt}}\n",
            {"Rsq": {"estimate": 0.57}},
        ),
    ],
    ids=["rule", "percents", "unnamed lines", "panels", "macros"],
)
def test_latex(project, content, expected):
    assert rows(project, "f.tex", content) == expected


def test_outreg2s_labels_are_no_model(project):
    content = "\t\t(1)\t(2)\nVARIABLES\tLABELS\ty\ty\nx\tPrice\t1.5**\t2.5\n\t\t(0.5)\t(2.1)\n"
    assert list(rows(project, "f.txt", content)) == ["(1)/x", "(2)/x"]


def test_a_row_that_fits_no_table_is_compared_all_the_same(project):
    text = STATA + "         rho |   .4404527   (fraction of variance, 0.5 at most)\n"
    project.write("ref.log", text)
    project.write("new.log", text.replace(".4404527", ".4504527"))
    assert project.run("compare", "ref.log", "ref.log", "--strict").code == 0
    assert project.run("compare", "new.log", "ref.log").code == 1
