"""Evidence that is gone, and sides that are pointed at other numbers."""

import math
import random

import pytest

from guarded import changes, loosenings, waive
from scenario import REGISTRY, SIDES

ROWS = {"x": (0.5, 0.1), "z": (1.5, 0.2), "w": (2.5, 0.3)}
CLAIMS = "[modules.m]\nrel_est = 1e-6\nrel_se = 1e-6\n"
TABLE = "term,estimate,se,robust\nx,0.5,0.1,0.11\nz,1.5,0.2,0.22\n"
R_READS_OTHERS = {"side R reads other numbers": False}


def lost(words):
    return {f"m: {words} no longer compared with side R": False}


def start(project, claims=CLAIMS, rows=ROWS):
    project.registry(claims)
    project.results(py=rows, R=rows)
    project.commit()
    return project


@pytest.fixture
def saved(project):
    return start(project)


@pytest.fixture
def tables(project):
    project.registry(CLAIMS, SIDES.replace(".json", ".csv"))
    for side in ("py", "R"):
        project.write(f"results/m_{side}.csv", TABLE)
    project.commit()
    return project


def set_on_r(project, line):
    project.edit("[sides.R]", f"[sides.R]\n{line}")


@pytest.mark.parametrize("sides", [["py"], ["R"], ["py", "R"]])
@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (ROWS | {"z": (1.5, None)}, "se of z"),
        ({"w": ROWS["w"], "x": ROWS["x"]}, "estimate of z, se of z"),
        ({"x": ROWS["x"], "new": (7, 8)}, "estimate of z, estimate of w and 2 more"),
    ],
)
def test_a_number_that_was_compared_is_gone(saved, sides, rows, words):
    saved.results(**dict.fromkeys(sides, rows))
    assert changes() == lost(words)
    waive(saved, *lost(words))
    assert all(changes().values())


def test_nan_on_both_sides_is_no_evidence(saved):
    rows = ROWS | {"z": (1.5, math.nan)}
    saved.results(py=rows, R=rows)
    assert changes() == lost("se of z")


def test_a_value_of_ours_is_lost_even_if_the_reference_had_none(saved):
    without = ROWS | {"z": (1.5, None)}
    saved.results(R=without)
    saved.commit()
    saved.results(py=without)
    assert changes() == {}
    saved.results(R=ROWS)
    assert changes() == lost("se of z")
    saved.commit()
    saved.results(py=without | {"new": 1})
    assert changes() == {}


@pytest.mark.parametrize(
    ("claim", "quantity", "words"),
    [
        ('exact = ["stars"]', "p", "stars of x"),
        ("[[modules.m.bands]]\nquantity = 'p'\ncuts = [0.05]", "p", "p of x"),
        ("", "p", None),
        ("", "n", None),
    ],
)
def test_only_claimed_numbers_are_missed(project, claim, quantity, words):
    row = {"estimate": 1, "se": 1, "p": 0.3, "n": 9}
    start(project, CLAIMS + claim, {"x": row, "z": row})
    project.results(R={"x": row | {quantity: None}, "z": row})
    assert changes() == (lost(words) if words else {})


def test_a_loss_that_the_registry_owns_up_to_is_reported_once(saved):
    saved.results(py={"x": 0.5, "w": 2.5})
    saved.edit("rel_se = 1e-6", '[[modules.m.override]]\nrows = ["z"]\nignore = "dropped"')
    assert set(changes()) == {"m: rel_se = 1e-6 removed", "m: ignores rows z"}


def test_regenerated_results_are_no_loosening(saved):
    generator = random.Random(3)
    for _ in range(5):
        names = generator.sample([*ROWS, "new"], 4)
        rows = {name: (generator.random(), generator.random()) for name in names}
        saved.results(py=rows, R=rows)
        assert changes() == {}


def test_a_renamed_row_keeps_its_claims(project):
    start(project, CLAIMS + '[[modules.m.override]]\nrows = ["z*"]\nrel_se = 1e-4')
    rows = {"v": (1.5 + 1e-13, 0.2), "x": ROWS["x"], "w": ROWS["w"]}
    project.results(py=rows, R=rows)
    project.edit('"z*"', '"v"')
    assert changes() == {}
    project.edit('"v"', '"z*"')
    rows = {"x": ROWS["x"], "z": ROWS["z"], "z2": ROWS["w"]}
    project.results(py=rows, R=rows)
    assert changes() == {"m: rel_se (rows z*) raised from 1e-6 to 1e-4": False}


def test_a_row_renamed_into_an_ignored_pattern(project):
    start(project, CLAIMS + '[[modules.m.override]]\nrows = ["w*"]\nignore = "noise"')
    rows = {"x": ROWS["x"], "w2": ROWS["z"], "w": ROWS["w"]}
    project.results(py=rows, R=rows)
    assert changes() == {"m: ignores rows w*": False}


