"""`audit --pre-commit` in plain git hooks, at each way of committing and pushing."""

import os
import shutil
import subprocess

import pytest

from guarded import ROW, lay_out, noted
from scenario import REGISTRY, Project, environment

MOVED = dict.fromkeys(("x", "y1", "y2"), ROW | {"estimate": 2})


def install(project, *hooks, line="exec parity-audit audit --pre-commit"):
    folder = project.root / project.git("rev-parse", "--git-path", "hooks").strip()
    for hook in hooks:
        project.write(folder / hook, f"#!/bin/sh\n{line}\n").chmod(0o755)
    return project


def commit(project, *options):
    return project.spawn("git", "commit", "--message=Change", *options)


def push(project, *refs):
    return project.spawn("git", "push", "origin", *refs)


def unhooked_commit(project, old, new):
    project.edit(old, new)
    assert commit(project, "--all", "--no-verify").code == 0


@pytest.fixture
def hooked(repository):
    return install(repository, "pre-commit", "pre-merge-commit")


@pytest.fixture
def published(repository, tmp_path):
    repository.git("init", "--quiet", "--bare", tmp_path / "remote")
    repository.git("remote", "add", "origin", tmp_path / "remote")
    repository.git("push", "--quiet", "origin", "main")
    return install(repository, "pre-push")


def test_half_of_a_change_is_refused_however_it_is_committed(hooked):
    hooked.results(py=MOVED, R=MOVED, Stata=MOVED)
    before = hooked.snapshot()
    assert commit(hooked, "results/m_py.json").code == 1
    hooked.git("add", "results/m_py.json")
    done = commit(hooked)
    assert (done.code, hooked.snapshot()) == (1, before)
    assert "`git add` results/m_R.json, results/m_Stata.json" in done.text
    assert hooked.spawn("parity-audit", "audit", "--pre-commit").code == 0
    assert commit(hooked, "--all").code == 0


def test_work_in_progress_does_not_block_another_commit(hooked):
    hooked.results(py=MOVED)
    hooked.results("stray", py=MOVED)
    hooked.write(REGISTRY, "not = [toml")
    hooked.write("notes.txt", "")
    hooked.git("add", "notes.txt")
    assert commit(hooked).code == 0


def test_results_and_a_registry_that_were_never_added(hooked):
    hooked.results("k", py={"x": 1}, R={"x": 1})
    hooked.write(REGISTRY, hooked.read() + "[modules.k]\nrel_est = 1e-6\n")
    done = commit(hooked, "--all")
    assert done.code == 1
    assert "`git add` results/k_R.json, results/k_py.json" in done.text
    hooked.git("rm", "--cached", REGISTRY)
    assert f"{REGISTRY}: is not staged" in commit(hooked).text


def test_the_lock_that_is_staged_is_the_one_checked(hooked):
    hooked.run("lock")
    hooked.commit()
    hooked.results(py=MOVED, R=MOVED, Stata=MOVED)
    hooked.run("lock")
    assert "has changed since it was locked" in commit(hooked, "results").text
    assert commit(hooked, "--all").code == 0


def test_locked_data_that_git_ignores_is_checked_on_disk(hooked):
    hooked.write(".gitignore", "data/")
    hooked.write("data/restricted.csv", "1")
    hooked.edit("[policy]", '[lock]\ninclude = ["data/*"]\n[policy]')
    hooked.run("lock")
    hooked.git("add", "--all")
    done = commit(hooked)
    assert (done.code, "no clone has it" in done.text) == (0, True)
    hooked.write("data/restricted.csv", "2")
    assert "restricted.csv has changed" in commit(hooked, "--allow-empty").text


@pytest.mark.posix
def test_locked_data_behind_an_ignored_link(hooked, tmp_path):
    hooked.write(tmp_path / "shared/restricted.csv", "1")
    (hooked.root / "data").symlink_to(tmp_path / "shared")
    hooked.edit("[policy]", '[lock]\ninclude = ["data/*"]\n[policy]')
    hooked.run("lock")
    hooked.git("add", "registry")
    assert "is locked and missing" in commit(hooked).text
    hooked.write(".gitignore", "/data")
    assert commit(hooked).code == 0


def test_a_hook_that_enters_a_subfolder_of_a_linked_worktree(project, tmp_path):
    lay_out(Project(project.root / "sub"))
    project.commit()
    install(project, "pre-commit", line="cd sub && exec parity-audit audit --pre-commit")
    project.git("worktree", "add", "--quiet", tmp_path / "linked")
    linked = Project(tmp_path / "linked" / "sub")
    linked.results(py=MOVED, R=MOVED, Stata=MOVED)
    assert commit(linked, "results/m_py.json").code == 1
    assert commit(linked, "--all").code == 0


