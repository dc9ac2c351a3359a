import hashlib
import json

import pytest

from parity_audit._core.errors import ParityAuditError
from parity_audit._core.view import WORKING_TREE
from parity_audit._evidence.lock_file import Entry, aggregate, entry_in
from scenario import FROM_PYTHON

LOCK = "registry/fixtures.lock.json"


@pytest.fixture
def locked(project):
    project.registry('[lock]\ninclude = ["scripts/*.R", "data/**"]\n[modules.m]\nrel_est = 0.02')
    project.results(py={"x": 1}, R={"x": 1})
    project.write("scripts/fit.R", "fit <- 1\nprint(fit)\n")
    project.write("scripts/other.R", "")
    project.write("data/deep/é.csv", "x\r\n1\r\n")
    project.write("data/raw.bin", b"\0\n1")
    assert project.run("lock").code == 0
    return project


def test_the_lock_has_the_shared_form(locked):
    files = {k: v for k, v in sorted(locked.snapshot().items()) if not k.startswith("registry")}
    entries = [(k, len(v), hashlib.sha256(v).hexdigest()) for k, v in files.items()]
    listing = "".join("{}\0{}\0{}\n".format(*entry) for entry in entries)
    assert json.loads(locked.read(LOCK)) == {
        "schema_version": 1,
        "files": [{"path": p, "bytes": b, "sha256": s} for p, b, s in entries],
        "aggregate_sha256": hashlib.sha256(listing.encode()).hexdigest(),
    }


def test_it_is_the_same_from_any_folder(locked, monkeypatch):
    first = locked.read(LOCK)
    assert "up to date" in locked.run("lock").out
    (locked.root / LOCK).unlink()
    monkeypatch.chdir("data/deep")
    locked.run("lock")
    assert locked.read(LOCK) == first


@pytest.mark.parametrize("command", [["lock", "--check"], ["audit"], ["tighten"]])
def test_each_changed_missing_and_new_file_is_named(locked, command):
    locked.edit("1", "2", "scripts/fit.R")
    (locked.root / "scripts/other.R").rename("scripts/new.R")
    before = locked.snapshot()
    done = locked.run(*command)
    assert (done.code, locked.snapshot()) == (1, before)
    for words in ("fit.R has changed", "other.R is locked and missing", "new.R is new"):
        assert words in done.text
    assert "accept them with: parity-audit lock" in done.text

    said = "changed scripts/fit.R removed scripts/other.R new scripts/new.R Locked 6 files"
    assert locked.run("lock").text.startswith(said)
    assert locked.run(*command).code == 0


@pytest.mark.parametrize(
    ("file", "content", "code"),
    [
        ("scripts/fit.R", "fit <- 1\r\nprint(fit)\r\n", 0),
        ("data/deep/é.csv", "x\n1\n", 0),
        ("scripts/fit.R", "fit <- 2\r\nprint(fit)\r\n", 1),
        ("data/raw.bin", b"\0\r\n1", 1),
    ],
)
def test_only_line_ends_of_text_may_differ(locked, file, content, code):
    locked.write(file, content)
    done = locked.run("lock", "--check")
    assert (done.code, "line ends only" in done.err) == (code, not code)


def test_binary_files_may_not_differ_in_line_ends(locked):
    suffixes = ["dta", "parquet", "xlsx", "RDS", "RData", "npy", "npz", "gz", "zip"]
    files = sorted(f"data/a.{suffix}" for suffix in suffixes)
    for file in files:
        locked.write(file, "1\n")
    locked.run("lock")
    for file in files:
        locked.write(file, "1\r\n")
    assert locked.run("lock", "--check", "--format", "json").json["changed"] == files


def test_the_check_as_json(locked):
    locked.edit("1", "2", "scripts/fit.R")
    locked.write("data/deep/é.csv", "x\n1\n")
    (locked.root / "scripts/other.R").unlink()
    locked.results("stray", R={"x": 1})
    for litter in ("__pycache__/a.pyc", "~$open.xlsx", "a.parity-audit-tmp"):
        locked.write(f"data/{litter}", "")
    done = locked.run("lock", "--check", "--format", "json")
    expected = {
        "status": "fail",
        "file": LOCK,
        "files": 6,
        "changed": ["scripts/fit.R"],
        "missing": ["scripts/other.R"],
        "new": ["results/stray_R.json"],
        "line_ends_only": ["data/deep/é.csv"],
    }
    assert expected.items() <= done.json.items()
    assert [(f["code"], f["severity"], f["message"]) for f in done.json["findings"]] == [
        ("lock_changed", "error", "scripts/fit.R has changed since it was locked"),
        ("lock_missing", "error", "scripts/other.R is locked and missing"),
        ("lock_new", "error", "results/stray_R.json is new, and not in the lock"),
    ]
    assert done.text.endswith("note: data/deep/é.csv differs from the lock in line ends only")


def test_a_name_with_brackets_and_a_pattern_that_takes_in_the_lock(locked):
    locked.write("fit[1].R", "")
    locked.edit('"data/**"', '"fit[1].R", "registry/*"')
    locked.run("lock")
    assert "fit[1].R" in locked.read(LOCK)
    assert locked.run("lock", "--check").code == 0