def test_a_side_pointed_at_another_file(saved):
    saved.results(R=ROWS | {"z": (1.5, 0.2000001)})
    saved.commit()
    saved.write("copy/m_R.json", saved.read("results/m_R.json"))
    saved.edit("results/{module}_R", "copy/{module}_R")
    assert changes() == {}
    saved.write("copy/m_R.json", saved.read("results/m_py.json"))
    (finding,) = saved.audit("--against", "HEAD").json["findings"]
    assert finding == {
        "code": "loosened",
        "severity": "error",
        "module": "m",
        "message": "since HEAD: side R reads other numbers (in m, se of z was 0.2000001, and is "
        "0.2). If that is intended, add a new note to the registry:\n[[loosened]]\n"
        'change = "side R reads other numbers"\nreason = "..."',
        "file": REGISTRY,
        "line": 8,
    }


def test_a_root_that_leads_to_other_results(saved):
    for side in ("py", "R"):
        saved.write(
            f"easy/results/m_{side}.json", saved.read("results/m_py.json").replace("5", "6")
        )
    saved.edit('root = ".."', 'root = "../easy"')
    assert changes() == R_READS_OTHERS | {"side py reads other numbers": False}


def test_a_single_cell_that_a_setting_takes_away(project):
    start(project, rows={"x": 1, "z": 2})
    set_on_r(project, 'rename = { z = "w" }')
    assert changes() == {"m: 1 fewer cells compared with side R": False}


def test_nan_in_place_of_a_number_is_another_number(saved):
    saved.write("copy/m_R.json", saved.read("results/m_R.json").replace("0.2", "NaN"))
    saved.edit("results/{module}_R", "copy/{module}_R")
    assert changes() == R_READS_OTHERS


def test_cells_are_counted_on_the_old_files_once_those_have_moved(saved):
    saved.git("mv", "results", "out")
    saved.edit("results/", "out/")
    set_on_r(saved, 'rename = { z = "v" }')
    assert changes() == {"m: 2 fewer cells compared with side R": False}


def test_rows_swapped_by_a_rename(saved):
    set_on_r(saved, 'rename = { x = "z", z = "x" }')
    assert changes() == R_READS_OTHERS


def test_a_setting_that_changes_nothing_may_come_with_fresh_results(tables):
    set_on_r(tables, 'encoding = "utf-8"')
    for side in ("py", "R"):
        tables.edit("0.5", "0.6", f"results/m_{side}.csv")
    assert changes() == {}
    set_on_r(tables, 'columns = { se = "robust" }')
    assert R_READS_OTHERS.items() <= changes().items()


def test_settings_that_follow_a_new_layout_need_no_note(tables):
    tables.write(
        "results/m_R.csv", "term,estimate,se,classic,robust\nb,1.5,9,0.2,0.22\nx,0.5,9,0.1,0.11\n"
    )
    set_on_r(tables, 'columns = { se = "classic" }\nrename = { b = "z" }')
    assert changes() == {}


def test_the_same_numbers_from_a_file_that_counts_as_rounded(saved):
    saved.write(
        "results/m_R.md", "|term|estimate|se|\n|-|-|-|\n|x|0.5|0.1|\n|z|1.5|0.2|\n|w|2.5|0.3|"
    )
    saved.edit("_R.json", "_R.md")
    assert [each.detail for each in loosenings()] == ["in m, estimate of x now counts as rounded"]
    set_on_r(saved, "rounded = false")
    assert changes() == {}
    saved.edit("rounded = false", "")
    saved.commit()
    saved.git("mv", "results", "out")
    saved.edit("results/", "out/")
    assert changes() == {}


@pytest.mark.parametrize(("old", "new"), [("true", "false"), ('"a"', '"b"'), ('"<0.1"', "0.1")])
def test_text_and_bounds_are_values_too(project, old, new):
    document = '{{"rows": [{{"statistic": "x", "estimate": 1, "se": NaN, "p": {}}}]}}'.format
    project.registry(CLAIMS)
    for name in ("results/m_py", "results/m_R", "same/m_R"):
        project.write(f"{name}.json", document(old))
    project.commit()
    project.edit("results/{module}_R", "same/{module}_R")
    assert changes() == {}
    project.write("same/m_R.json", document(new))
    assert changes() == R_READS_OTHERS


def test_results_that_could_not_be_read_then_may_be_repaired(saved):
    saved.write("results/m_R.json", "{")
    saved.commit()
    saved.results(R=ROWS)
    done = saved.run("audit", "--against", "HEAD")
    assert done.code == 0
    assert "note: the results of m cannot be read at HEAD" in done.text
