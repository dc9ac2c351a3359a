"""Scripts leave the user's files alone, and nothing that they start outlives the run."""

import json
import signal
import subprocess
import sys
import time
from pathlib import Path

import openpyxl
import psutil
import pytest

from parity_audit._run.project_copy import ProjectCopy
from scenario import environment
from scripted import SEEDED, harness, script, statuses, verify


def wait_for(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture
def child_pid(project, tmp_path):
    """The script hangs, with a child in a session of its own whose pid goes to this file."""
    file = tmp_path / "pid"
    harness(project)
    script(
        project,
        f"""
        child = subprocess.Popen(
            [sys.executable, "-c", "import time; time.sleep(100)"], start_new_session=True
        )
        pathlib.Path({str(file)!r}).write_text(str(child.pid))
        time.sleep(100)
        """,
    )
    return file


def test_a_timeout_ends_the_whole_tree(project, child_pid):
    assert statuses(verify(project, "--timeout", 2)) == (1, "failed", "timeout")
    wait_for(lambda: has_ended(int(child_pid.read_text())))


@pytest.mark.posix
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_ends_the_whole_tree_and_cleans_up(project, child_pid, scratch, number):
    before = project.snapshot()
    tool = subprocess.Popen(
        ["parity-audit", "verify-repro"],
        env=environment(),
        stderr=subprocess.PIPE,
        # A test run that was started in the background ignores Ctrl-C, and passes that on.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    wait_for(lambda: child_pid.exists() and child_pid.read_text())
    tool.send_signal(number)
    assert b"Traceback" not in tool.communicate(timeout=30)[1]
    assert (tool.returncode, project.snapshot(), list(scratch.iterdir())) == (130, before, [])
    wait_for(lambda: has_ended(int(child_pid.read_text())))


def test_jobs_run_side_by_side(project, tmp_path):
    harness(project, modules="ab")
    meeting = tmp_path / "meeting"
    meeting.mkdir()
    script(
        project,
        f"""
        meeting = pathlib.Path({str(meeting)!r})
        (meeting / sys.argv[1]).touch()
        while len(list(meeting.iterdir())) < 2:
            time.sleep(0.01)
        {SEEDED}
        """,
    )
    assert verify(project, "--jobs", 2, "--timeout", 30).code == 0


def test_git_variables_are_dropped(project, monkeypatch):
    harness(project, f"assert 'GIT_INDEX_FILE' not in os.environ; {SEEDED}")
    monkeypatch.setenv("GIT_INDEX_FILE", "elsewhere")
    assert verify(project).code == 0


def test_arguments_meet_no_shell(project):
    harness(project, f"assert sys.argv[2:] in ([], ['$(touch x); *']); {SEEDED}")
    project.edit('"{module}"]', '"{module}", "$(touch x); *"]')
    assert verify(project).code == 0


def test_a_copy_takes_the_scripts_other_writes(project):
    harness(project, staged=False)
    project.write("data.csv", "kept")
    script(project, f"os.remove('data.csv'); open('plot.pdf', 'w'); {SEEDED}")
    assert verify(project).code == 0


@pytest.mark.posix
def test_a_linked_results_folder_is_not_written_through(project, tmp_path):
    harness(project, staged=False)
    real = (project.root / "results").rename(tmp_path / "elsewhere")
    (project.root / "results").symlink_to(real)
    committed = (real / "m_py.json").read_bytes()
    script(project, "save(x=5, y=2)")
    assert statuses(verify(project)) == (1, "failed", "drift")
    assert (real / "m_py.json").read_bytes() == committed


def test_a_script_that_ignores_the_staging_folder_is_undone(project):
    harness(project)
    script(project, "del os.environ['OUT']; save(x=5, y=2)")
    (run,) = verify(project).json["runs"]
    assert run["status"] == "failed"
    assert "was put back" in run["message"]
    assert any('"estimate": 5' in file.read_text() for file in Path(run["kept"]).rglob("*.json"))


@pytest.mark.posix
def test_a_link_to_the_old_output_is_not_fresh(project):
    harness(project)
    script(
        project,
        "os.symlink(os.path.abspath('results/m_py.json'), os.environ['OUT'] + '/m_py.json')",
    )
    assert statuses(verify(project)) == (1, "failed", "failed")


def test_no_script_starts_while_its_old_output_is_in_the_copy(project, monkeypatch, tmp_path):
    """Whatever the reason may be that the copy took it along."""
    harness(project, staged=False)
    started = tmp_path / "started"
    script(project, f"pathlib.Path({str(started)!r}).touch()")
    monkeypatch.setattr(ProjectCopy, "_listed_name", lambda self, path: Path("elsewhere"))
    done = verify(project)
    assert statuses(done) == (1, "failed", "failed")
    assert "results/m_py.json could not be kept out" in done.json["runs"][0]["message"]
    assert not started.exists()


@pytest.mark.parametrize("folder", ["./results", "results/../results", "results//", r"results\\."])
def test_the_old_output_is_left_out_however_its_path_is_spelt(project, folder):
    harness(project, f"assert not os.path.exists('results/m_py.json'); {SEEDED}", staged=False)
    project.edit('"results/{module}_py', f'"{folder}/{{module}}_py')
    assert statuses(verify(project)) == (0, "verified", "verified")


@pytest.mark.posix
def test_the_old_output_is_left_out_under_its_other_name_too(project):
    harness(project, f"assert not os.path.exists('results/m_py.json'); {SEEDED}", staged=False)
    (project.root / "latest").symlink_to("results")
    project.edit('"results/{module}_py', '"latest/{module}_py')
    assert statuses(verify(project)) == (0, "verified", "verified")


def test_a_copy_with_read_only_files_is_removed(project, scratch):
    harness(project, staged=False)
    project.write("data/raw.csv", "x").chmod(0o444)
    script(project, f"os.chmod('data', 0o555); {SEEDED}")
    assert (verify(project).code, list(scratch.iterdir())) == (0, [])


def test_a_scratch_folder_inside_the_project_is_not_copied(project, monkeypatch):
    (project.root / "tmp").mkdir()
    harness(project, f"assert not os.listdir('tmp'); {SEEDED}", staged=False)
    monkeypatch.setattr("tempfile.tempdir", str(project.root / "tmp"))
    assert verify(project).code == 0


@pytest.mark.parametrize("variable", ["", 'results_env = "OUT"'], ids=["copy", "staging folder"])
@pytest.mark.parametrize(("dry", "status"), [(2, "verified"), (3, "drift")])
def test_modules_that_share_a_file_each_read_their_part(project, variable, dry, status):
    def save(name, dry):
        book = openpyxl.Workbook()
        for module, level in (("wet", 1.5), ("dry", dry)):
            sheet = book.create_sheet(module)
            sheet.append(["term", "estimate"])
            sheet.append(["level", level])
        book.save(project.write(name, ""))

    save("results/ours.xlsx", 2)
    save("results/theirs.xlsx", 2)
    save("next.xlsx", dry)
    folder = "os.environ.get('OUT', 'results')"
    script(project, f"import shutil; shutil.copy('next.xlsx', {folder} + '/ours.xlsx')")
    sides = f"""
        root = ".."
        [sides.py]
        subject = true
        results = "results/ours.xlsx"
        sheet = "{{module}}"
        run = {json.dumps([sys.executable, "fit.py"])}
        {variable}
        [sides.R]
        results = "results/theirs.xlsx"
        sheet = "{{module}}"
    """
    project.registry("[modules.wet]\n[modules.dry]", sides)
    assert statuses(verify(project))[2:] == ("verified", status)
    assert project.run("baseline").code == 0
    assert statuses(verify(project, "--baseline"))[2:] == ("verified", status)
