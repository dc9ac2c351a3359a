import json
import sys
from pathlib import Path

import pytest

from scripted import SEEDED, harness, script, statuses, verify

both_ways = pytest.mark.parametrize("staged", [True, False], ids=["staging folder", "copy"])


@both_ways
def test_an_unchanged_script_verifies_and_leaves_nothing(project, scratch, staged):
    harness(project, staged=staged)
    assert statuses(verify(project)) == (0, "verified", "verified")
    assert list(scratch.iterdir()) == []


@both_ways
def test_a_changed_seed_drifts_and_its_files_are_kept(project, staged):
    harness(project, staged=staged)
    script(project, SEEDED.replace("seed(1)", "seed(2)"))
    done = verify(project)
    assert statuses(done) == (1, "failed", "drift")
    (run,) = done.json["runs"]
    assert [each["row"] for each in run["differences"]] == ["x"]
    assert {"log.txt", "m_py.json"} <= {path.name for path in Path(run["kept"]).rglob("*")}


@pytest.mark.parametrize(
    "claims", ["", '[[modules.m.override]]\nrows = ["y"]\nignore = "differs by design"']
)
def test_no_parity_claim_excuses_a_hand_edit(project, claims):
    harness(project, claims=claims)
    project.edit('"estimate": 2}', '"estimate": 2.00000001}', "results/m_py.json")
    assert project.audit().code == 0
    assert statuses(verify(project)) == (1, "failed", "drift")


@pytest.mark.parametrize(
    ("before", "after", "status"),
    [
        ("1e-3", "1e-3 + 9e-10", "verified"),
        ("1e-3", "1e-3 + 2e-9", "drift"),
        ("1e6", "1e6 + 9e-4", "verified"),
        ("1e6", "1e6 + 2e-3", "drift"),
        ("1", "float('nan')", "drift"),
        ("1", "None", "failed"),
        ("None", "0", "drift"),
        ("dict(estimate=1, se=1)", "dict(estimate=1)", "failed"),
        ("dict(estimate=1, n=10**10)", "dict(estimate=1, n=10**10 + 1)", "drift"),
    ],
)
def test_each_value_is_held_to_1e_9(project, before, after, status):
    harness(project, f"save(x={before}, y=1)")
    script(project, f"save(x={after}, y=1)")
    assert statuses(verify(project))[2] == status


@both_ways
@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("print('r(111);')", "exited with 0 and did not write"),
        ("print('r(111);'); save(y=2)", "lacks recorded values"),
        (f"print('r(111);'); {SEEDED}; sys.exit(3)", "exited with 3"),
    ],
    ids=["silent", "lacks a row", "error after writing"],
)
def test_only_whole_fresh_output_counts(project, staged, body, words):
    harness(project, staged=staged)
    script(project, body)
    assert statuses(verify(project)) == (1, "failed", "failed")
    text = project.run("verify-repro").text
    assert words in text
    assert "r(111);" in text


def test_a_batch_run_shows_the_log_that_it_wrote(project):
    harness(project, staged=False)
    script(project, "pathlib.Path('fit.log').write_text('variable not found')")
    assert verify(project).json["runs"][0]["log"] == ["variable not found"]


def test_a_missing_interpreter_is_partial(project):
    harness(project)
    project.edit(json.dumps(sys.executable), '"no-such-stata"')
    assert statuses(verify(project)) == (2, "partial", "skipped")
    assert statuses(verify(project, "--allow-partial")) == (0, "partial", "skipped")


def test_a_missing_committed_file_is_never_excused(project):
    harness(project)
    (project.root / "results/m_py.json").unlink()
    assert statuses(verify(project, "--allow-partial")) == (2, "partial", "skipped")


def test_nothing_run_is_never_verified(project):
    harness(project)
    assert statuses(verify(project, "--side", "R")) == (2, "partial")


def test_a_modules_own_tolerance_needs_a_reason_and_is_marked(project):
    harness(project, "save(x=1)", claims="repro = 1e-6")
    script(project, "save(x=1 + 1e-7)")
    assert verify(project).code == 2
    project.edit("repro = 1e-6", 'repro = { value = 1e-6, reason = "BLAS reorders the sum" }')
    assert statuses(verify(project)) == (0, "verified", "verified")
    assert "BLAS reorders the sum" in project.run("verify-repro", "--format", "markdown").text


def test_a_band_flips_within_the_tolerance(project):
    bands = '[[modules.m.bands]]\nrows = ["x"]\nquantity = "p"\ncuts = [0.05]\nlabels = ["a", "b"]'
    harness(project, "save(x=dict(estimate=1, p=0.05))", claims=bands)
    script(project, "save(x=dict(estimate=1, p=0.05 - 1e-12))")
    assert statuses(verify(project)) == (1, "failed", "drift")


@pytest.mark.parametrize(("seed", "repeatable"), [("", False), ("2", True)])
def test_twice_tells_a_missing_seed_from_a_change(project, seed, repeatable):
    harness(project)
    script(project, SEEDED.replace("seed(1)", f"seed({seed})"))
    (run,) = verify(project, "--twice").json["runs"]
    assert (run["status"], run["repeatable"]) == ("drift", repeatable)


def test_a_drift_names_the_versions_that_changed(project):
    harness(project, "save(dict(packages=dict(numpy='1.0', scipy='1.0')), x=1)")
    script(project, "save(dict(packages=dict(numpy='2.0', scipy='1.0')), x=2)")
    (changed,) = verify(project).json["runs"][0]["changed_versions"]
    assert all(word in changed for word in ("numpy", "1.0", "2.0"))


def test_shards_cover_each_run_once(project):
    harness(project, modules="abcde")
    shards = [verify(project, "--shard", f"{i}/2", "-j", 2).json["runs"] for i in (1, 2)]
    assert sorted(run["module"] for shard in shards for run in shard) == list("abcde")
    assert all(shards)
    assert verify(project, "--shard", "3/2").code == 2
