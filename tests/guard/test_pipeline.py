"""`audit --against` on a pipeline: its tolerances, its outputs and its baseline."""

import pytest

from guarded import changes, loosenings, noted
from scenario import REGISTRY

PIPELINE = 'root = ".."\n[pipeline]\nrun = ["make"]\noutputs = ["out/*.csv", "b.csv"]\n'
TABLE = "term,estimate,se,r2\nx,0.5,0.1,0.7\nz,1.5,0.2,0.8\n"
BASELINE = "quality_reports/baseline.json"


def override(rows, claim):
    return f"[[pipeline.override]]\nrows = ['{rows}']\n{claim}\n"


def record(project):
    assert project.run("baseline", "--force").code == 0


@pytest.fixture
def recorded(project):
    project.write(REGISTRY, PIPELINE)
    project.write("out/a.csv", TABLE)
    project.write("b.csv", TABLE.replace("5", "6"))
    record(project)
    project.commit()
    return project


def said(*words):
    return {f"pipeline: {each}": False for each in words}


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("", "abs_est = 1e-3", ["abs_est raised from 1e-6 to 0.001"]),
        ("", "rel_est = 1e-9", ["abs_est = 1e-6 removed"]),
        ("", "exact = ['n']", ["stars dropped from exact"]),
        ("", "abs_n = 5", ["n dropped from exact"]),
        ("exact = ['n']", "exact = ['n']\n" + override("x", "abs_n = 5"), ["n dropped from exact"]),
        ("", "abs_r2 = 0.04", ["abs_r2 raised from 1e-6 to 0.04"]),
        ("", "rel_p = 2e-4", ["rel_p raised from 1e-4 to 2e-4"]),
        ("", override("a/x", "rel_r2 = 1e-5"), ["rel_r2 (rows a/x) raised from 1e-6 to 1e-5"]),
        ("", "rel_p = 1e-4\nabs_r2 = 1e-9", []),
        ("", "abs_r2 = 0.04\nrel_r2 = 1e-6", []),
        ("", "exact = ['n', 'stars', 'r2']", []),
        ("exact = ['r2']", "", ["r2 dropped from exact"]),
        ("abs_r2 = 1e-9", "", ["abs_r2 = 1e-9 removed"]),
        ("z_est = 1", "z_est = 2", ["z_est raised from 1 to 2"]),
        ("", override("x", "ignore = 'why'"), ["ignores rows x"]),
        (override("x?", "ignore = 'why'"), override("x*", "ignore = 'why'"), ["ignores rows x*"]),
        (override("x*", "ignore = 'why'"), override("x?", "ignore = 'why'"), []),
        ("", "rounded = true", ["outputs accepted as rounded"]),
        (
            override("x", "abs_est = 1e-6"),
            override("x", "abs_est = 1e-6") + override("z", "rel_est = 1e-6"),
            ["abs_est = 1e-6 no longer bounds z on side baseline"],
        ),
        (
            "abs_r2 = 1e-6",
            "rel_r2 = 1e-6\n" + override("x", "abs_r2 = 1e-6"),
            ["abs_r2 = 1e-6 removed"],
        ),
        ("", "zero = 1e-9", ["zero raised from 1e-12 to 1e-9"]),
    ],
)
def test_tolerances_are_held_to_what_they_replace(project, old, new, expected):
    project.write(REGISTRY, PIPELINE + old)
    project.commit()
    project.write(REGISTRY, PIPELINE + new)
    assert changes() == said(*expected)


def test_a_budget_above_a_default_takes_a_note_from_that_default(recorded):
    recorded.write(REGISTRY, f"{PIPELINE}abs_r2 = {noted(0.04, '1e-6')}")
    assert changes() == {"pipeline: abs_r2 raised from 1e-6 to 0.04": True}


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (', "b.csv"', "", ["output b.csv dropped"]),
        ("out/*.csv", "out", []),
        ('"b.csv"', '"b.csv", "!out/a*"', ["outputs narrowed by !out/a*"]),
        ('root = ".."', 'root = "../out"', ["output out/*.csv dropped", "output b.csv dropped"]),
    ],
)
def test_outputs_that_are_left_out(recorded, old, new, expected):
    recorded.edit(old, new)
    assert {k: v for k, v in changes().items() if "baseline" not in k} == said(*expected)


