"""What `audit --output` may overwrite or remove, and where a patch applies."""

import os

import pytest

from guarded import lay_out
from parity_audit._cli.audit_output import AuditFormat
from scenario import REGISTRY, Project

SECTIONS = """
[pipeline]
run = ["python", "estimate.py"]
outputs = ["out/*.csv", "not_yet.csv"]
[tests]
paths = ["tests"]
[lock]
include = ["data"]
"""
FILES = ["out/a.csv", "estimate.py", "fit_m.R", "tests/test_a.py", "data/a.md", "once_locked.md"]
RECORDING = "registry/recordings/linux.json"


@pytest.mark.posix
def test_no_file_that_the_registry_names_or_locks_is_overwritten(project):
    lay_out(project).edit("[sides.R]", '[sides.R]\nrun = ["Rscript", "fit_{module}.R"]')
    project.write(REGISTRY, project.read() + SECTIONS.replace('"data"', '"data", "once*"'))
    for name in (*FILES, RECORDING):
        project.write(name, "mine")
    project.run("lock")
    project.edit(', "once*"', "")
    os.link("out/a.csv", "hard.csv")
    (project.root / "soft.csv").symlink_to("not_yet.csv")
    before = project.snapshot()
    for name in (*before, "not_yet.csv", "soft.csv", "results/other_Stata.json"):
        done = project.run("audit", "--output", name)
        assert (done.code, "names or locks" in done.text) == (2, True), name
    assert project.snapshot() == before
    (project.root / RECORDING).unlink()
    assert "Wrote tests/audit.html" in project.run("audit", "--output", "tests/audit.html").text


@pytest.mark.parametrize("form", AuditFormat)
def test_an_audit_that_gives_no_verdict_removes_its_last_report(project, form):
    command = "audit", "--format", form, "--output", "report"
    assert lay_out(project).run(*command).code == 0
    project.edit("gate", "bogus")
    assert project.run(*command, "--check").code == 2
    assert "report" in project.snapshot()
    done = project.run(*command)
    assert (done.code, "removed report" in done.text) == (2, True)
    assert "report" not in project.snapshot()


@pytest.mark.parametrize("mistake", [["unknown_module"], ["--against", "HEAD"]])
def test_whatever_stops_it(project, mistake):
    lay_out(project).run("audit", "--output", "junit.xml")
    assert project.run("audit", "--output", "junit.xml", *mistake).code == 2
    assert "junit.xml" not in project.snapshot()


def test_a_broken_registry_costs_no_other_file(project):
    lay_out(project).edit("gate", "bogus")
    before = project.snapshot()
    for name in before:
        assert project.run("audit", "--output", name).code == 2
    assert project.snapshot() == before


@pytest.mark.parametrize("inside", [".", "sub é"])
def test_a_patch_applies_or_fails_but_never_does_nothing(project, monkeypatch, inside):
    inner = lay_out(Project(project.root / inside))
    project.commit()
    before = inner.read()
    monkeypatch.chdir(inner.root / "results")
    patch = inner.run("tighten", "--dry-run").raw
    assert inner.spawn("git", "apply", input=patch, cwd=inner.root / "results").code == 1
    project.git("apply", input=patch)
    assert inner.read() != before
    project.git("checkout", ".")
    monkeypatch.chdir(inner.root)
    inner.git("apply", input=inner.run("tighten", "--dry-run").raw)
    assert inner.read() != before