def test_line_ends_that_git_converts(hooked):
    hooked.git("config", "core.autocrlf", "true")
    for name, data in hooked.snapshot().items():
        hooked.write(name, data.replace(b"\n", b"\r\n") + b"\r\n")
    hooked.run("lock")
    hooked.git("add", "--all")
    hooked.results(py=MOVED)
    assert commit(hooked).code == 0
    assert commit(hooked, "--all").code == 1


@pytest.mark.skipif(not shutil.which("git-lfs"), reason="Git LFS is not installed")
def test_results_in_git_lfs(hooked):
    hooked.git("lfs", "install", "--local")
    hooked.git("lfs", "track", "results/*")
    hooked.git("add", "--renormalize", ".")
    hooked.run("lock")
    hooked.commit()
    assert "git-lfs" in hooked.git("show", "HEAD:results/m_py.json")
    hooked.results(py=MOVED)
    assert commit(hooked, "--allow-empty").code == 0
    hooked.results(py=dict.fromkeys(MOVED, ROW) | {"x": ROW | {"se": None}})
    hooked.run("lock")
    assert "se of x no longer compared" in commit(hooked, "--all").text


def test_results_in_a_submodule_are_those_of_the_recorded_commit(project):
    inner = Project(lay_out(project).root / "results")
    inner.commit()
    project.git("init", "--quiet")
    project.git("submodule", "--quiet", "add", "./results", "results")
    project.commit()
    install(project, "pre-commit")
    project.results(py=MOVED)
    inner.commit()
    assert commit(project, "--allow-empty").code == 0
    assert "Over budget" in commit(project, "--all").text


def test_a_merge_brings_its_notes_along(hooked):
    hooked.git("switch", "--quiet", "--create", "side")
    unhooked_commit(hooked, "rel_se = 1e-5", f"rel_se = {noted('2e-5', '1e-5')}")
    unhooked_commit(hooked, noted("2e-5", "1e-5"), noted("4e-5", "2e-5"))
    hooked.git("switch", "--quiet", "main")
    hooked.git("merge", "--no-ff", "--no-commit", "side")
    hooked.edit("rel_est = 1e-6", "rel_est = 2e-6")
    assert "Loosened without a note (1)" in commit(hooked, "--all").text
    hooked.git("reset", "--quiet", "--hard")
    hooked.git("merge", "--no-ff", "--no-edit", "side")


def test_a_merge_of_a_branch_that_skipped_the_hook_is_refused(hooked):
    hooked.git("switch", "--quiet", "--create", "side")
    unhooked_commit(hooked, "rel_se = 1e-5", "rel_se = 5e-5")
    hooked.git("switch", "--quiet", "main")
    assert "raised from 1e-5" in hooked.spawn("git", "merge", "--no-ff", "--no-edit", "side").text


def test_every_pushed_branch_is_judged_whatever_is_checked_out(published):
    published.git("switch", "--quiet", "--create", "loose")
    unhooked_commit(published, "rel_se = 1e-5", "rel_se = 5e-5")
    published.git("switch", "--quiet", "main")
    unhooked_commit(published, "rel_se = 1e-5", "rel_se = 5e-6")
    published.results(py=MOVED)
    done = push(published, "main", "loose")
    assert (done.code, "raised from 1e-5 to 5e-5" in done.text) == (1, True)
    assert push(published, "loose:main").code == 1
    assert push(published, "main").code == 0


def test_pushes_with_nothing_to_judge_pass(published):
    published.results(py=MOVED)
    assert push(published, "main:copy").code == 0
    assert push(published, ":copy").code == 0
    empty = published.git("mktree", input=b"").strip()
    pages = published.git("commit-tree", "-m", "Pages", empty).strip()
    assert push(published, f"{pages}:refs/heads/pages").code == 0
    wiped = published.git("commit-tree", "-m", "Wipe", "-p", "main", empty).strip()
    assert "is deleted by the pushed commits" in push(published, f"{wiped}:main").text


def test_a_first_push_is_audited_too(published):
    published.git("update-ref", "-d", "refs/remotes/origin/main")
    published.results(py=MOVED)
    published.commit()
    published.git("branch", "broken")
    published.git("reset", "--quiet", "--hard", "HEAD~1")
    assert push(published, "broken").code == 1


def test_an_input_that_never_ends_does_not_hang_it(repository):
    reading, writing = os.pipe()
    command = ["git", "-c", "alias.audit=!parity-audit audit --pre-commit", "audit"]
    done = subprocess.run(command, stdin=reading, env=environment(), timeout=60, check=False)
    os.close(reading)
    os.close(writing)
    assert done.returncode == 0
