"""The audit as a person sees it."""

import os
import subprocess
import sys

import pytest

from scenario import environment


@pytest.fixture
def crowded(project):
    """Forty loose modules with a stray row each, and one that fails."""
    tables = [f"[modules.m{i:02}]\nrel_est = 1e-5" for i in range(40)]
    project.registry("\n".join([*tables, "[modules.bad]\nrel_est = 1e-6"]))
    for i in range(40):
        project.results(f"m{i:02}", py={"x": 1, "stray": 2}, R={"x": 1})
    project.results("bad", py={"x": 1.01, "y": 2.7, "z": 1}, R={"x": 1, "y": 2, "z": 1})
    return project


def test_failures_come_first_and_the_next_command_last(crowded):
    lines = crowded.run("audit").out.splitlines()
    assert lines[:4] == [
        "Error: Over budget (1)",
        "  bad rel_est: gap 0.35 against a budget of 1e-6, in 2 of 3 cells",
        "    worst  y, side R",
        "           ours 2.7, theirs 2",
    ]
    line = crowded.read().splitlines().index("rel_est = 1e-6") + 1
    assert f"    open   registry/tolerances.toml:{line}" in lines
    assert lines[-1] == "Next: parity-audit explain bad"
    assert max(map(len, lines)) <= 80
    assert len(lines) < 40


def test_all_lists_every_budget_and_warning(crowded):
    out = crowded.run("audit", "--all").out.partition("Not compared in")[0]
    assert all(out.count(f"m{i:02}") == 3 for i in range(40))


def test_the_next_command_keeps_the_registry_option(crowded):
    done = crowded.run("audit", "m01", "--registry", "registry/tolerances.toml")
    assert done.out.endswith("tighten --dry-run --registry registry/tolerances.toml\n")


def test_grade_c_is_always_listed(project):
    project.registry('[modules.m]\nrel_est = { value = 1e-6, grade = "C" }')
    project.results(py={"x": 1}, R={"x": 1})
    assert "grade C, not yet justified (1)" in project.run("audit").out


def on_a_terminal(*arguments, **env):
    pty = pytest.importorskip("pty")
    ours, theirs = pty.openpty()
    env = {k: v for k, v in environment().items() if k != "NO_COLOR"} | {"TERM": "xterm"} | env
    chunks = []
    with subprocess.Popen(["parity-audit", *arguments], stdout=theirs, stderr=theirs, env=env):
        os.close(theirs)
        with open(ours, "rb", buffering=0) as screen, pytest.raises(OSError, match="output"):  # noqa: PTH123
            while True:
                chunks.append(screen.read(4096) or os.read(ours, 1))
    return b"".join(chunks).decode()


@pytest.mark.skipif(sys.platform != "linux", reason="reads a Linux pseudo-terminal to its end")
def test_colour_needs_a_terminal_and_names_stay_text(project):
    name = "[bold]\x1b[2Jx"
    project.registry("[modules.m]\nrel_est = 1e-6\nrel_se = 1e-5")
    project.results(py={name: (1, 1)}, R={name: (2, 1)})
    coloured = on_a_terminal("audit")
    assert "\x1b[1;31m" in coloured
    assert "[bold]\\x1b[2Jx" in coloured
    assert "\x1b[32m+rel_se = 1e-6" in on_a_terminal("tighten", "--dry-run")
    assert "\x1b" not in on_a_terminal("audit", NO_COLOR="1")
    assert "\x1b" not in project.spawn("parity-audit", "audit").text


def test_an_audit_of_native_json_loads_no_heavy_library(crowded):
    crowded.run("lock")
    done = crowded.spawn(sys.executable, "-X", "importtime", "-m", "parity_audit", "audit")
    imported = {line.rpartition("|")[2].strip() for line in done.err.splitlines()}
    assert "typer" in imported
    assert not imported & {"pandas", "pyarrow", "yaml", "rich.console"}