def test_a_pattern_emptied_by_a_deletion_is_a_finding_about_the_files(locked):
    for name in ("fit.R", "other.R"):
        (locked.root / "scripts" / name).unlink()
    done = locked.run("lock", "--check", "--format", "json")
    assert (done.code, done.codes) == (1, ["lock_missing", "lock_missing", "no_match"])
    assert done.json["findings"][-1]["message"] == (
        'registry/tolerances.toml:12: the pattern "scripts/*.R" matches no file. '
        "Patterns start at .; mend or remove it."
    )


def test_a_pattern_that_matches_nothing_is_an_error(locked):
    locked.edit("scripts/*.R", "scripts/*.do")
    for command in (["lock"], ["lock", "--check"], ["audit"]):
        done = locked.run(*command)
        assert done.code == 2
        assert '"scripts/*.do" matches no file' in done.text


def test_a_name_that_is_not_utf_8_is_hashed_as_its_bytes():
    entry = Entry(b"caf\xe9".decode(errors="surrogateescape"), 1, "ab")
    assert aggregate([entry]) == hashlib.sha256(b"caf\xe9\x001\x00ab\n").hexdigest()


def test_a_file_that_cannot_be_read_is_named(locked):
    with pytest.raises(ParityAuditError, match=r"^scripts: cannot be read: .*\. Check its perm"):
        entry_in(WORKING_TREE, locked.root, "scripts")


def test_an_entry_edited_by_hand_is_caught(locked):
    old = hashlib.sha256(b"").hexdigest()
    locked.write("scripts/other.R", "x")
    locked.edit('"bytes": 0', '"bytes": 1', LOCK)
    locked.edit(old, hashlib.sha256(b"x").hexdigest(), LOCK)
    assert locked.run("lock", "--check", "--format", "json").codes == ["lock_edited"]


def test_further_keys_verify_and_survive(locked):
    document = json.loads(locked.read(LOCK)) | {"generated_by": "a script"}
    document["files"][0]["role"] = "data"
    locked.write(LOCK, json.dumps(document))
    assert locked.run("lock", "--check").code == 0
    locked.write("scripts/new.R", "")
    locked.run("lock")
    assert "a script" in locked.read(LOCK)
    assert '"role"' in locked.read(LOCK)


def listing(*files):
    return json.dumps({"schema_version": 1, "files": files, "aggregate_sha256": ""})


ENTRY = {"path": "a", "bytes": 0, "sha256": ""}
BAD_ENTRY = "lock: a file is listed twice, or lacks its path, bytes or sha256. Restore"
INCOMPLETE = "lock: it needs schema_version, files and aggregate_sha256. Restore"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", ":1: is not a usable lock: Expecting value. Restore it from git, or delete it"),
        ("[" * 100_000, "lock: not JSON. Restore"),
        ("[]", INCOMPLETE),
        ('{"files": []}', INCOMPLETE),
        ('{"schema_version": 2}', ": has schema_version 2, and this version reads 1. Upgrade"),
        (listing(ENTRY, ENTRY), BAD_ENTRY),
        (listing(ENTRY | {"bytes": "0"}), BAD_ENTRY),
        (listing(ENTRY | {"path": "\0"}), BAD_ENTRY),
    ],
    ids=range(8),
)
def test_a_damaged_lock_is_neither_passed_nor_overwritten(locked, content, words):
    locked.write(LOCK, content)
    codes = {locked.run(*c).code for c in (["lock"], ["lock", "--check"], ["audit"], ["tighten"])}
    assert (codes, locked.read(LOCK)) == ({2}, content)
    assert words in locked.run("lock").text


def test_a_merge_conflict_is_settled_by_locking_again(locked):
    whole = locked.read(LOCK)
    locked.write(LOCK, f"<<<<<<< HEAD\n{whole}=======\n>>>>>>> other\n")
    assert ": has an unresolved merge conflict. Settle the other" in locked.run("audit").text
    assert (locked.run("lock").code, locked.read(LOCK)) == (0, whole)


def test_checking_a_lock_that_does_not_exist_is_no_pass(locked):
    (locked.root / LOCK).unlink()
    assert locked.run("lock", "--check").code == 2


def test_tighten_refreshes_the_entry_of_the_file_it_rewrites_and_no_other(locked):
    locked.write("compare.py", "TOL = {'m': {'rel_est': 0.002}}\n")
    locked.registry('[lock]\ninclude = ["*.py", "scripts/*.R"]', FROM_PYTHON)
    locked.run("lock")
    locked.edit("\n", "\r\n", "scripts/fit.R")
    before, old = locked.snapshot(), locked.read(LOCK).splitlines()

    preview = locked.run("tighten", "--dry-run")
    assert locked.run("tighten").code == locked.run("lock", "--check").code == 0

    changed = [b for a, b in zip(old, locked.read(LOCK).splitlines(), strict=True) if a != b]
    assert [line.split('"')[1] for line in changed] == ["bytes", "sha256", "aggregate_sha256"]
    locked.git("apply", "--reverse", input=preview.raw)
    assert locked.snapshot() == before
