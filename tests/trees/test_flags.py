"""Reading flags are given once, for files that may differ in their form."""

import json

OURS = "term,estimate,se_hc1\nx,1.5,0.25\n"
THEIRS = "term,estimate,se\nx,1.5,0.25\n"


def test_a_column_applies_to_the_file_that_has_it(project):
    project.write("ours.csv", OURS)
    project.write("ref.csv", THEIRS)
    assert project.run("compare", "ours.csv", "ref.csv").code == 1
    assert project.run("compare", "ours.csv", "ref.csv", "--column", "se=se_hc1").code == 0
    done = project.run("compare", "ours.csv", "ref.csv", "--column", "se=se_hc2")
    assert (done.code, 'Did you mean "se_hc1"' in done.text) == (2, True)
    assert project.run("show", "ref.csv", "--column", "se=se_hc1").code == 2


def test_in_folders_one_file_with_the_column_is_enough(project):
    for name, content in {"a/1": THEIRS, "b/1": THEIRS, "a/2": OURS, "b/2": THEIRS}.items():
        project.write(f"{name}.csv", content)
    assert project.run("compare", "a", "b", "--column", "se=se_hc1").code == 0
    assert project.run("compare", "a", "b", "--column", "se=se_hc2").code == 2


def test_a_part_applies_to_the_file_that_has_it(project):
    project.write("ours.csv", THEIRS)
    records = [{"term": "x", "estimate": 1.5, "se": 0.25}]
    project.write("golden.json", json.dumps({"wet": records, "dry": [9.5]}))
    assert project.run("compare", "ours.csv", "golden.json", "--select", "wet").code == 0
    assert project.run("compare", "ours.csv", "golden.json", "--select", "dry").code == 1
    assert project.run("compare", "ours.csv", "golden.json", "--select", "damp").code == 2


def test_key_and_position_contradict_each_other(project):
    project.write("ours.csv", THEIRS)
    assert project.run("show", "ours.csv", "--key", "term", "--by-position").code == 2
    assert project.run("show", "ours.csv", "--key", "term,,se").code == 2


def test_show_lists_what_stands_beside_the_table_and_what_is_set_aside(project):
    rows = [{"statistic": "x", "estimate": 0.5, "se": 0.25}]
    project.write("f.json", json.dumps({"rows": rows, "aic": 12.5, "provenance": {"seconds": 2}}))
    assert project.run("show", "f.json").out.splitlines()[2:] == [
        "row  estimate  se",
        "x    0.5       0.25",
        "",
        "Beside the table (1 row)",
        "row  estimate",
        "aic  12.5",
        "",
        "Never compared (1 number)",
        "place       numbers  why",
        "provenance  1        provenance",
    ]
    document = project.run("show", "f.json", "--format", "json").json
    assert (list(document["beside"]), document["rows"]["aic"]) == (["aic"], {"estimate": 12.5})
    assert document["set_aside"] == [
        {"place": "provenance", "numbers": 1, "counted_as": "ignored", "reason": "provenance"}
    ]
