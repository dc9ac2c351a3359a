"""Several recordings, partial runs, and gaps that do not hold still."""

import shutil

import pytest

from scenario import REPOSITORY

HEAD = "import os\nimport pytest\nfrom math import isclose\n\n"
SHARED = """\
def check(gap):
    assert isclose(1 + gap, 1, rel_tol=«0.5|0.05»)


@pytest.fixture
def checked():
    assert isclose(2, 2.0, rel_tol=«0.5|1e-6»)


class Base:
    def test_inherited(self):
        assert isclose(1 + self.gap, 1, rel_tol=«0.5|0.05»)


class TestNear(Base):
    gap = 0


class TestFar(Base):
    gap = 0.01


@pytest.mark.parametrize("gap", [0, 0.01], ids=["near", "far"])
def test_cases(gap):
    assert isclose(1 + gap, 1, abs_tol=«0.5|0.05»)


def test_near(checked):
    check(0)


def test_far(checked):
    check(0.01)
"""
NEAR = [f"tests/test_fit.py::{name}" for name in ("TestNear", "test_cases[near]", "test_near")]


@pytest.mark.parametrize("selection", [["-k", "near"], NEAR])
def test_a_part_of_the_suite_tightens_nothing_until_the_rest_is_recorded(suite, selection):
    suite.add(HEAD + SHARED)
    suite.record(*selection, options=["--name", "near"])
    done = suite.run("tighten", "--check")
    assert done.code == 0
    assert "4 assertions held back" in done.text
    assert "tests/test_fit.py::test_far may reach it" in suite.at("1 + gap, 1, rel")["held"]

    suite.record("-k", "far", options=["--name", "far"])

    suite.check_tightening()


def test_a_file_that_was_not_run_holds_back_what_it_may_reach(suite):
    suite.add(HEAD + SHARED.replace("«0.5|0.05»)\n\n\nclass TestNear", "0.5)\n\n\nclass TestNear"))
    suite.add(
        "import test_fit\nclass TestWorse(test_fit.Base):\n    gap = 0.4\n", "tests/test_b.py"
    )
    suite.add(HEAD + "def helper():\n    assert isclose(3, 3.0, rel_tol=0.5)\n", "tests/util.py")
    suite.add("from util import helper\ndef test_a():\n    helper()\n", "tests/test_c.py")
    suite.record("tests/test_fit.py", "tests/test_c.py")
    suite.add("from util import helper as other\ndef test_new():\n    other()\n", "tests/test_d.py")
    suite.check_tightening()


def test_the_worst_platform_decides_unless_the_gap_is_unsteady(suite):
    suite.add(
        HEAD
        + """\
def test_it():
    scale = float(os.environ["SCALE"])
    assert isclose(1 + 1e-7 * scale, 1, rel_tol=«0.1|5e-6»)  # is loose
    assert isclose(1 + 1e-4 * scale, 1, rel_tol=0.1)  # is unsteady
"""
    )
    suite.record(options=["--name", "arm"], env={"SCALE": "8"})
    suite.record("-n", "2", "-p", "xdist", options=["--name", "x86"], env={"SCALE": "1"})
    suite.check_statuses()

    explained = suite.run("explain", "tests/test_fit.py:7")

    assert "1.0000008 against 1" in explained.text
    assert "tests/test_fit.py::test_it platform arm (Python 3." in explained.text
    (found,) = suite.run("explain", "tests/test_fit.py:7", "--format", "json").json["assertions"]
    assert found["share_by_platform"] == pytest.approx({"arm": 8e-6, "x86": 1e-6})
    suite.check_tightening()


def test_vary_runs_again_and_shows_a_random_gap(suite):
    suite.add(
        HEAD
        + """\
def test_it():
    with open("runs", "a") as runs:
        runs.write(os.environ.get("OPENBLAS_NUM_THREADS", "default") + "\\n")
    assert isclose(1 + 1e-4 * os.path.getsize("runs"), 1, rel_tol=0.1)  # is unsteady
    assert isclose(1.0001, 1, rel_tol=0.1)  # is loose
"""
    )
    done = suite.record(options=["--vary", "--format", "json"], env={"OPENBLAS_NUM_THREADS": "1"})
    suite.check_statuses()
    threads = suite.read("runs").split()
    assert len(threads) == len(done.json["runs"]) > 1
    assert ("2" in threads) == ("2 BLAS threads" in done.json["runs"])
    assert "--vary" not in suite.run("tighten").text


@pytest.fixture
def stored(suite):
    shutil.copytree(REPOSITORY / "tests/formats/recording_1", suite.root, dirs_exist_ok=True)
    (suite.root / "tests/fit.txt").rename(suite.root / "tests/test_fit.py")
    return suite


def test_a_recording_of_format_1_still_opens(stored):
    stored.templates["tests/test_fit.py"] = ""
    stored.check_statuses()
    assert [each["new"] for each in stored.run("tighten", "--format", "json").json["changes"]] == [
        5e-4,
        3,
        5e-4,
    ]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"format": 1', '"format": 2', "Upgrade parity-audit"),
        ('"files"', "<<<<<<< HEAD", "is not a recording"),
        ('"allclose"', '"other"', "cannot be right"),
        ('"calls":1', '"calls":"1"', "is not a recording"),
    ],
)
def test_a_damaged_recording_is_refused(stored, old, new, words):
    stored.edit(old, new, "registry/recordings/linux.json")
    before = stored.snapshot()
    done = stored.run("tighten")
    assert done.code == 2
    assert "registry/recordings/linux.json" in done.text
    assert words in done.text
    assert stored.snapshot() == before


def test_paths_select_tests_as_names_select_modules(stored, monkeypatch):
    stored.write("tests/more/test_other.py", "def test_it():\n    assert_allclose(a, a)\n")
    assert [file for file, _ in stored.assertions("tests/more")] == ["tests/more/test_other.py"]
    assert stored.run("tighten", "--check", "tests/more").code == 0
    assert stored.run("tighten", "--check", "tests/test_fit.py").code == 1
    assert 'has no module or test path "test". Did you mean "tests"?' in stored.audit("test").text
    assert "The nearest is tests/test_fit.py:" in stored.run("explain", "tests/test_fit.py:1").text
    assert "one assertion at a time" in stored.run("explain", "tests/test_fit.py::TestFit").text
    monkeypatch.chdir(stored.root / "tests/more")
    assert [file for file, _ in stored.assertions("test_other.py")] == ["test_other.py"]


def test_thousands_of_assertions_give_one_screen(stored):
    lines = "".join(f"    assert_allclose(x[{at}], x[{at}])\n" for at in range(2_000))
    stored.write("tests/test_many.py", f"def test_it():\n{lines}")
    screen = stored.run("audit").out
    assert len(screen.splitlines()) < 40
    assert screen.index("cannot catch a wrong answer") < screen.index("can be tightened")
    assert stored.run("audit", "--all").out.count("with itself") == 2_000


def test_the_python_api_gives_a_frame(stored):
    import parity_audit

    frame = parity_audit.audit(modules=["tests"]).assertions_frame()
    documents = stored.audit().json["assertions"]
    assert list(frame.columns) == list(documents[0])
    assert list(frame["share"]) == [each["share"] for each in documents]
