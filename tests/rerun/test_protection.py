"""A file that changes during a re-run is noticed, and neither of its versions is lost."""

import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from scenario import REGISTRY, environment
from scripted import SEEDED, harness, script, statuses, verify

both_ways = pytest.mark.parametrize("staged", [True, False], ids=["staging folder", "copy"])


def writing(project, name, text="changed"):
    """A line of a script that reaches the real project by its whole path."""
    return f"pathlib.Path({str(project.root / name)!r}).write_text({text!r})"


def kept_copy(text):
    return Path(re.search(r"version is kept as (.*)", text)[1].strip())


@both_ways
def test_another_sides_file_is_put_back(project, staged):
    harness(project, staged=staged)
    script(project, f"{SEEDED}; {writing(project, 'results/m_R.json')}")
    done = verify(project)
    assert statuses(done) == (1, "failed", "failed")
    assert "results/m_R.json changed during the run" in done.json["runs"][0]["message"]
    assert kept_copy(done.err).read_text() == "changed"


def test_a_deleted_result_comes_back_with_its_time(project):
    harness(project)
    file = project.root / "results/m_R.json"
    os.utime(file, (1e9, 1e9))
    script(project, f"{SEEDED}; os.remove('results/m_R.json')")
    assert "m_R.json was deleted during the run and was put back" in verify(project).err
    assert file.stat().st_mtime == 1e9


def test_a_change_that_keeps_size_and_time_is_seen(project):
    harness(project)
    changed = project.read("results/m_R.json").replace('"estimate": 2', '"estimate": 3')
    script(
        project,
        f"""
        {SEEDED}
        was = os.stat("results/m_R.json")
        {writing(project, "results/m_R.json", changed)}
        os.utime("results/m_R.json", ns=(was.st_atime_ns, was.st_mtime_ns))
        """,
    )
    assert verify(project).code == 1


def test_writing_the_same_bytes_again_is_no_change(project):
    harness(project)
    same = writing(project, "results/m_R.json", project.read("results/m_R.json"))
    script(project, f"{SEEDED}; {same}")
    assert verify(project).code == 0


@pytest.mark.parametrize("name", ["data.csv", REGISTRY])
def test_another_named_file_stays_as_it_was_saved(project, name):
    harness(project, claims='[lock]\ninclude = ["data.csv"]')
    project.write("data.csv", "x\n1\n")
    earlier = project.read(name)
    script(project, f"{SEEDED}; {writing(project, name)}")
    done = project.run("verify-repro", "--format", "json")
    assert statuses(done) == (1, "failed", "failed")
    assert project.read(name) == "changed"
    assert kept_copy(done.err).read_text() == earlier


def test_a_file_that_is_too_large_to_copy_is_still_watched(project, monkeypatch):
    monkeypatch.setattr("parity_audit._run.protection._ROOM_FOR_INPUTS", 0)
    harness(project, claims='[lock]\ninclude = ["data.csv"]')
    project.write("data.csv", "x\n1\n")
    script(project, f"{SEEDED}; {writing(project, 'data.csv')}")
    done = project.run("verify-repro")
    assert done.code == 1
    assert "data.csv changed during the run and was left so\n" in done.err


def test_a_result_that_cannot_be_put_back_keeps_its_earlier_version(project):
    harness(project)
    earlier = project.read("results/m_R.json")
    protect = "os.chmod('results/m_R.json', 0o444)"
    script(project, f"{SEEDED}; {writing(project, 'results/m_R.json')}; {protect}")
    done = project.run("verify-repro")
    assert (done.code, project.read("results/m_R.json")) == (1, "changed")
    assert kept_copy(done.err).read_text() == earlier


def test_only_the_run_that_changed_a_file_fails(project):
    harness(project, modules="abc")
    script(project, f"{SEEDED}\nif sys.argv[1] == 'b': {writing(project, 'results/c_py.json')}")
    assert statuses(verify(project)) == (1, "failed", "verified", "failed", "verified")


def test_a_change_is_not_taken_for_the_original_by_a_script_that_starts_later(project, tmp_path):
    """While a runs on with c's file changed, b ends and c starts."""
    harness(project, modules="abc")
    script(
        project,
        f"""
        {SEEDED}
        flags = pathlib.Path({str(tmp_path)!r})
        if sys.argv[1] == "a":
            {writing(project, "results/c_py.json")}
        (flags / sys.argv[1]).touch()
        while not (flags / dict(a="c", b="a", c="c")[sys.argv[1]]).exists():
            time.sleep(0.01)
        """,
    )
    done = verify(project, "--jobs", 2, "--timeout", 60)
    a, _, c = done.json["runs"]
    assert (a["status"], c["status"]) == ("failed", "verified")
    assert "--jobs 1" in a["message"]


@pytest.mark.posix
@both_ways
def test_an_interrupt_says_where_an_edit_went(project, tmp_path, staged):
    harness(project, staged=staged)
    started = tmp_path / "started"
    script(project, f"pathlib.Path({str(started)!r}).touch(); time.sleep(100)")
    tool = subprocess.Popen(
        [sys.executable, "-m", "parity_audit", "verify-repro"],
        env=environment(),
        stderr=subprocess.PIPE,
        text=True,
    )
    while not started.exists():
        assert tool.poll() is None
        time.sleep(0.02)
    project.write("results/m_py.json", "my edit")
    tool.send_signal(signal.SIGTERM)
    said = tool.communicate(timeout=60)[1]
    assert tool.returncode == 130
    assert kept_copy(said).read_text() == "my edit"
