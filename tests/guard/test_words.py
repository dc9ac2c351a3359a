"""The exact words and places of findings, which notes repeat and editors open."""

import json

from guarded import ROW, changes, loosenings
from scenario import REGISTRY

LOCK = "registry/fixtures.lock.json"


def errors(project):
    findings = project.audit("--against", "HEAD").json["findings"]
    return [each for each in findings if each["severity"] == "error"]


def test_each_setting_is_reported_at_its_line(repository):
    repository.edit("[sides.R]", "[sides.R]\nrun = ['Rscript']")
    repository.commit()
    repository.edit("run = ['Rscript']", "subject = true")
    repository.edit('_py.json"\nsubject = true', '_py.json"')
    repository.edit('"all"', '"headline"\nstars = [0.05, 0.01]\ntrigger = 9\ntarget = 4')
    lines = repository.read().splitlines()
    assert {each.change: lines[each.place.line - 1] for each in loosenings()} == {
        "policy: trigger raised from 5 to 9": "trigger = 9",
        "policy: target raised from 3 to 4": "target = 4",
        "policy: gate narrowed from all to headline": 'gate = "headline"',
        "policy: star threshold 0.1 dropped": "stars = [0.05, 0.01]",
        "side py is no longer the subject": "[sides.py]",
        "side R no longer has a run command": "[sides.R]",
    }


def test_a_finding_says_what_to_add_and_where(repository):
    repository.edit("rel_se = 1e-5", "rel_se = 5e-5")
    repository.write("copy/m_R.json", repository.read("results/m_R.json").replace("0.5", "0.4"))
    repository.write(REGISTRY, repository.read() + "[modules.m.sides.R]\nresults = 'copy/m_R.json'")
    found = [each["message"] for each in errors(repository) if each["code"] == "loosened"]
    assert found == [
        "since HEAD: m: rel_se raised from 1e-5 to 5e-5. If that is intended, add a new note to "
        'the budget:\nloosened = { from = 1e-5, reason = "..." }',
        "since HEAD: side R reads other numbers (in m, p of x was 0.5, and is 0.4). If that is "
        "intended, add a new note to the registry:\n[[loosened]]\n"
        'change = "side R reads other numbers"\nreason = "..."',
    ]


def test_a_removed_side_has_no_place(repository):
    repository.edit("sides.Stata", "sides.Other")
    (found,) = loosenings()
    assert (found.change, found.module, found.place) == ("side Stata removed", None, None)


def test_cells_are_counted_on_todays_files(repository):
    rows = dict.fromkeys(("x", "y1", "y2", "y3"), ROW)
    repository.results(py=rows, R=rows)
    repository.edit("[sides.R]", '[sides.R]\nrename = { y2 = "a", y3 = "b" }')
    assert changes() == {"m: 8 fewer cells compared with side R": False}


def test_what_git_knows_to_be_unchanged_is_not_read_again(repository):
    repository.write("results/other_R.json", "{")
    repository.commit()
    assert "cannot be read at HEAD" not in repository.run("audit", "--against", "HEAD").text


def test_why_nothing_could_be_compared(repository):
    repository.edit("rel_se = 1e-5", "rel_se = true")
    repository.commit()
    repository.edit("rel_se = true", "rel_se = 1e-5")
    assert repository.run("audit", "--against", "HEAD").text.startswith(
        f"error: {REGISTRY}: was not valid at HEAD, so loosening cannot be checked. Compare with a "
        "commit where it was valid. To commit a repair, skip the hook once with SKIP=parity-audit. "
        f"error: HEAD:{REGISTRY}:20: "
    )


def test_an_edited_lock(repository):
    repository.run("lock")
    document = json.loads(repository.read(LOCK)) | {"aggregate_sha256": "0"}
    repository.write(LOCK, json.dumps(document))
    (finding,) = errors(repository)
    assert finding["message"] == (
        f"{LOCK} was edited: aggregate_sha256 does not fit its list of files"
    )


def test_ignored_data_stands_in_for_its_own_pattern_only(repository, monkeypatch):
    repository.write(".gitignore", "data/")
    for name in ("data/secret.csv", "fit.R"):
        repository.write(name, "1")
    repository.edit("[policy]", '[lock]\ninclude = ["data/*", "*.R"]\n[policy]')
    repository.run("lock")
    repository.commit()
    repository.write("data/.DS_Store", "")
    repository.write("unstaged.R", "")
    monkeypatch.setenv("GIT_INDEX_FILE", ".git/index")
    done = repository.run("audit", "--pre-commit")
    assert done.code == 0
    assert done.text.endswith(": data/secret.csv is locked but ignored by git, so no clone has it")
