"""What counts as an assertion, and the status that each one gets."""

import pytest

HEAD = """\
import math
import unittest
from decimal import Decimal

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_almost_equal

A, B = 1.0001, 1.0
X, Y = np.array([1.0001, 2.0]), np.array([1.0, 2.0])

"""


def test_every_spelling_is_recorded_and_tightened(suite):
    suite.add(
        HEAD
        + """\
import pandas as pd
from math import isclose as near
from numpy.ma import testutils
from numpy.testing import assert_allclose as close
from pytest import approx

WANTED = approx(B, abs=«0.3|5e-4»)  # is loose


@pytest.mark.parametrize("wanted", [approx(B, rel=«0.2|5e-4»), WANTED])  # is loose
def test_made_elsewhere(wanted):
    assert A == wanted


def test_spellings():
    close(X, Y, «0.1|5e-4»)  # is loose
    np.testing.assert_array_almost_equal(X, Y, «1|3»)  # is loose
    testutils.assert_almost_equal(A, B, «0|3»)  # is loose
    assert np.ma.allclose(np.ma.array([A, 9], mask=[0, 1]), Y, True, «0.1|5e-4»)  # is loose
    assert near(A, B, abs_tol=«0.1|5e-4»)  # is loose
    assert np.isclose(X, Y, rtol=«0.1|5e-4»).all()  # is loose
    assert all(math.isclose(x, y, rel_tol=«0.1|5e-4») for x, y in zip(X, Y))  # is loose
    assert {"se": A} == {"se": approx(B, «0.1|5e-4»)}  # is loose
    assert np.max(np.abs(X - Y)) <= «0.1|5e-4»  # is loose
    assert (abs(X - Y) < «0.1|5e-4»).all()  # is loose
    assert «0.1|5e-4» > abs(A / B - 1)  # is loose
    assert A == approx(B, rel=«0.1|5e-4») and 1.01 == approx(B, rel=«0.5|0.05»)  # is loose
    assert Decimal("1.0001") == approx(Decimal(1), rel=Decimal("0.1"))  # is loose
    [assert_allclose(x, y, atol=«0.1|5e-4») for x, y in zip(X, Y)]  # is loose
    holds = np.allclose(X, Y, «0.1|5e-4»)  # is loose
    assert holds
    turned = pd.Series(Y[::-1], index=[1, 0])
    assert (pd.Series(X) - turned).abs().max() < «0.1|5e-4»  # is loose
    pd.testing.assert_frame_equal(  # is loose
        pd.DataFrame({"term": ["a", "b"], "se": X}),
        pd.DataFrame({"term": ["a", "b"], "se": Y}),
        rtol=«0.1|5e-4»,
    )


def test_what_steers_is_no_assertion():
    if np.allclose(X, Y, rtol=0.1) and A == approx(B, rel=0.1):
        close_ones = X[np.isclose(X, Y, rtol=0.1)]
    while abs(A - B) > 0.1:
        pass
    assert np.isclose(X, Y, rtol=0.1).sum() == len(close_ones)
    assert abs(A - B) < abs(2 - B)


class TestOld(unittest.TestCase):
    def test_methods(self):
        self.assertAlmostEqual(A, B, delta=«0.1|5e-4»)  # is loose
        self.assertTrue(np.allclose(X, Y, rtol=«0.1|5e-4»))  # is loose
        self.assertLess(abs(A - B), «0.1|5e-4»)  # is loose
"""
    )
    suite.record()
    suite.check_statuses()
    suite.check_tightening()
    assert suite.plain_run().code == 0
    assert suite.audit().json["summary"]["assertions"]["unrun"] == 0


