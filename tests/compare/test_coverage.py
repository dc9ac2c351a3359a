"""What `compare` says about the numbers and files that it did not compare."""

import pytest

TABLE = "term,estimate,se\nx,0.512345678912,0.101234567891\ntime,1.512345678912,0.201234567891\n"
PRINTED = "| term | estimate | se |\n|---|---|---|\n| x | 0.51 | 0.10 |\n"


@pytest.fixture
def folders(project):
    for folder in "ab":
        project.write(f"{folder}/fit.csv", TABLE)
    return project


def compare(project, *arguments):
    return project.run("compare", "a", "b", "--format", "json", *arguments)


def test_the_terminal_gives_the_counts_and_all_gives_the_places(project):
    project.write("ours.csv", TABLE)
    project.write("ref.csv", TABLE + "z,1.25,\n")
    arguments = "compare", "ours.csv", "ref.csv", "--allow-missing"
    counts = "Numbers: 8 compared, 0 ignored, 0 unbudgeted, 1 one-sided, 0 unread."
    assert counts in project.run(*arguments).text
    assert "line 4: z estimate 1 one-sided" in project.run(*arguments, "--all").text
    (place,) = project.run(*arguments, "--all", "--format", "json").json["not_compared"]
    assert (place["file"], place["fate"]) == ("ref.csv", "one_sided")


def test_ignore_says_what_it_left_out(folders):
    folders.write("a/log.csv", TABLE)
    done = compare(folders, "--ignore", "time", "--ignore", "log.*", "--ignore", "nothing")
    assert (done.code, done.json["left_out"]) == (0, {"numbers": 4, "files": 1})
    assert done.json["remarks"] == [
        '--ignore "nothing" matches no row',
        "--ignore left out 4 numbers and 1 file",
    ]


def test_files_without_a_counterpart_count_as_one_sided(folders):
    folders.write("a/new.csv", TABLE)
    folders.write("b/old.csv", TABLE)
    done = compare(folders, "--allow-missing")
    assert (done.code, done.json["coverage"]["one_sided"]) == (0, 8)
    assert compare(folders).codes == ["file_missing"]


def test_a_hidden_file_is_named(folders):
    folders.write("b/.cache.csv", TABLE)
    assert compare(folders).json["remarks"] == [
        "b/.cache.csv is no results file, and is not compared"
    ]


@pytest.mark.posix
def test_linked_folders_are_followed_but_not_in_circles(folders):
    for folder, text in (("a", TABLE), ("b", TABLE.replace("0.51", "0.91"))):
        folders.write(f"elsewhere_{folder}/more.csv", text)
        (folders.root / folder / "sub").symlink_to(f"../elsewhere_{folder}")
        (folders.root / folder / "loop").symlink_to(".")
    done = compare(folders)
    assert (done.code, len(done.json["files"])) == (1, 2)


def test_two_identical_prints_have_no_gap(project):
    project.write("table.md", PRINTED)
    (file,) = project.run("compare", "table.md", "table.md", "--format", "json").json["files"]
    assert [each["worst"]["gap"] for each in file["quantities"]] == [0, 0]


def test_a_lost_column_fails_unless_it_is_allowed(project):
    project.write("ours.csv", TABLE.replace(",se", ",se_hc1"))
    project.write("ref.csv", TABLE)
    done = project.run("compare", "ours.csv", "ref.csv")
    assert done.code == 1
    assert "--column se=se_hc1" in done.text
    assert project.run("compare", "ours.csv", "ref.csv", "--allow-missing").code == 0


def test_no_flag_excuses_another_count_of_rows_by_position(project):
    project.write("ours.txt", "1.5 2.5\n3.5 4.5\n5.5 6.5\n")
    project.write("ref.txt", "1.5 2.5\n3.5 4.5\n")
    for files in (("ours.txt", "ref.txt"), ("ref.txt", "ours.txt")):
        done = project.run("compare", *files, "--allow-missing", "--format", "json")
        assert (done.code, done.codes) == (1, ["nothing_joined"])


def test_only_the_words_that_count_some_numbers_are_explained(project):
    project.write("a.csv", "term,estimate\nx,0.5\nz,0.7\n")
    project.write("b.csv", "term,estimate\nx,0.5\n")
    text = project.run("compare", "a.csv", "b.csv").text
    assert "One-sided: only one file has them." in text
    assert "Unbudgeted:" not in text


def test_a_dat_file_is_compared_unless_it_is_binary(folders):
    for folder, last in (("a", "4.5"), ("b", "9.5")):
        folders.write(f"{folder}/raw.dat", b"\0\1" + last.encode())
    assert compare(folders).code == 0
    for folder, last in (("a", "4.5"), ("b", "9.5")):
        folders.write(f"{folder}/grid.dat", f"1.5 2.5\n3.5 {last}\n")
    assert compare(folders).codes == ["over"]
