"""What `tighten` writes in a test file, and what it leaves."""

import codecs

from hypothesis import given
from hypothesis import strategies as st

from parity_audit._assertions.evidence import Evidence
from parity_audit._assertions.proposal import propose
from parity_audit._assertions.recording import Entry, Measurement
from parity_audit._assertions.source.module import Module
from parity_audit._assertions.source.scan import scan
from parity_audit._recorder.meter import Meter
from parity_audit._registry.model import Policy
from parity_audit._registry.python_form import decode_python

HEAD = "import pytest\nfrom numpy.testing import assert_allclose, assert_almost_equal\n\n"


def test_a_constant_is_lowered_only_if_every_use_permits_it(suite):
    suite.add(
        HEAD
        + """\
TOL = «0.1|0.005»  # TOL is for Stata
TOL_2SLS = «0.1|5e-4»
SHARED = 0.1
NEEDED = 0.1
STEP = 0.1
DECIMAL_2 = 2
FROZEN = 0.1  # parity-audit: keep, as the paper states
SKIPPED = 0.1


def check(ours, rtol=«0.1|5e-4»):
    assert_allclose(ours, 1.0, rtol=rtol)


def test_all():
    digits = «1|3»
    assert_almost_equal(1.0001, 1.0, digits)
    assert_allclose(1.0001, 1.0, rtol=TOL, err_msg=f"{TOL}")
    assert_allclose(1.001, 1.0, rtol=TOL)
    assert_allclose(2.0002, 2.0, rtol=TOL_2SLS)
    assert_allclose(3.0, 3.0001, rtol=SHARED)
    assert_allclose(4.0, 4.0001, rtol=NEEDED)
    assert_allclose(1.05, 1.0, rtol=NEEDED)
    assert_allclose(1 + STEP**5, 1.0, rtol=STEP)
    assert_almost_equal(1.00001, 1.0, DECIMAL_2)
    assert_allclose(5.0, 5.0001, rtol=FROZEN)
    assert_allclose(6.0, 6.0001, rtol=SKIPPED)
    check(1.0001)


@pytest.mark.skip
def test_skipped():
    assert_allclose(1.05, 1.0, rtol=SKIPPED)
"""
    )
    suite.add("from test_fit import SHARED\n\nSTEP = SHARED\n", "tests/other.py")
    suite.record()
    suite.check_tightening()


def test_at_call_writes_what_is_no_literal(suite):
    suite.add(
        HEAD
        + """\
DECIMAL_2 = 2


class Check:
    def test_own(self):
        assert_allclose(self.ours, 1.0, rtol=self.rtol)


class TestWide(Check):
    ours, rtol = 1.001, 0.1


class TestNarrow(Check):
    ours, rtol = 1.0, 1e-9


@pytest.mark.parametrize("tol", [0.1, 0.2])
def test_parameter(tol):
    assert_allclose(1.0001, 1.0, rtol=tol)


def test_all():
    import numpy as np

    assert_almost_equal(1.00001, 1.0, «DECIMAL_2|4»)
    assert_allclose(1.0001, 1.0, rtol=«10 ** -1|5e-4»)
    assert np.allclose(1.0, (2 - 1)«|, rtol=1e-6»)
    assert np.allclose(
        2.0,
        1.0 + 1«|, rtol=1e-6»,  # two, (really)
    )
"""
    )
    suite.record()
    plain = suite.run("tighten")
    assert "4 more assertions can be tightened with --at-call" in plain.text
    assert "2 assertions must be tightened by hand" in plain.text
    suite.check_tightening("--at-call")
    assert suite.plain_run().code == 0


def test_at_call_keeps_the_default_that_a_new_argument_would_turn_off(suite):
    suite.add(
        HEAD + "def test_it():\n    assert 1.0 == pytest.approx(2 - 1«|, rel=1e-9, abs=1e-12»)\n"
    )
    suite.without_recording()
    suite.write("registry/tolerances.toml", suite.read() + "[policy]\nfloor = 1e-9\n")
    suite.record()
    suite.check_tightening("--at-call")


