import shlex
import shutil
import sys

import numpy as np
import pytest

from scenario import REGISTRY, REPOSITORY
from scripted import statuses, verify

TABLE = "term,estimate,se,p,n\nx,0.5,0.1,0.0499999,200\ny,2,0.3,0.5,200\n"


def writes(project, **files):
    lines = (f"open('output/{name}.csv', 'w').write({text!r})" for name, text in files.items())
    project.write("estimate.py", "\n".join(lines))


def record(project, claims="", **files):
    writes(project, **files)
    for name, text in files.items():
        project.write(f"output/{name}.csv", text)
    command = shlex.join([sys.executable, "estimate.py"])
    assert project.run("init", "--pipeline", command, "--outputs", "output/*.csv").code == 0
    project.write(REGISTRY, f"{project.read()}\n{claims}\n")
    done = project.run("baseline", "--format", "json")
    assert (done.code, done.json["command"]) == (0, "baseline")


def column(values):
    return "term,estimate\n" + "".join(f"r{i},{value}\n" for i, value in enumerate(values))


@pytest.mark.parametrize(
    ("old", "new", "failing"),
    [
        (",2,", ",2.0000009,", []),
        (",2,", ",2.000002,", ["estimate"]),
        (",0.3,", ",0.30009,", []),
        (",0.3,", ",0.3002,", ["se"]),
        ("0.5,200", "0.5,201", ["n"]),
        ("0.0499999", "0.0500001", ["stars"]),
        ("y,2,0.3,0.5,200\n", "", ["estimate"]),
        ("y,", "z,1,1,1,1\ny,", []),
    ],
)
def test_the_defaults(project, old, new, failing):
    record(project, fit=TABLE)
    writes(project, fit=TABLE.replace(old, new))
    done = verify(project, "--baseline")
    assert [each["quantity"] for each in done.json["runs"][0]["differences"]] == failing
    assert done.code == len(failing)


def test_a_baseline_is_replaced_only_when_told(project):
    record(project, fit=TABLE)
    assert "| x " in project.read("quality_reports/baseline.md")
    project.edit(",2,", ",3,", "output/fit.csv")
    before = project.snapshot()
    done = project.run("baseline")
    assert (done.code, project.snapshot()) == (2, before)
    assert "--force" in done.err
    assert project.run("baseline", "--check", "--format", "json").json["status"] == "fail"
    assert project.run("baseline", "--force").code == 0
    assert project.run("baseline", "--check").code == 0


def test_rows_can_have_their_own_tolerance(project):
    override = '[[pipeline.override]]\nrows = ["scores/*"]\nabs_est = 1e-5'
    record(project, override, fit=TABLE, scores=column([1, 2]))
    writes(project, fit=TABLE, scores=column([1.000009, 2.00002]))
    differences = verify(project, "--baseline").json["runs"][0]["differences"]
    assert [(each["file"], each["row"]) for each in differences] == [("scores", "r1")]


def test_an_output_that_is_no_longer_written_fails(project):
    record(project, fit=TABLE, scores=column([1, 2]))
    writes(project, fit=TABLE)
    assert statuses(verify(project, "--baseline")) == (1, "failed", "failed")


FULL = [1878.677123456, 58.418434567, 131.227654321, 973.313721665]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (FULL, [float(np.float32(value)) for value in FULL], "single precision"),
        (FULL, [round(value, 4) for value in FULL], "4 decimals"),
        (FULL, [*FULL[:3], "high"], "turned into text"),
        (FULL, [4, 1, 2, 3], "factor codes"),
        ([*FULL, "NA"], [*FULL, 0], "turned into 0"),
        (FULL, [7.123456789, *FULL[:3]], "shifted by one place"),
    ],
)
def test_cross_language_traps_are_named(project, old, new, words):
    record(project, fit=column(old))
    writes(project, fit=column(new))
    (cause,) = verify(project, "--baseline").json["runs"][0]["causes"]
    assert words in cause


def test_a_plain_change_is_no_trap(project):
    record(project, fit=column(FULL))
    writes(project, fit=column(value + 0.0123456789 for value in FULL))
    (run,) = verify(project, "--baseline").json["runs"]
    assert (run["status"], run["causes"]) == ("drift", [])


@pytest.mark.parametrize(
    ("arguments", "line"),
    [(["--baseline"], "| 2 | 2.25 | 0.25 | 1e-6 |"), ([], "| 2 | 2.25 | 0.125 | scaled 1e-9 |")],
)
def test_the_report(project, arguments, line):
    record(project, fit=TABLE)
    writes(project, fit=TABLE.replace(",2,", ",2.25,"))
    assert project.run("verify-repro", "--report", *arguments).code == 1
    report = project.read("quality_reports/pipeline_verification.md")
    assert all(word in report for word in ("FAILED", line, "python_version", "cores"))


@pytest.mark.parametrize("damage", ["", "[]", '{"format": 99}', "<<<<<<< ours\n"])
def test_a_damaged_baseline_is_refused(project, damage):
    record(project, fit=TABLE)
    project.write("quality_reports/baseline.json", damage)
    done = project.run("verify-repro", "--baseline")
    assert done.code == 2
    assert "baseline.json" in done.err


def test_the_example_names_the_first_step_that_diverged(project):
    shutil.copytree(REPOSITORY / "examples/pipeline", project.root, dirs_exist_ok=True)
    assert statuses(verify(project, "--baseline")) == (0, "verified", "verified")
    project.edit("BOOTSTRAP_SEED = ", "BOOTSTRAP_SEED = 1 + ", "frontier.py")
    (run,) = verify(project, "--baseline").json["runs"]
    assert run["first_diverged"] == "bootstrap"


def test_one_lost_row_without_a_name_is_not_told_as_all_rows_lost_and_new(project):
    points = ["x,y", "0.731,1.52", "0.118,2.67", "0.954,0.33"]
    record(project, points="\n".join(points))
    project.write("output/points.csv", "\n".join(points[:-1]))
    done = project.run("baseline", "--check")
    assert done.code == 1
    assert "has 2 rows" in done.text
    assert "value missing" not in done.out
    assert "new rows" not in done.err


def test_a_drift_says_how_to_accept_it(project):
    record(project, fit=TABLE)
    assert "--force" not in project.run("baseline", "--check").out
    project.write("output/fit.csv", TABLE.replace(",2,", ",3,"))
    assert "baseline --force" in project.run("baseline", "--check").text