def test_each_status_and_floor(suite):
    suite.add(
        HEAD
        + """\
def test_floors():
    assert_allclose(B, B + 0, rtol=«1e-3|1e-6»)  # is loose
    assert_allclose(B, B + 0, rtol=1e-9)  # is ok
    assert_allclose(np.float32(2), 2, rtol=«0.1|1e-4»)  # is loose
    assert_allclose(np.float16(2), 2, rtol=0.1)  # is ok
    assert_allclose(300 * B, 300, rtol=0, atol=«0.1|5e-4»)  # is loose
    assert_almost_equal(300 * B, 300, decimal=«1|3»)  # is loose
    assert_allclose(A, B, rtol=«1e-2|1e-4», atol=«2e-2|2e-4»)  # is loose
    assert_allclose(np.nan, float("nan"), rtol=0.1)  # is ok
    assert_allclose(A, B, rtol=4e-4)  # is ok
    assert_allclose(A, B, rtol=1.2e-4)  # is fragile


def test_vacuous():
    assert_allclose(X, Y, «4|5e-4»)  # is vacuous
    assert_allclose(X, Y, rtol=0, atol=«5e7|5e-4»)  # is vacuous
    assert_almost_equal(2.000001e-40, 2e-40, decimal=4)  # is vacuous
    assert_allclose(X[X > 9], Y[Y > 9])  # is vacuous
    assert_allclose(1.9, B, rtol=1.1)  # is vacuous
    assert_allclose(3, 8, rtol=0, atol=100)  # is vacuous
    assert_allclose(1.5, B, atol=np.inf)  # is vacuous
    assert_allclose(0.5, 0, atol=np.inf)  # is vacuous
    assert_allclose(X - Y - [1e-4, 0], 0, atol=1e-12)  # is ok
    assert_allclose(3e-8, -1e-8, atol=1e-7)  # is ok


def test_kept():
    assert_allclose(A, B, rtol=0.1)  # parity-audit: keep, a sanity check # is ok
    # parity-audit: keep, only the shapes matter
    assert_allclose(X, Y, rtol=2)  # is ok
    assert_allclose(A, B, rtol=«0.1|5e-4», err_msg="# parity-audit: keep")  # is loose


def test_meant_to_fail():
    assert not math.isclose(2, B, rel_tol=0.1)  # is excluded
    assert 2 != pytest.approx(B, rel=0.1)  # is excluded
    with pytest.raises(AssertionError):
        assert_allclose(X, [1, 2, 3], rtol=0.1)  # is excluded


@pytest.mark.xfail
def test_known_fault():
    assert_allclose(A, B, rtol=0.1)  # is excluded


def test_fails_later():
    assert_allclose(A, B, rtol=0.1)  # is excluded
    raise KeyError
    assert_allclose(X, Y, rtol=0.1)  # is unrun


def test_unmeasurable():
    days = np.array([1, 2], dtype="timedelta64[D]")
    assert (abs(days - days[::-1]) < days * 3).all()  # is unrun
"""
    )
    assert "1 call could not be measured" in suite.record(code=1).text
    suite.check_statuses()
    assert suite.at("(X, Y, 4)")["hint"] == "4 looks like a number of decimals"
    assert suite.at("atol=5e7")["hint"] == "5e7 looks like 5e-7 without its minus"
    assert (suite.audit().code, suite.audit("--strict").code) == (0, 1)
    suite.check_tightening("--at-call")


@pytest.mark.parametrize(
    ("line", "why"),
    [
        ("assert_allclose(fit.se, fit.se)", "with itself"),
        ("assert X[0] == pytest.approx(X[ 0 ])", "with itself"),
        ("assert abs(A - A) < 1e-9", "with itself"),
        ("assert_allclose(X, Y, rtol=10 * A)", "1,000%"),
        ("assert math.isclose(A, B, rel_tol=1)", "100%"),
        ("np.allclose(X, Y)", "thrown away"),
        ("np.isclose(X, Y).all()", "thrown away"),
        ("A == pytest.approx(B)", "thrown away"),
        ("abs(A - B) < 1e-9", "thrown away"),
        ("assert (np.allclose(X, Y), 'differs')", "thrown away"),
        ("assert np.isclose(X, Y).all", "thrown away"),
        ("assert_allclose(draw(1), draw(1))", "nothing is recorded"),
        ("assert not np.allclose(X, Y, rtol=2)", "nothing is recorded"),
    ],
)
def test_the_source_alone_shows_what_cannot_fail(suite, line, why):
    suite.without_recording()
    suite.add(f"{HEAD}def test_it():\n    {line}\n")
    (found,) = suite.assertions().values()
    assert why in found["why"]
    assert found["status"] == ("unrun" if "recorded" in why else "vacuous")


def test_a_recording_outlasts_edits_that_leave_the_comparison(suite):
    suite.add(
        HEAD
        + """\
class TestFit:
    rtol = 0.1

    def test_all(self):
        assert_allclose(A, B, rtol=0.1, err_msg='a')
        assert_allclose(X, Y, rtol=0.1)
        assert_allclose(X[0], Y[0], rtol=0.1)
        assert_allclose(X[1], Y[1], rtol=self.rtol)
        assert_allclose(X[:1], Y[:1], rtol=0.1)
"""
    )
    suite.record()
    name = "tests/test_fit.py"
    suite.edit(
        "(A, B, rtol=0.1, err_msg='a')", '(  # laid out\n A,\n B, err_msg="b", rtol=4e-4,\n)', name
    )
    suite.edit("(X, Y, rtol=0.1)", "(X * 2, Y, rtol=0.1)", name)
    suite.edit("rtol = 0.1", "rtol = 0.2", name)
    suite.edit("Y[:1], rtol=0.1", "Y[:1], rtol=0, atol=1.25e-4", name)
    suite.edit("TestFit", "TestRenamed", name)
    suite.edit("\n", "\r\n", name)

    found = list(suite.assertions().values())

    assert [each["status"] for each in found] == ["ok", "unrun", "loose", "unrun", "fragile"]
    assert [found[0]["share"], found[4]["share"]] == pytest.approx([0.25, 0.8])


def test_a_file_that_does_not_parse_is_named_and_the_others_are_audited(suite):
    suite.without_recording()
    suite.add(f"{HEAD}def test_it():\n    assert_allclose(A, A)\n")
    suite.write("tests/test_broken.py", "x = 1\ndef broken(:\n")
    done = suite.audit()
    assert (done.code, done.codes) == (2, ["assertion_vacuous", "unreadable"])
    assert "tests/test_broken.py:2: not valid Python" in done.text


def test_a_path_without_tests_is_no_pass(suite):
    suite.without_recording()
    assert suite.audit().code == 2
    suite.add("def test_it():\n    assert 1 == 1\n")
    assert suite.audit().codes == ["no_assertions"]
