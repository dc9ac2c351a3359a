import json

import pytest

HEAD = "term,estimate,se\n"
FIT = HEAD + "x,1.234567891234,0.123456789123\ny,-2.345678912345,0.234567891234\n"


def compare(project, subject, reference, *arguments, suffixes=("csv", "csv")):
    files = [f"{name}.{suffix}" for name, suffix in zip("ab", suffixes, strict=True)]
    for file, content in zip(files, (subject, reference), strict=True):
        project.write(file, content)
    done = project.run("compare", *files, "--format", "json", *arguments)
    return done.code, done.codes


@pytest.mark.parametrize(
    ("subject", "arguments", "expected"),
    [
        (FIT, [], (0, [])),
        (FIT.replace("1.2345678", "1.2345688"), [], (0, [])),
        (FIT.replace("1.2345678", "1.2345698"), [], (1, ["over"])),
        (FIT.replace("1.2345678", "1.2345698"), ["--rel", "1e-5"], (0, [])),
        (FIT.replace("1.2345678", "1.2345698"), ["--abs", "1e-5"], (0, [])),
        (FIT.replace("1.2345678", "1.2345698"), ["--ignore", "x"], (0, [])),
        (FIT.replace("0.1234", "0.1235"), [], (1, ["over"])),
        (FIT.replace("1.234567891234", "NaN"), [], (1, ["over"])),
        (FIT.replace("1.234567891234", "NA"), [], (1, ["estimate_missing"])),
        (FIT + "z,1,1\n", [], (0, [])),
        (FIT.partition("y,")[0], [], (1, ["row_missing"])),
        (FIT.partition("y,")[0], ["--allow-missing"], (0, [])),
        (HEAD + "z,1,1\n", ["--allow-missing"], (1, ["nothing_joined"])),
        (FIT, ["--ignore", "*"], (1, ["nothing_joined"])),
    ],
)
def test_verdicts(project, subject, arguments, expected):
    assert compare(project, subject, FIT, *arguments) == expected


def test_n_is_exact_whatever_the_tolerance(project):
    files = (f"term,estimate,n\nx,1,{n}\n" for n in (200, 201))
    assert compare(project, *files, "--rel", "0.5") == (1, ["over"])


def test_changed_conclusions_are_pointed_out(project):
    files = "term,estimate,p\nx,1e-9,0.0499\n", "term,estimate,p\nx,-1e-9,0.0501\n"
    assert compare(project, *files, "--abs", "0.01") == (0, ["sign_changed", "stars_changed"])
    assert compare(project, *files, "--abs", "0.01", "--strict")[0] == 1


@pytest.mark.parametrize(
    ("ours", "theirs", "joins"),
    [
        *(("(Intercept)", name, True) for name in ("Intercept", "_cons", "const", "Constant")),
        ("sexmale", "sex[T.male]", True),
        ("educ:sexmale", "sex: male & educ", True),
        ("sexmale", "1.male", False),
        ("x1", "x2", False),
    ],
)
def test_names_that_differ_by_convention(project, ours, theirs, joins):
    files = [f"{FIT}{name},3.456789123456,0.345678912345\n" for name in (ours, theirs)]
    assert compare(project, *files)[0] == (not joins)
    said = project.run("compare", "a.csv", "b.csv").text
    assert ("by convention" if joins else "--rename") in said
    assert compare(project, *files, "--rename", f"{theirs}={ours}")[0] == 0


def test_an_ambiguous_name_is_not_matched(project):
    assert compare(project, FIT + "const,1,1\n_cons,1,1\n", FIT + "Intercept,1,1\n")[0] == 1


@pytest.mark.parametrize(("printed", "code"), [("58.42", 0), ("58.43", 1), ("58.41", 1)])
def test_a_printed_number_agrees_to_its_digits(project, printed, code):
    table = f"| term | estimate |\n|---|---|\n| x | {printed} |\n"
    assert compare(project, "term,estimate\nx,58.41843\n", table, suffixes=("csv", "md"))[0] == code
    assert ("agrees to the digits printed" in project.run("compare", "a.csv", "b.md").text) != code


def test_a_wrong_digit_within_the_tolerance_is_not_said_to_agree_to_its_digits(project):
    tables = [
        f"| term | estimate |\n|---|---|\n| x | 1878.677{d} |\n| y | 1.5000 |\n" for d in "23"
    ]
    assert compare(project, *tables, suffixes=("md", "md")) == (0, [])
    done = project.run("compare", "a.md", "b.md")
    assert "agrees to the digits" not in done.text
    assert "differs in the digits printed, for x" in done.text
    assert project.run("compare", "a.md", "b.md", "--rel", 0).code == 1


def test_a_data_file_that_looks_rounded_fails_with_its_cause(project):
    rows = [("x", 1.2346, 0.1235), ("y", -2.3457, 0.2346)]
    records = json.dumps([dict(zip(("term", "estimate", "se"), row, strict=True)) for row in rows])
    assert compare(project, FIT, records, suffixes=("csv", "json"))[0] == 1
    said = project.run("compare", "a.csv", "b.json").text
    assert "4 decimals" in said
    assert "--rounded" in said
    assert project.run("compare", "a.csv", "b.json", "--rounded").code == 0


TREE = {"fit": {"roots": [0.5, 0.25], "method": "ols", "converged": True}, "loglik": -12.5}


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"roots": [0.5, 0.25 + 1e-9]}, 0),
        ({"roots": [0.25, 0.5]}, 1),
        ({"roots": [0.5, 0.25, 0.125]}, 1),
        ({"roots": [0.5]}, 1),
        ({"method": "OLS"}, 1),
        ({"converged": 1}, 1),
        ({"iterations": 4}, 0),
    ],
)
def test_nested_files_are_compared_by_path(project, change, code):
    changed = json.dumps(TREE | {"fit": TREE["fit"] | change})
    assert compare(project, changed, json.dumps(TREE), suffixes=("json", "yaml"))[0] == code


def test_folders(project):
    for name in ("ours/fit.csv", "theirs/fit.csv", "theirs/sub/other.csv"):
        project.write(name, FIT)
    command = "compare", "ours", "theirs", "--format", "json"
    assert project.run(*command).codes == ["file_missing"]
    assert project.run(*command, "--allow-missing").code == 0
    project.write("ours/sub/other.csv", "")
    assert project.run(*command).code == 2


def test_many_failing_rows_give_a_short_report(project):
    files = (HEAD + "".join(f"r{i},{i + shift},1\n" for i in range(5000)) for shift in (0.3, 0.7))
    assert compare(project, *files)[0] == 1
    out = project.run("compare", "a.csv", "b.csv").out
    assert "5,000 of 5,000" in out
    assert len(out.splitlines()) < 40