def test_an_output_that_is_not_there_cannot_be_dropped_quietly(project):
    project.write(REGISTRY, PIPELINE.replace('"b.csv"', '"b.csv", "!out/log.csv"'))
    project.write("out/a.csv", TABLE)
    project.write("out/log.csv", TABLE)
    project.commit()
    project.edit('"out/*.csv", "b.csv"', '"out/a.csv"')
    assert changes() == said("output b.csv dropped")
    project.write(REGISTRY, '[tests]\npaths = ["tests"]')
    assert changes() == {"pipeline removed": False}


def test_outputs_that_moved_or_were_recorded_afresh(recorded):
    recorded.git("mv", "out", "tables")
    recorded.edit("out/", "tables/")
    recorded.edit("0.7", "0.9", "b.csv")
    record(recorded)
    assert changes() == {}


def test_a_baseline_that_holds_less(recorded):
    recorded.write("b.csv", "term,estimate,se\nx,0.6,0.1\nz,1.6,\n")
    (recorded.root / "out/a.csv").rename("out/c.csv")
    record(recorded)
    assert changes() == said(
        "se of z, r2 of x and 1 more no longer compared in b.csv",
        "out/a.csv is no longer in the baseline",
    )
    recorded.edit(', "b.csv"', "")
    record(recorded)
    assert changes() == said("output b.csv dropped")
    (recorded.root / BASELINE).unlink()
    assert changes() == said("output b.csv dropped", f"baseline {BASELINE} removed")


def test_an_ignored_row_may_leave_the_baseline(recorded):
    recorded.write(REGISTRY, PIPELINE + override("b/?", "ignore = 'why'"))
    recorded.commit()
    recorded.edit("z,1.6,0.2,0.8\n", "", "b.csv")
    record(recorded)
    assert changes() == {}


def test_an_ignored_row_may_lose_a_value(recorded):
    recorded.write(REGISTRY, PIPELINE + override("b/z", "ignore = 'why'"))
    recorded.edit("1.6,0.2", "1.6,", "b.csv")
    record(recorded)
    assert changes() == said("ignores rows b/z")


def test_outputs_read_by_other_columns(recorded):
    recorded.write("out/empty.csv", "")
    recorded.write(REGISTRY, PIPELINE + "encoding = 'utf-8'")
    assert changes() == {}
    recorded.write(REGISTRY, PIPELINE + "columns = { se = 'r2', spare = 'se' }")
    details = {each.change: each.detail for each in loosenings()}
    assert details["pipeline: reads other numbers"] == "in out/a.csv, se of x was 0.1, and is 0.7"


def test_a_baseline_pointed_at_other_numbers(recorded):
    recorded.write("other.json", recorded.read(BASELINE))
    recorded.write(REGISTRY, PIPELINE + "[baseline]\nfile = 'other.json'")
    assert changes() == {}
    recorded.edit("0.7", "0.9", "b.csv")
    record(recorded)
    assert changes() == said("reads other numbers")


def test_accepting_rounding_needs_one_note(recorded):
    recorded.write(REGISTRY, PIPELINE + "rounded = true")
    assert changes() == said("outputs accepted as rounded")


def test_a_damaged_baseline(recorded):
    whole = recorded.read(BASELINE)
    recorded.write(BASELINE, "{}")
    done = recorded.run("audit", "--against", "HEAD")
    assert (done.code, f"{BASELINE}: is not a usable baseline" in done.text) == (2, True)
    recorded.commit()
    recorded.write(BASELINE, whole)
    done = recorded.run("audit", "--against", "HEAD")
    assert (done.code, f"{BASELINE} cannot be read at HEAD" in done.text) == (0, True)
