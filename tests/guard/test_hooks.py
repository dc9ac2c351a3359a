"""The published hooks, under the real pre-commit and the real git."""

import pytest
import yaml

from guarded import OTHER, lay_out
from scenario import REPOSITORY, Project


def install(project, hook_id):
    """Only the language differs from what is published, so that no test installs packages."""
    hooks = yaml.safe_load((REPOSITORY / ".pre-commit-hooks.yaml").read_text())
    (hook,) = (each | {"language": "system"} for each in hooks if each["id"] == hook_id)
    config = {"repos": [{"repo": "local", "hooks": [hook]}]}
    project.write(".pre-commit-config.yaml", yaml.safe_dump(config))
    lay_out(project).run("lock")
    project.git("init", "--quiet")
    assert project.spawn("pre-commit", "install").code == 0
    project.git("add", "--all")


@pytest.fixture(autouse=True)
def _own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))


@pytest.fixture
def hooked(project):
    install(project, "parity-audit")
    assert "Passed" in commit(project).text
    return project


def commit(project, *options):
    return project.spawn("git", "commit", "--message=Change", *options)


def assert_blocked(project, words):
    done = commit(project, "--all")
    assert done.code == 1
    assert words in done.text
    project.git("reset", "--quiet", "--hard")


def test_edited_and_deleted_results_are_blocked(hooked):
    hooked.edit('"p": 0.5', '"p": 0.5000001', "results/m_R.json")
    assert_blocked(hooked, "results/m_R.json has changed")
    hooked.git("rm", "results/m_Stata.json")
    assert_blocked(hooked, "results/m_Stata.json is locked and missing")
    hooked.git("rm", "--cached", "results/m_R.json")
    assert_blocked(hooked, "You may still need to `git add` results/m_R.json")


def test_a_loosening_is_blocked(hooked):
    hooked.edit(OTHER, "")
    assert_blocked(hooked, "module other removed")


def test_a_clean_commit_and_a_tightening_pass(hooked):
    hooked.write("notes.txt", "")
    hooked.git("add", "notes.txt")
    assert commit(hooked).code == 0
    assert "Tightened" in hooked.run("tighten").out
    assert commit(hooked, "--all").code == 0


def test_what_is_staged_is_judged_not_what_is_on_disk(hooked):
    hooked.edit("rel_se = 1e-5", "rel_se = 5e-5")
    hooked.git("add", "--all")
    hooked.edit("rel_se = 5e-5", "rel_se = 1e-5")
    assert commit(hooked).code == 1


def test_a_linked_worktree_is_held_to_its_own_head(hooked, tmp_path):
    hooked.git("worktree", "add", "--quiet", tmp_path / "linked")
    linked = Project(tmp_path / "linked")
    linked.edit("rel_se = 1e-5", "rel_se = 2e-6")
    assert commit(linked, "--all").code == 0
    linked.edit("rel_se = 2e-6", "rel_se = 5e-6")
    assert_blocked(linked, "raised from 2e-6 to 5e-6")


def test_a_range_of_commits_is_checked_from_its_base(hooked):
    hooked.edit("rel_se = 1e-5", "rel_se = 5e-5")
    assert commit(hooked, "--all", "--no-verify").code == 0
    assert hooked.spawn("pre-commit", "run", "--all-files").code == 0
    assert hooked.spawn("pre-commit", "run", "--from-ref=HEAD~1", "--to-ref=HEAD").code == 1


def test_the_pushed_branch_is_judged_not_the_one_checked_out(hooked, tmp_path):
    hooked.git("init", "--quiet", "--bare", tmp_path / "remote")
    hooked.git("remote", "add", "origin", tmp_path / "remote")
    assert hooked.spawn("pre-commit", "install", "--hook-type=pre-push").code == 0
    hooked.git("switch", "--quiet", "--create", "loose")
    hooked.edit("rel_se = 1e-5", "rel_se = 5e-5")
    assert commit(hooked, "--all", "--no-verify").code == 0
    hooked.git("switch", "--quiet", "--create", "first", "HEAD~1")
    hooked.results(py={"x": 9})
    assert hooked.spawn("git", "push", "origin", "first").code == 0
    assert "raised from 1e-5 to 5e-5" in hooked.spawn("git", "push", "origin", "loose").text


def test_the_tighten_hook_rewrites_as_a_formatter_does(project):
    install(project, "parity-audit-tighten")
    assert "files were modified by this hook" in commit(project).text
    assert "rel_se = 1e-5" not in project.read()
    assert commit(project, "--all").code == 0
