"""`audit --against` on tolerances that are written in tests."""

import pytest

from guarded import changes, loosenings
from parity_audit._assertions import loosening
from scenario import REGISTRY

FILE = "tests/test_fit.py"
TEST = """\
from numpy.testing import assert_allclose


def test_fit():
    ours = fit()
    assert_allclose(ours, 1.5, rtol=1e-6)
"""


def rise(file=FILE):
    return f"{file}:6: rtol raised from 1e-6 to 0.001"


@pytest.fixture
def tested(project):
    project.write(REGISTRY, 'root = ".."\n[tests]\npaths = ["tests"]\n')
    project.write(FILE, TEST)
    project.write("tests/deep/test_other.py", "import math\n")
    project.write("tests/data.txt", "")
    project.commit()
    return project


def test_a_rise_needs_a_comment(tested):
    tested.edit("1e-6", "1e-3", FILE)
    done = tested.audit("--against", "HEAD")
    (finding,) = (each for each in done.json["findings"] if each["code"] == "loosened")
    assert (done.code, finding["file"], finding["line"]) == (1, FILE, 6)
    assert "comment to that line:\n# parity-audit: loosened from 1e-6" in finding["message"]
    tested.edit("1e-3)", "1e-3)  # parity-audit: loosened from 1e-6, new solver", FILE)
    assert [(each.change, each.reason) for each in loosenings()] == [(rise(), "new solver")]


def test_rises_that_were_each_commented_pass_together(tested):
    for old, new in (("1e-6", "1e-5"), ("1e-5", "1e-3")):
        note = f"{new})  # parity-audit: loosened from {old}, why"
        tested.write(FILE, TEST.replace("1e-6)", note))
        tested.commit()
    assert changes("HEAD~2") == {rise(): True}


@pytest.mark.parametrize("staged", [True, False])
def test_a_renamed_file_is_followed(tested, staged):
    (tested.root / FILE).unlink()
    tested.write("tests/test_a.py", "from numpy.testing import assert_allclose\n")
    tested.write("tests/test_ols.py", TEST.replace("1e-6", "1e-3"))
    if staged:
        tested.git("add", "--all")
    assert changes() == {rise("tests/test_ols.py"): False}


def test_an_unrelated_file_does_not_answer_for_a_deleted_one(tested):
    (tested.root / FILE).unlink()
    unrelated = TEST.replace("1e-6", "1e-3").replace("fit()\n", "fit(2)\n").replace("\n\n\n", "\n")
    tested.write("tests/test_ols.py", unrelated)
    assert changes() == {}


def test_a_new_file_may_not_keep_without_a_reason(tested):
    tested.write("tests/test_new.py", TEST.replace("1e-6)", "1e-6)  # parity-audit: keep"))
    assert changes() == {"tests/test_new.py:6: `keep` has no reason": False}


def test_tests_are_guarded_from_the_commit_that_brings_the_registry(project):
    project.write(FILE, TEST)
    project.commit()
    project.write(REGISTRY, 'root = ".."\n[tests]\npaths = ["tests"]\n')
    project.edit("1e-6", "1e-3", FILE)
    assert changes() == {rise(): False}


def test_widening_the_paths_hides_no_rise(tested):
    tested.edit('"tests"]', '"tests/deep"]')
    tested.commit()
    tested.edit('"tests/deep"]', '"tests"]')
    tested.edit("1e-6", "1e-3", FILE)
    assert changes() == {rise(): False}


def test_narrowing_the_paths(tested):
    tested.edit('"tests"]', f'"tests/deep", "{FILE}"]')
    assert changes() == {}
    tested.edit('"tests/deep", ', "")
    (found,) = loosenings()
    assert (found.change, found.place.line) == ("tests: no longer includes all of tests", 3)
    tested.write(REGISTRY, '[pipeline]\nrun = ["make"]\noutputs = ["a.csv"]')
    assert changes() == {"tests removed": False}


def test_a_file_that_leaves_the_tests_is_still_compared(tested):
    tested.git("mv", FILE, "helpers.py")
    tested.edit("1e-6", "1e-3", "helpers.py")
    assert changes() == {rise("helpers.py"): False}


def test_a_commit_that_cannot_be_parsed_vouches_for_nothing(tested):
    for text in (TEST + "def (", TEST.replace("1e-6", "1e-3")):
        tested.write(FILE, text)
        tested.commit()
    assert changes("HEAD~2") == {rise(): False}


def test_tests_that_moved_with_their_path(tested):
    tested.git("mv", "tests", "checks")
    tested.edit('"tests"]', '"checks"]')
    assert changes() == {}


def test_a_commit_parses_only_what_it_changes(tested, monkeypatch):
    parsed = []
    monkeypatch.setattr(loosening, "loosened_in", lambda file, *_: parsed.append(file) or [])
    tested.edit("1.5", "2.5", FILE)
    tested.write("tests/test_new.py", TEST)
    assert tested.run("audit", "--pre-commit").code == 0
    assert parsed == [FILE]


def test_a_file_that_cannot_be_parsed_is_not_passed(tested):
    tested.write(FILE, TEST + "def (")
    done = tested.run("audit", "--pre-commit")
    assert (done.code, FILE in done.text) == (2, True)
