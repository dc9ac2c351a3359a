"""The index and a commit, seen under the paths of the working tree."""

import gc
import random
import shutil

import pytest

from parity_audit._core.errors import ParityAuditError
from parity_audit._core.view import WORKING_TREE
from parity_audit._evidence.git import Repository
from parity_audit._evidence.git_view import GitView


def views(project):
    repository = Repository(project.root)
    return GitView(repository, "HEAD"), GitView(repository)


def test_each_view_has_its_own_version_and_leaves_nothing_behind(project):
    file = project.write("dir/a é.csv", "committed")
    same = project.write("same.csv", "same")
    project.commit()
    project.write(file, "staged")
    project.git("add", "--all")
    project.write(file, "on disk")
    before = project.snapshot()
    commit, index = views(project)
    contents = [view.read(file) for view in (commit, index, WORKING_TREE)]
    assert contents == [b"committed", b"staged", b"on disk"]
    assert commit.file(same) == index.file(same) == same
    copy = index.file(file)
    assert (copy.name, project.snapshot()) == (file.name, before)
    del commit, index
    gc.collect()
    assert not copy.exists()


@pytest.mark.parametrize("flag", ["--assume-unchanged", "--skip-worktree"])
def test_a_file_that_git_does_not_look_at_is_not_trusted(project, flag):
    file = project.write("a.csv", "committed")
    project.commit()
    project.git("update-index", flag, "a.csv")
    project.write(file, "edited")
    assert [view.read(file) for view in views(project)] == [b"committed"] * 2


def test_untracked_and_merely_announced_files_are_absent(project):
    project.commit()
    files = project.write("new.csv", "1"), project.write("announced.csv", "1")
    project.git("add", "--intent-to-add", "announced.csv")
    for view in views(project):
        for file in files:
            assert not view.exists(file)
            with pytest.raises(ParityAuditError, match=file.name):
                view.read(file)


@pytest.mark.posix
def test_links_lead_to_the_same_view_or_out_of_the_repository(project, tmp_path):
    project.write("real/a.csv", "committed")
    (tmp_path / "outside.csv").write_text("outside")
    targets = {"folder": "real", "file.txt": "folder/a.csv", "out": "../outside.csv"}
    for name, target in (targets | {"loop": "loop", "broken": "nowhere"}).items():
        (project.root / name).symlink_to(target)
    project.commit()
    (tmp_path / "alias").symlink_to(project.root)
    assert views(project)[0].file(project.root / "file.txt").name == "file.txt"
    project.write("real/a.csv", "edited")
    for view in views(project):
        for path in ("folder/a.csv", "file.txt", "../alias/real/a.csv"):
            assert view.read(project.root / path) == b"committed"
        assert view.read(project.root / "out") == b"outside"
        for name in ("loop", "broken"):
            assert view.exists(project.root / name)
            assert not view.is_file(project.root / name)


@pytest.mark.posix
def test_a_filtered_file_is_seen_as_a_checkout_writes_it(project):
    project.commit()
    for direction in ("clean", "smudge"):
        project.git("config", f"filter.secret.{direction}", "tr a-mn-z n-za-m")
    project.write(".gitattributes", "*.csv filter=secret")
    file = project.write("a.csv", "estimate")
    project.commit()
    file.unlink()
    assert project.git("show", "HEAD:a.csv") == "rfgvzngr"
    assert [view.read(file) for view in views(project)] == [b"estimate"] * 2


def test_patterns_match_as_they_do_on_disk(project):
    generator = random.Random(1)
    names = ["a", "b.csv", "ab.R", ".hidden", "x[1]"]
    for _ in range(40):
        folders = generator.choices(["d", "e", ".git-like"], k=generator.randrange(3))
        project.write("/".join([*folders, generator.choice(names)]), "")
    project.commit()
    commit, _ = views(project)
    parts = [*names, "d", "e", "*", "**", "*.csv", "a*", "?", "[ab]*", "x[[]1]", ".h*", "d/.."]
    patterns = ["/".join(generator.choices(parts, k=generator.randint(1, 3))) for _ in range(400)]
    patterns += ["d/**", "**/", f"{project.root.as_posix()}/d/*"]

    def files(view):
        found = [view.glob(project.root, pattern) for pattern in patterns]
        named = [{name for name in each if not name.endswith("/")} for each in found]
        return [{name for name in each if view.is_file(project.root / name)} for each in named]

    expected = files(WORKING_TREE)
    shutil.rmtree(project.root / "e")
    assert sum(map(bool, expected)) > 50
    assert files(commit) == expected
