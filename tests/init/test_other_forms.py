"""A side may save each module in another form."""

import json
import tomllib

import pytest

from scenario import native

ROWS = {"x": (1 / 3, 1 / 7), "z": (2 / 3, 1 / 9)}


def save(project, *files, rows=ROWS):
    lines = [f"{name},{estimate!r},{se!r}\n" for name, (estimate, se) in rows.items()]
    table = "term,estimate,se\n" + "".join(lines)
    forms = {"csv": table, "tsv": table.replace(",", "\t"), "json": native(rows)}
    for file in files:
        project.write(file, forms[file.rpartition(".")[2]])


@pytest.mark.parametrize("path", ["results/{module}_{side}.{form}", "{side}/{module}.{form}"])
def test_each_side_stays_one_side_and_every_file_is_checked(project, path):
    forms = {"a": ("csv", "csv"), "b": ("csv", "json"), "c": ("tsv", "tsv"), "d": ("json", "csv")}
    files = [
        path.format(module=module, side=side, form=form)
        for module, pair in forms.items()
        for side, form in zip(("py", "R"), pair, strict=True)
    ]
    save(project, *files)
    done = project.run("init")
    registry = tomllib.loads(project.read())
    assert (list(registry["sides"]), list(registry["modules"])) == (["py", "R"], list(forms))
    assert "optional" not in project.read()
    assert "fits no side" not in done.err
    assert files[3] in done.out
    assert project.run("audit").code == 0
    for file in files:
        save(project, file, rows=ROWS | {"x": (0.4, 1 / 7)})
        assert project.run("audit").code == 1
        save(project, file)


def test_update_finds_a_module_in_another_form_once(project):
    save(project, "results/a_py.csv", "results/a_R.csv")
    project.run("init")
    save(project, "results/b_py.csv", "results/b_R.json", "results/c_py.tsv", "results/c_R.tsv")
    assert project.run("init", "--update", "--format", "json").json["modules"] == ["b", "c"]
    assert project.run("audit").code == 0
    assert project.run("init", "--update", "--format", "json").json["modules"] == []


def test_a_budget_from_python_finds_its_file_in_another_form(project):
    project.write("tol.py", "TOL = {'b': {'rel_est': 1e-6}}")
    save(project, "results/a_py.csv", "results/a_R.csv", "results/b_py.csv", "results/b_R.json")
    project.run("init", "--from", "tol.py::TOL")
    assert project.run("audit").code == 0


def test_notes_beside_the_results_are_no_module(project):
    save(project, "py/a.csv", "R/a.csv")
    for side in ("py", "R"):
        project.write(f"{side}/README.md", "Run the script to make these.\n")
    done = project.run("init")
    assert (done.code, list(tomllib.loads(project.read())["modules"])) == (0, ["a"])


@pytest.mark.parametrize("ours", ["0.014", "0.01434"])
def test_rounding_in_a_printed_table_buys_no_room_for_a_wrong_digit(project, ours):
    table = "Coefficients:\n     Estimate Std. Error\nage  0.045  {}\nmass  0.004  0.002\n"
    project.write("results/m_py.txt", table.format(ours))
    project.write("results/m_R.txt", table.format("0.014"))
    done = project.run("init")
    assert "agrees to the digits printed" in done.text
    assert "unexplained" not in project.read()
    assert project.run("audit").code == 0
    project.write("results/m_py.txt", table.format("0.015"))
    assert project.run("audit").code == 1


def test_a_pattern_that_fits_no_file_is_quoted(project):
    save(project, "results/a_py.csv", "results/a_R.csv")
    done = project.run("init", "--side=py=out/{module}_py.csv", "--side=R=out/{module}_R.csv")
    assert done.code == 2
    assert "no file fits out/{module}_py.csv" in done.err


@pytest.mark.parametrize(("flat", "nested"), [("py", "R"), ("R", "py")])
def test_the_part_of_a_whole_fit_that_has_the_rows_is_chosen(project, flat, nested):
    fit = {"effects": {"x": 9.1, "z": 8.2}, "coefficients": {"x": 1 / 3, "z": 2 / 3}, "rank": [2]}
    files = f"results/m_{flat}.csv", f"results/m_{nested}.json"
    project.write(files[0], f"term,estimate\nx,{1 / 3}\nz,{2 / 3}\n")
    project.write(files[1], json.dumps({"fit": fit, "residuals": [0.1, 0.2, 0.3]}))
    assert '--select "fit.coefficients"' in project.run("compare", *files).text
    assert "only the part fit.coefficients" in project.run("init").err
    assert project.run("audit").code == 0
    project.edit("0.666", "0.667", files[1])
    assert project.run("audit").code == 1
