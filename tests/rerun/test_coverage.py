"""A baseline holds every number of an output, and says what it does not hold."""

import pytest

FIT = "term,estimate,se\nx,3.2e-7,1.25e-7\ny,2.5,\n\nR2 = 0.56\n"


@pytest.fixture
def recorded(project):
    project.write("fit.csv", FIT)
    assert project.run("init", "--pipeline", "true", "--outputs", "fit.csv").code == 0
    assert project.run("baseline").code == 0
    return project


def check(project, old="", new=""):
    project.edit(old, new, "fit.csv")
    return project.run("baseline", "--check", "--format", "json")


def test_the_counts(recorded):
    done = check(recorded)
    assert (done.code, done.json["coverage"]["compared"]) == (0, 8)
    assert "Numbers: 8 compared" in recorded.run("baseline", "--check").out


@pytest.mark.parametrize(
    ("old", "new", "row", "rule"),
    [
        ("0.56", "0.96", "R2", "1e-6"),
        ("0.56", "0.6", "R2", "1e-6"),
        ("R2 = 0.56\n", "", "R2", "present"),
        ("3.2e-7", "-3.2e-7", "x", "same sign and significance"),
        ("2.5,", "2.5,0", "y", "still missing"),
    ],
)
def test_what_fails(recorded, old, new, row, rule):
    done = check(recorded, old, new)
    (difference,) = done.json["runs"][0]["differences"]
    assert (done.code, difference["row"], difference["rule"]) == (1, row, rule)


def test_a_value_that_the_baseline_lacks_warns(recorded):
    done = check(recorded, "2.5,", "2.5,0.3")
    (warning,) = done.json["runs"][0]["warnings"]
    assert (done.code, warning["code"], done.json["coverage"]["one_sided"]) == (
        0,
        "value_missing",
        1,
    )
    assert "has no se for y" in recorded.run("baseline", "--check").text


def test_a_misspelt_tolerance_warns(recorded):
    recorded.edit("abs_se", "abs_sd")
    (warning,) = check(recorded).json["runs"][0]["warnings"]
    assert 'Did you mean "abs_se"?' in warning["message"]
