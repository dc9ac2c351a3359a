"""What reading assumes, what it forgives, and what it refuses."""

import io
import zipfile

import pandas as pd
import pytest

CLEAN = "term,estimate,se\ncafé,1.5,0.25\nx,-2.5,0.5\n"
ROWS = {"café": {"estimate": 1.5, "se": 0.25}, "x": {"estimate": -2.5, "se": 0.5}}
TABLE = "| | (1) | (2) |\n|---|---|---|\n| x | 1,878.68*** | −2.50 |\n| | (60.21) | (1.25) |\n"


def show(project, name, content, *arguments):
    project.write(name, content)
    return project.run("show", name, "--format", "json", *arguments)


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", " \n\n")),
        CLEAN.replace("term,estimate,se", "TERM,Estimate,SE"),
        CLEAN.replace(",", " , "),
    ],
)
def test_untidy_files_read_as_clean_ones(project, content):
    assert show(project, "f.csv", content).json["rows"] == ROWS


@pytest.mark.parametrize(
    ("note", "quantity"), [("", "se"), ("\nt statistics in parentheses\n", "t")]
)
def test_parentheses_hold_standard_errors_unless_a_note_says_otherwise(project, note, quantity):
    document = show(project, "f.md", TABLE + note).json
    assert document["rows"] == {
        "(1)/x": {"estimate": 1878.68, quantity: 60.21, "stars": 3},
        "(2)/x": {"estimate": -2.5, quantity: 1.25, "stars": 0},
    }
    assert any("arentheses" in each for each in document["notes"])


def test_settings(project):
    assert list(show(project, "f.md", TABLE, "--model", "(2)").json["rows"]) == ["x"]
    odd = CLEAN.replace("estimate,se", "wert,fehler")
    stated = "--column", "estimate=wert", "--column", "se=fehler"
    assert show(project, "f.csv", odd, *stated).json["rows"] == ROWS
    for mark, value in ((",", 1.234), (".", 1234)):
        document = show(project, "f.csv", "term;estimate\nx;1,234\n", "--decimal", mark).json
        assert document["rows"] == {"x": {"estimate": value}}
    with pd.ExcelWriter(project.root / "f.xlsx") as book:
        for sheet in ("ols", "iv"):
            pd.DataFrame({"term": [sheet], "estimate": [1]}).to_excel(book, sheet_name=sheet)
    assert list(
        project.run("show", "f.xlsx", "--sheet", "iv", "--format", "json").json["rows"]
    ) == ["iv"]


def test_bounds_base_levels_and_missing_values_are_not_numbers(project):
    text = "var,coef,stderr,pval\n0b.male,0,0,.\n1.male,1.5,.25,<2e-16\nx,.,NA,.\n"
    document = show(project, "f.csv", text).json
    assert document["placeholders"] == ["0b.male"]
    assert document["bounds"] == {"1.male": {"p": "<2e-16"}}
    assert set(document["rows"]["x"].values()) == {None}


def expanding_workbook():
    data = io.BytesIO()
    with (
        zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/worksheets/sheet1.xml", "w") as sheet,
    ):
        for _ in range(520):
            sheet.write(b" " * (1 << 20))
    return data.getvalue()


ALIASES = "a0: &a0 [1, 1]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(40))
REFUSED = {
    "twice.csv": (CLEAN + "x,1,1\n", "twice"),
    "comma.tsv": ("term\testimate\nx\t1,234\n", "--decimal"),
    "empty.csv": (" \n", "is empty"),
    "header.csv": ("term,estimate\n", "no rows"),
    "conflict.csv": (f"<<<<<<< ours\n{CLEAN}=======\n>>>>>>> theirs\n", "merge conflict"),
    "pointer.csv": ("version https://git-lfs.github.com/spec/v1\n", "LFS"),
    "cut.json": ('{"rows": [{"statistic": "x", "estimate": 1', "truncated"),
    "twice.yaml": ("x: 1\nx: 2\n", "twice"),
    "deep.json": ("[" * 50_000 + "]" * 50_000, "nested"),
    "deep.yaml": ("[" * 50_000 + "]" * 50_000, "nest"),
    "aliases.yaml": (ALIASES, "alias"),
    "expanding.xlsx": (expanding_workbook, "MiB"),
    "damaged.xlsx": (b"PK\x03\x04 and no more", "damaged"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refusals_name_the_file_and_the_cause(project, name):
    content, cause = REFUSED[name]
    done = show(project, name, content() if callable(content) else content)
    assert (done.code, done.json["errors"][0]["file"]) == (2, name)
    assert cause in done.err.replace(name, "")


def test_spaces_around_a_resaved_esttab_cell_are_no_part_of_it(project):
    resaved = '"="""" "," =""(1)"" ","=""(2)"" "\nx,1.5***,2.5\n,(0.25),(1.75)\n'
    assert list(show(project, "f.csv", resaved).json["rows"]) == ["(1)/x", "(2)/x"]


def test_a_row_of_units_does_not_turn_row_numbers_into_results(project):
    numbered = ",term,estimate,se\n-,,-,\n1,café,1.5,0.25\n2,x,-2.5,0.5\n"
    assert show(project, "f.csv", numbered).json["rows"] == ROWS
