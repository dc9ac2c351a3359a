"""Windows and macOS, simulated where the tests run on another system."""

import ntpath
import os
import shlex
import subprocess
import sys
import time
import types
from pathlib import Path

import psutil
import pytest
from hypothesis import given
from hypothesis import strategies as st

from parity_audit._core import system
from parity_audit._run.project_copy import ProjectCopy

words = st.lists(st.text(alphabet="ab \\\"'$&*.", max_size=6), min_size=1, max_size=4)


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(system, "WINDOWS", True)


@pytest.mark.parametrize("on_windows", [False, True])
@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        (r"python scripts\estimate.py", ["python", r"scripts\estimate.py"]),
        (r"..\..\bin\R _x\{module}.R", [r"..\..\bin\R", r"_x\{module}.R"]),
        (r'"C:\Program Files\R.exe" a#b', [r"C:\Program Files\R.exe", "a#b"]),
        (r"python 'my files\a.py'", ["python", r"my files\a.py"]),
    ],
)
def test_a_typed_command_keeps_its_backslashes(monkeypatch, on_windows, typed, expected):
    monkeypatch.setattr(system, "WINDOWS", on_windows)
    assert system.split_command(typed) == expected


def test_a_backslash_still_escapes_in_a_posix_shell(monkeypatch):
    monkeypatch.setattr(system, "WINDOWS", False)
    assert system.split_command(r'python my\ fit.py "\"x\""') == ["python", "my fit.py", '"x"']


def test_windows_has_shares_and_apostrophes(windows):
    assert system.split_command(r"\\lab\O'Brien\fit.bat out\ x") == [
        r"\\lab\O'Brien\fit.bat",
        "out\\",
        "x",
    ]


@pytest.mark.posix
@given(words)
def test_a_suggested_command_splits_into_its_words_again(command):
    typed = system.join_command(command)
    assert system.split_command(typed) == shlex.split(typed) == command


@given(words)
def test_windows_words_are_quoted_as_python_quotes_them(command):
    """With a space in each word, since Python leaves the others bare."""
    command = [f" {word}" for word in command]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(system, "WINDOWS", True)
        assert system.join_command(command) == subprocess.list2cmdline(command)


def test_a_suggested_command_suits_cmd(project, windows):
    project.registry("[modules.m]\nrel_est = 0.01")
    project.results(py={"x": 1}, R={"x": 1})
    (project.root / "registry").rename(project.root / "R&D")
    done = project.run("baseline", "--registry", "R&D/tolerances.toml")
    assert f'--registry "{Path("R&D/tolerances.toml")}"' in done.out


@pytest.mark.parametrize(
    ("program", "found"),
    [
        ("stata", "bin/stata.bat"),
        ("stata.bat", "bin/stata.bat"),
        ("python3.12", "bin/python3.12.exe"),
        (r"tools\fit", "tools/fit.cmd"),
        ("here", "here.bat"),
        ("notes.txt", None),
        ("fit", None),
    ],
)
def test_programs_are_found_through_pathext(project, windows, monkeypatch, program, found):
    monkeypatch.setenv("PATHEXT", ".EXE;.BAT;.CMD")
    for name in ("stata", "stata.bat", "python3.12.exe", "notes.txt"):
        project.write(f"bin/{name}", "").chmod(0o755)
    for name in ("tools/fit.cmd", "here.bat"):
        project.write(name, "").chmod(0o755)
    expected = str(project.root / found) if found else None
    assert system.find_program(program, project.root, str(project.root / "bin")) == expected


def test_paths_have_forward_slashes_and_may_be_on_another_drive(monkeypatch):
    fake = types.SimpleNamespace(path=ntpath, sep="\\", fspath=os.fspath)
    monkeypatch.setattr(system, "os", fake)
    assert system.path_from(r"C:\work", r"c:\Work\results\m.csv") == "results/m.csv"
    assert system.path_from(r"C:\work", r"D:\data\m.csv") == "D:/data/m.csv"


def copy_of(project, tmp_path, *outputs):
    ProjectCopy(project.root, tmp_path / "copy", outputs, tmp_path / "scratch").make()
    return tmp_path / "copy"


def files_in(folder):
    return {file.relative_to(folder).as_posix() for file in folder.rglob("*") if file.is_file()}


def test_an_output_is_left_out_on_a_disk_that_ignores_case(project, tmp_path, monkeypatch):
    project.write("Results/Cafe\u0301_R.csv", "old")
    project.write("Results/other.csv", "kept")

    def exists_in_any_case(path):
        names = (system.folded(str(each)) for each in project.root.rglob("*"))
        return system.folded(str(path)) in names

    monkeypatch.setattr(os.path, "lexists", exists_in_any_case)
    copy = copy_of(project, tmp_path, "results/caf\u00e9_r.csv")
    assert files_in(copy) == {"Results/other.csv"}


def test_a_name_in_another_case_is_another_file_elsewhere(project, tmp_path):
    project.write("DATA.csv", "input")
    if (project.root / "data.csv").exists():
        pytest.skip("this disk ignores case")
    assert files_in(copy_of(project, tmp_path, "data.csv")) == {"DATA.csv"}


@pytest.mark.posix
def test_links_need_no_privilege(project, tmp_path, windows, monkeypatch):
    project.write(".venv/pyvenv.cfg", "home")
    project.write("raw/data.csv", "data")
    (project.root / "a_folder").symlink_to("raw")
    (project.root / "a_file").symlink_to("raw/data.csv")

    def refuse(*_, **__):
        raise OSError("A required privilege is not held by the client")

    def junction(target, link):
        assert Path(target).is_dir()
        os.symlink(target, link)  # noqa: PTH211

    monkeypatch.setattr(Path, "symlink_to", refuse)
    monkeypatch.setitem(sys.modules, "_winapi", types.SimpleNamespace(CreateJunction=junction))
    copy = copy_of(project, tmp_path)
    assert (copy / ".venv").resolve() == project.root / ".venv"
    assert (copy / "a_folder").resolve() == copy / "raw"
    assert (copy / "a_file").read_text() == "data"


def test_removing_a_copy_leaves_the_linked_environment(project, tmp_path):
    file = project.write(".venv/pyvenv.cfg", "home")
    copy = copy_of(project, tmp_path)
    assert system.is_link(copy / ".venv")
    system.remove_tree(copy)
    assert (copy.exists(), file.read_text()) == (False, "home")


@pytest.mark.parametrize(("seconds_ago", "ends"), [(3600, True), (-3600, False)])
def test_windows_finds_orphans_by_their_parent_and_age(windows, monkeypatch, seconds_ago, ends):
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as child:
        monkeypatch.setattr(psutil, "process_iter", lambda: [psutil.Process(child.pid)])
        system.kill_leftovers(os.getpid(), started=time.time() - seconds_ago)
        child.communicate(b"\n")
    assert (child.returncode != 0) == ends


@pytest.mark.parametrize(
    ("encoding", "expected"),
    [("cp1252", r"sqrt(n - k) × \u03b2"), ("ascii", r"sqrt(n - k) x \u03b2"), ("utf-8", None)],
)
def test_a_narrow_encoding_spells_out_the_signs_that_it_lacks(project, encoding, expected):
    text = "√(n − k) × β"
    code = f"from parity_audit._core import system; system.prepare_output(); print({text!a})"
    done = project.spawn(sys.executable, "-c", code, env={"PYTHONIOENCODING": encoding})
    assert done.raw.decode(encoding).strip() == (expected or text)
