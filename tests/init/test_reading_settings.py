"""`init` finds how the files are read, and writes it down."""

import gzip
import json
import tomllib

import openpyxl
import pytest

FITS = {"wet": {"att": 1 / 3, "se": 1 / 7}, "dry.2": {"att": 2 / 3, "se": 2 / 7}}
GRID = "n,method,bias\n" + "".join(
    f"{n},{method},{len(method) / n / 7}\n" for n in (50, 400) for method in ("ols", "ridge")
)


def adopt(project, *options):
    done = project.run("init", *options)
    assert done.code == 0, done.text
    assert project.run("audit", "--strict").code == 0
    return tomllib.loads(project.read())


@pytest.fixture
def fits(project):
    for module, fit in FITS.items():
        project.write(f"{module}_py.json", json.dumps(fit))
    return project


@pytest.mark.parametrize(
    ("golden", "select"),
    [
        (FITS, "{module}"),
        (
            {"runs": {name: {"input": [1, 2], "fit": fit} for name, fit in FITS.items()}},
            "runs.{module}.fit",
        ),
    ],
)
@pytest.mark.parametrize(
    "options", [[], ["--side", "py={module}_py.json", "--side", "golden=golden.json"]]
)
def test_one_golden_file_serves_every_module(fits, golden, select, options):
    fits.write("golden.json", json.dumps(golden))
    assert adopt(fits, *options)["sides"]["golden"] == {"results": "golden.json", "select": select}
    fits.write("dry.2_py.json", json.dumps(FITS["wet"]))
    assert fits.audit().code == 1


def test_a_stated_part_goes_to_the_side_that_has_it(fits):
    fits.write("golden.json", json.dumps({"runs": FITS}))
    sides = ["--side", "py={module}_py.json", "--side", "R=golden.json"]
    written = adopt(fits, *sides, "--select", "runs.{module}")["sides"]
    assert ("select" in written["py"], written["R"]["select"]) == (False, "runs.{module}")


def test_a_shared_file_without_parts_is_refused(fits):
    fits.write("golden.json", json.dumps(FITS["wet"]))
    done = fits.run("init", "--side", "py={module}_py.json", "--side", "R=golden.json")
    assert (done.code, "--select" in done.err) == (2, True)


def test_a_workbook_has_a_sheet_for_each_module(project):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for module, fit in FITS.items():
        project.results(module, py={"x": fit["att"]})
        sheet = book.create_sheet(module)
        sheet.append(["term", "estimate"])
        sheet.append(["x", fit["att"]])
    book.save("results/expected.xlsx")
    assert adopt(project)["sides"]["expected"]["sheet"] == "{module}"


def test_a_key_of_several_columns_is_written_down(project):
    project.write("sim_py.csv", GRID)
    project.write("sim_R.csv.gz", gzip.compress(GRID.encode()))
    written = adopt(project)
    assert written["sides"]["R"]["results"] == "{module}_R.csv.gz"
    assert written["modules"]["sim"]["key"] == ["n", "method"]


def test_rows_go_by_position_only_where_the_numbers_bear_it_out(project):
    project.results(py={"x0": 1 / 3, "x1": 2 / 3}, R={"age": 1 / 3, "dose": 2 / 3})
    project.results("other", py={"x0": 1 / 3, "x1": 2 / 3}, R={"age": 2 / 3, "dose": 1 / 3})
    done = project.run("init")
    assert tomllib.loads(project.read())["modules"] == {"m": {"by_position": True, "rel_est": 1e-6}}
    assert "Left out, for the errors above: other" in done.text


def test_a_column_goes_to_the_side_that_has_it(project):
    project.write("m_py.csv", "term,estimate,se_hc1\nx,0.123456789012,0.223456789012\n")
    project.write("m_R.csv", "term,estimate,se\nx,0.123456789012,0.223456789012\n")
    assert project.run("init", "--column", "se=se_hc2").code == 2
    sides = adopt(project, "--column", "se=se_hc1")["sides"]
    assert (sides["py"]["columns"], "columns" in sides["R"]) == ({"se": "se_hc1"}, False)
