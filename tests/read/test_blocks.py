"""Files of several tables: how their rows are named, and how one of them is selected."""

import pytest

from shown import rows

ESTOUT = """\
#### !{title}! ####
\t.
\tb/t/p
rain\t{estimate}
\t4.1012
\t.00004
_cons\t2.4412
\t1.9021
\t.0571
r2\t.41
**** Variance ****
\tV\t
\train\t_cons
rain\t.0318\t-.0121
_cons\t-.0121\t1.647

"""
STACKED = ESTOUT.format(title="wet", estimate=".73123") + ESTOUT.format(title="dry", estimate=".25")
SUMMARY = """\
Call:
lm(formula = {outcome} ~ rain)

Coefficients:
            Estimate Std. Error
rain         {estimate}    0.19433

Multiple R-squared:  {r2}

"""
FIRST = SUMMARY.format(outcome="height", estimate="0.58214", r2="0.1032")
SECOND = SUMMARY.format(outcome="weight", estimate="0.91827", r2="0.2064")
DESCRIPTION = "| | size |\n|---|---|\n| plots | 12.5 |\n| farms | 3.5 |\n"


def test_appended_estout_is_named_by_its_banners(project):
    read = rows(project, "f.txt", STACKED)
    assert read["wet/rain"] == {"estimate": 0.73123, "t": 4.1012, "p": 0.00004}
    assert read["dry/r2"] == {"estimate": 0.41}
    assert read["dry/Variance/_cons/rain"] == {"estimate": -0.0121}
    assert len(read) == 14


def test_a_registry_audits_each_fit_against_its_block(project):
    sides = (
        'format = 1\nroot = ".."\n[sides.py]\nresults = "{module}.csv"\nsubject = true\n'
        '[sides.Stata]\nresults = "stata.txt"\nselect = "{module}"\n'
    )
    project.registry("[modules.wet]\nrel_est = 1e-6\n[modules.dry]\nrel_est = 1e-6", sides)
    project.write("stata.txt", STACKED)
    project.write("wet.csv", "term,estimate\nrain,0.731231\nconst,2.44121\n")
    project.write("dry.csv", "term,estimate\nrain,0.250001\nconst,2.44121\n")
    assert project.audit().code == 0
    project.edit("0.25", "0.73", "dry.csv")
    verdicts = {each["name"]: each["verdict"] for each in project.audit().json["modules"]}
    assert verdicts == {"wet": "pass", "dry": "fail"}


@pytest.mark.parametrize(
    ("name", "content", "select"),
    [
        ("f.txt", FIRST + SECOND, "lm(formula = weight*"),
        ("f.txt", FIRST + SECOND, "table 2"),
        ("f.txt", f"> summary(a)\n{FIRST}> summary(b)\n{SECOND}", "summary(b)"),
        ("f.txt", f"==== Height ====\n{FIRST}==== Weight ====\n{SECOND}", "weight"),
        ("f.md", f"# Fits\n## Height\n{FIRST}## Weight\n{SECOND}", "Fits/Weight"),
    ],
)
def test_a_block_is_selected_by_its_title(project, name, content, select):
    assert rows(project, name, content, "--select", select) == {
        "rain": {"estimate": 0.91827, "se": 0.19433},
        "Multiple R-squared": {"estimate": 0.2064},
    }


def test_a_table_is_selected_by_its_caption(project):
    table = "\\begin{{table}}\\caption{{{}}}\\begin{{tabular}}{{lc}}\nterm & estimate \\\\\n"
    table += "x & {} \\\\\n\\end{{tabular}}\\end{{table}}\n"
    content = table.format("Height", 1.5) + table.format("Weight", 2.5)
    assert rows(project, "f.tex", content, "--select", "Weight") == {"x": {"estimate": 2.5}}


@pytest.mark.parametrize(
    ("select", "words"),
    [("wett", 'Did you mean "wet"?'), ("Variance", '"wet/Variance", "dry/Variance"')],
)
def test_a_title_that_names_no_one_block_is_refused(project, select, words):
    project.write("f.txt", STACKED)
    done = project.run("show", "f.txt", "--select", select)
    assert done.code == 2
    assert words in done.text


def test_the_text_around_each_model_is_that_models(project):
    read = rows(project, "f.txt", FIRST + SECOND)
    assert read["table 1/Multiple R-squared"] == {"estimate": 0.1032}
    assert read["table 2/Multiple R-squared"] == {"estimate": 0.2064}


def test_a_second_table_leaves_the_names_of_the_first_alone(project):
    assert list(rows(project, "f.txt", FIRST + DESCRIPTION)) == [
        "plots",
        "farms",
        "rain",
        "Multiple R-squared",
    ]


def test_a_second_table_is_missed_only_in_a_file_of_the_same_layout(project):
    project.write("both.md", FIRST + DESCRIPTION + "\n| | age |\n|---|---|\n| trees | 7.5 |\n")
    project.write("one.md", FIRST + DESCRIPTION)
    project.write("tidy.csv", "term,estimate,se\nrain,0.582141,0.194331\n")
    assert project.run("compare", "one.md", "both.md").code == 1
    assert project.run("compare", "tidy.csv", "both.md").code == 0


def test_tables_of_different_widths_under_their_titles(project):
    content = "North\nplot,size\na,1.5\n\nSouth\nplot,size,age\na,2.5,7\n"
    assert rows(project, "f.csv", content) == {
        "North/a": {"size": 1.5},
        "South/a": {"size": 2.5, "age": 7},
    }


def test_a_duplicate_after_an_empty_line_is_no_second_table(project):
    project.write("f.csv", "term,estimate\nx,1.5\nz,2.5\n\nx,3.5\n")
    assert "appears twice" in project.run("show", "f.csv").text


def test_a_name_that_comes_again_takes_its_heading(project):
    content = "Variable,size,age\nNorth,5.9,1.1\nShares,,\nNorth,0.44,0.5\n"
    read = rows(project, "f.csv", content)
    assert (read["North"]["size"], read["Shares: North"]["size"]) == (5.9, 0.44)


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("Variable,Mean,SD,,Mean,SD\nAge,41.2,11.3,,45.9,12.8\n", "(2)/Age"),
        ("Variable,Mean,SD,Variable,Mean,SD\nAge,41.2,11.3,Rooms,45.9,12.8\n", "Rooms"),
    ],
)
def test_panels_side_by_side(project, content, name):
    row = rows(project, "f.csv", content)[name]
    assert (row["estimate"], row["sd"]) == (45.9, 12.8)


def test_a_summary_has_one_layout_with_and_without_stars(project):
    starred = FIRST.replace("0.19433", "0.19433 **")
    project.write("ref.txt", starred + "On 38 degrees of freedom\n")
    project.write("new.txt", FIRST + "On 39 degrees of freedom\n")
    assert project.run("compare", "new.txt", "ref.txt", "--format", "json").json["coverage"] == {
        "compared": 8,
        "ignored": 0,
        "unbudgeted": 0,
        "one_sided": 0,
        "unread": 0,
    }
