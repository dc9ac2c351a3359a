"""Whatever goes wrong during a write, the old file or the new one survives whole."""

import signal
import sys
import textwrap

import pytest

from scenario import REGISTRY

COMMANDS = {
    "tighten": (["tighten"], REGISTRY),
    "lock": (["lock"], "registry/fixtures.lock.json"),
    "baseline": (["baseline", "--force"], "quality_reports/baseline.json"),
}


@pytest.fixture(params=COMMANDS)
def write(request, project):
    """A command that is about to replace a file, and that file."""
    project.registry("[modules.m]\nrel_est = 0.02")
    project.results(py={"x": 1}, R={"x": 1})
    arguments, file = COMMANDS[request.param]
    if request.param != "tighten":
        assert project.run(*arguments).code == 0
        project.results(py={"x": 2}, R={"x": 2})
    return arguments, file


def run_after(project, preparation, arguments):
    code = f"{textwrap.dedent(preparation)}\nfrom parity_audit.__main__ import main\nmain()"
    return project.spawn(sys.executable, "-B", "-c", code, *arguments)


def visible(project):
    return {name: data for name, data in project.snapshot().items() if "/." not in name}


@pytest.mark.posix
def test_a_kill_at_any_step(project, write):
    arguments, file = write
    before, seen = visible(project), []
    for step in range(1, 20):
        preparation = f"""
            import itertools, os, signal, sys
            steps = itertools.count(1)
            def kill(event, _):
                if event in ("os.chmod", "os.rename", "os.remove") and next(steps) == {step}:
                    os.kill(os.getpid(), signal.SIGKILL)
            sys.addaudithook(kill)
        """
        done = run_after(project, preparation, arguments)
        seen.append(project.read(file))
        if done.code != -signal.SIGKILL:
            break
        for name, data in before.items():
            project.write(name, data)

    def undated(text):
        return [line for line in text.splitlines() if "date" not in line and "created" not in line]

    assert done.code == 0
    assert seen[0] == before[file].decode() != seen[-1]
    assert all(text == seen[0] or undated(text) == undated(seen[-1]) for text in seen)
    assert project.snapshot() == visible(project), "a later run removes what a killed one left"


@pytest.mark.posix
def test_a_full_disk(project, write):
    before = project.snapshot()
    preparation = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (50, 50))"
    done = run_after(project, preparation, write[0])
    assert (done.code, project.snapshot()) == (2, before)
    assert "left as it is" in done.err


def test_a_read_only_target(project, write):
    arguments, file = write
    (project.root / file).chmod(0o444)
    before = project.snapshot()
    done = project.run(*arguments)
    assert (done.code, project.snapshot()) == (2, before)
    assert "read-only" in done.err


def test_an_edit_between_read_and_write_is_kept(project, write):
    arguments, file = write
    before = project.snapshot()
    preparation = f"""
        import os, pathlib
        sync = os.fsync
        os.fsync = lambda file: (sync(file), pathlib.Path({file!r}).write_text("an edit"))
    """
    done = run_after(project, preparation, arguments)
    assert (done.code, project.snapshot()) == (2, before | {file: b"an edit"})
    assert "changed while this command was running" in done.err