def test_a_wrappers_tolerance_is_tightened_where_it_is_written(suite):
    suite.write(
        "mylib/testing.py",
        """\
import numpy as np

def assert_close(actual, desired, rtol=None):
    np.testing.assert_allclose(actual, desired, rtol=1e-3 if rtol is None else rtol)

def assert_near(actual, desired, tol):
    assert np.allclose(actual, desired, rtol=tol, atol=1e-9)

def assert_scaled(actual, desired, rtol):
    np.testing.assert_allclose(actual, desired, rtol=rtol / 100)

def assert_fixed(actual, desired):
    np.testing.assert_allclose(actual, desired, rtol=0.1)

def fit():
    np.testing.assert_allclose(1.0, 1.0, rtol=0.1)
    return np.isclose(1.0, 1.0)
""",
    )
    suite.add(
        """\
import math
from numpy.testing import assert_allclose

def check_fit(estimate, se, tol):
    assert_allclose(estimate, 1.0, rtol=tol)
    assert abs(se - 2.0) < tol

def forward(ours, **options):
    assert_allclose(ours, 1.0, **options)

def solve_and_check(tol):
    assert_allclose(1 + tol**4, 1.0, rtol=tol)  # is loose

def is_close(ours):
    return math.isclose(ours, 1.0, rel_tol=«0.1|5e-4»)  # is loose
""",
        "tests/helpers.py",
    )
    suite.add(
        """\
import numpy
from helpers import check_fit, forward, is_close, solve_and_check
from mylib.testing import assert_close, assert_fixed, assert_near, assert_scaled, fit

alias = numpy.testing.assert_allclose
handed_out = forward

def test_all():
    assert fit()
    alias(1.0001, 1.0, «0.1|5e-4»)  # is loose
    handed_out(1.0001, rtol=«0.1|5e-4»)  # is loose
    assert_fixed(1.0001, 1.0)  # is loose
    assert_close(1.0001, 1.0, rtol=«0.1|5e-4»)  # is loose
    assert_close(2.0002, 2.0)  # is loose
    assert_near(1.0001, 1.0, «0.1|5e-4»)  # is loose
    assert_scaled(1.0001, 1.0, rtol=0.5)  # is loose
    check_fit(1.0001, 2.001, «0.1|0.005»)  # is loose
    check_fit(1.05, 2.0, tol=0.1)  # is ok
    forward(1.0001, rtol=«0.1|5e-4»)  # is loose
    solve_and_check(tol=0.1)
    assert is_close(1.0001)
"""
    )
    suite.record()
    suite.check_statuses()
    suite.check_tightening()
    assert suite.plain_run().code == 0
    assert suite.at("assert_near(1")["status"] == "ok"


def test_every_other_byte_is_kept(suite):
    body = "from math import isclose\ndef test_é():\n\x0c\n"
    body += "\tassert 'é' and isclose(1.0001, 1, rel_tol=%s)"
    files = {
        "tests/test_latin.py": lambda text: f"# coding: latin-1\n{text}".encode("latin-1"),
        "tests/test_windows.py": lambda text: codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode(),
    }
    for name, encoded in files.items():
        suite.write(name, encoded(body % "0.1"))
    suite.record("--assert=plain")
    suite.commit()

    patch = suite.run("tighten", "--dry-run")
    suite.git("apply", input=patch.raw)

    for name, encoded in files.items():
        assert (suite.root / name).read_bytes() == encoded(body % "5e-4")
    assert "record --vary" in patch.err


def judged(tolerances, entry, tmp_path):
    arguments = ", ".join(f"{name}={value!r}" for name, value in tolerances.items())
    source = decode_python(tmp_path, "t.py", f"assert_allclose(a, b, {arguments})".encode())
    (site,) = scan(Module(source), {})
    return Evidence(site.arguments, {"here": entry})


POWERS = st.builds(
    lambda digit, power: float(f"{digit}e{power}"), st.integers(0, 9), st.integers(-9, -1)
)
PAIRS = st.tuples(st.floats(-1e4, 1e4), st.floats(0, 0.2))


@given(POWERS, POWERS, st.lists(PAIRS, min_size=1, max_size=20), st.integers(0, 8))
def test_the_rule_leaves_room_for_every_element_and_settles(
    tmp_path_factory, rtol, atol, pairs, slack
):
    expected = [value for value, _ in pairs]
    actual = [value + part * (atol + rtol * abs(value)) / 10**slack for value, part in pairs]
    old = {"rtol": rtol, "atol": atol}

    def tally(tolerances):
        meter = Meter("allclose", tolerances)
        meter.add(actual, expected)
        return meter.tally

    entry = Entry(measurements=[Measurement(**vars(tally(old)))])
    folder = tmp_path_factory.getbasetemp()
    proposals = propose(judged(old, entry, folder), Policy())
    new = old | {name: each.value for name, each in proposals.items()}
    after = judged(new, entry, folder)

    assert all(1e-6 <= new[name] < old[name] for name in proposals)
    assert tally(new).share <= after.worst.share * (1 + 1e-9)
    assert not proposals or after.worst.share <= 1 / 3 + 1e-9
    assert propose(after, Policy()) == {}
