"""What the two versions of a test file show of loosening."""

import re

import pytest

from parity_audit._assertions.loosening import loosened_in
from parity_audit._core.errors import ParityAuditError

HEAD = "import math\nimport numpy as np\nimport pytest\nfrom numpy.testing import *\n"
_BEFORE_AND_AFTER = re.compile(r"«(.*?)\|(.*?)»", re.DOTALL)


def loosened(template):
    old, new = (HEAD + _BEFORE_AND_AFTER.sub(side, template) for side in (r"\1", r"\2"))
    return loosened_in("t.py", old.encode(), new.encode())


@pytest.mark.parametrize(
    ("template", "words"),
    [
        ("assert_allclose(a, b, rtol=«1e-6|1e-3»)", "rtol raised from 1e-6 to 0.001"),
        ("assert_allclose(a, b«|, 1e-3»)", "rtol raised from 1e-7"),
        ("assert_allclose(a, b«, rtol=1e-9|»)", "from 1e-9 to 1e-7"),
        ("assert_allclose(a, b, rtol=«1e-3|1e-6, atol=1»)", "atol raised from 0 to 1"),
        ("assert_almost_equal(a, b, «6|2»)", "decimal lowered from 6 to 2"),
        ("self.assertAlmostEqual(a, b«|, delta=0.1»)", "places=7 widened to delta=0.1"),
        ("assert a == pytest.approx(b, abs=1e-9«|, rel=1e-6»)", "rel raised from 0"),
        ("assert a == pytest.approx(b«, abs=1e-9|»)", "rel raised from 0"),
        ("assert abs(a - b) < «1e-8|1e-4»", "tol raised"),
        ("assert abs(a - b) < «3|5» * fit.se", "widened from 3*fit.se to 5*fit.se"),
        ("«assert_allclose|assert np.allclose»(a, b)", "rtol raised from 1e-7 to 1e-5"),
        ("«assert_allclose(a, b|assert_almost_equal(a, b, 2»)", "widened to decimal=2"),
        ("assert_allclose(«a|a.T», b, rtol=«1e-6|1e-3»)", "rtol raised"),
        ("def test_«a|b»():\n assert_allclose(a, b, rtol=«1e-6|1e-3»)", "rtol raised"),
        ("def test_a():\n assert_allclose(«a, b|c, d», rtol=«1e-6|1e-3»)", "rtol raised"),
        ("assert_allclose(a, b, rtol=«1e-6|wide()»)", "whose value this file does not show"),
        ("assert_allclose(a, b«|, **options»)", "whose value this file does not show"),
        ("T = «1e-6|1e-3»\nassert_allclose(a, b, T)\nassert_allclose(c, d, 5 * T)", "t.py:5: T"),
        ("T = «1e-6|wide()»\nassert_allclose(a, b, T)", "whose value this file does not show"),
        ("U = «1e-6|1e-3»\nT = 2 * U\nassert_allclose(a, b, T)", "U raised"),
        ("T, U = 1e-6, 1e-3\nassert_allclose(a, b, «T|U»)", "rtol raised"),
        ("T = 1e-6\ndef test():\n« | T = 1e-3\n »assert_allclose(a, b, T)", "rtol raised"),
        ("T = 1e-6\n«|T = 1e-3\n»assert_allclose(a, b, T)", "rtol raised"),
        ("N = «6|2»\nassert_almost_equal(a, b, N)", "N lowered from 6 to 2"),
        ("RTOL_SE = «1e-6|1e-3»", "RTOL_SE raised"),
        ("T = {'se': «1e-6|1e-3»}\nassert_allclose(a, b, T['se'])", "T['se'] raised"),
        ("T = dict(rtol=«1e-6|1e-3»)\nassert_allclose(a, b, **T)", "T['rtol'] raised"),
        ("T = dict(rtol=1e-6«|, atol=1»)\nassert_allclose(a, b, **T)", "atol raised from 0"),
        ("def check(a, t=«1e-6|1e-3»):\n assert_allclose(a, 1, t)", "t raised"),
        ("def check(a, tol):\n assert_allclose(a, 1, tol)\ncheck(x, «1e-6|1e-3»)", "tol raised"),
        ("xp_assert_close(a, b, rtol=«1e-6|1e-3»)", "rtol raised"),
        ("xp_assert_close(a, b«|, atol=1e-3»)", "atol=0.001 added"),
        ("import torch\ntorch.testing.assert_close(a, b«|, rtol=0.1, atol=0»)", "rtol=0.1 added"),
        ("def check(a, tol=«1e-6|0.1»):\n assert_allclose(a, 1, tol)\ncheck(x)", "tol raised"),
        ("class TestA(Base):\n decimal_se = «6|2»", "decimal_se lowered"),
        (
            "class A:\n t = 1e-6\n def test(self):\n  assert_allclose(a, b, self.t)\n"
            "class TestB(A):\n «pass|t = 1e-3»",
            "t raised from 1e-6",
        ),
        (
            "@pytest.mark.parametrize('n, t', [(1, 0.1), (2, «1e-6|1e-3»)])\n"
            "def test(n, t):\n assert_allclose(n, 1, t)",
            "t raised from 1e-6 to 0.001",
        ),
        ("assert_allclose(a, b)«|  # parity-audit: keep»", "`keep` has no reason"),
        ("«|assert_allclose(a, b)  # parity-audit: keep, »", "`keep` has no reason"),
        ("assert_allclose(a, b, «1e-6|1e-3»)  # parity-audit: keep, a check", "rtol raised"),
    ],
)
def test_a_loosening_is_found_once(template, words):
    (found,) = loosened(template)
    assert words in found.change
    assert found.reason is None


@pytest.mark.parametrize(
    "template",
    [
        "assert_allclose(a, b, rtol=«1e-3|1e-6»)",
        "assert_allclose(a, b, «1e-3|rtol=0.001»)",
        "assert_allclose(a, b«|, rtol=1e-7, atol=0»)",
        "assert_almost_equal(a, b, «2|6»)",
        "assert_allclose(a, b, «self.rtol|1e-3»)",
        "«|T = 1e-6\n»assert_allclose(a, b, «1e-6|T»)",
        "«assert_almost_equal|assert_allclose»(a, b)",
        "«|assert_allclose(a, b, 0.1)\n»assert_allclose(a, b, 1e-6)",
        "assert_allclose(a, b, 1e-6)\n«|assert_allclose(a, c, 0.1)»",
        "«assert_allclose(a, b, 1e-6)\n|»assert_allclose(c, d, 0.1)",
        "t = 1e-6\nassert_allclose(a, b, t)\n«|t = 1e-3\nassert_allclose(c, d, t)»",
        "CASE = dict(n=«10|99», rtol=1e-6)\nassert_allclose(a, b, CASE['rtol'])",
        "def check(a, tol=0.1):\n assert_allclose(a, 1, tol)\ncheck(x«|, tol=0.01»)",
        "self.assertNotAlmostEqual(a, b, places=«6|2»)",
        "assert not np.allclose(a, b, «1e-6|1e-3»)",
        "if np.allclose(a, b, «1e-6|1e-3»): pass",
        "TOL = «1e-9|1e-6»\nfit(tol=TOL)\nsolve(rtol=«1e-9|1e-6»)",
        "N = «10|100»\nse = spread(N)\nassert abs(a - b) < 3 * se",
        "class A:\n rtol = 1e-6\n«|class TestNew(A):\n rtol = 1e-3»",
        "assert_allclose(a, b)«|  # parity-audit: keep, a sanity check»",
        "«|\n»assert_allclose(a, b)  # parity-audit: keep",
        "«def broken(:|assert_allclose(a, b, 0.1)»",
    ],
)
def test_these_are_no_loosening(template):
    assert loosened(template) == []


@pytest.mark.parametrize(
    ("comment", "reason"),
    [
        ("«|# parity-audit: loosened from 1e-6, a new solver»", "a new solver"),
        ("«|# noqa # parity-audit: loosened from rtol=0.000001: a new solver»", "a new solver"),
        ("«|# parity-audit: loosened from 1e-6»", None),
        ("«|# parity-audit: loosened from 1e-6, <why>»", None),
        ("«|# parity-audit: loosened from 1e-5, a new solver»", None),
        ("# parity-audit: loosened from 1e-6, an old solver", None),
    ],
)
@pytest.mark.parametrize(
    "layout",
    [
        "assert_allclose(a, b, «1e-6|1e-3»)  {}",
        "{}\nassert_allclose(a, b, «1e-6|1e-3»)",
        "assert_allclose(\n a, b,\n «1e-6|1e-3»,  {}\n)",
        "T = «1e-6|1e-3»  {}\nassert_allclose(a, b, T)",
    ],
)
def test_only_a_new_comment_with_the_old_value_and_a_reason_accepts(layout, comment, reason):
    (found,) = loosened(layout.format(comment))
    assert found.reason == reason
    assert found.note == "# parity-audit: loosened from 1e-6, <why>"


def test_a_new_version_that_does_not_parse_is_an_error():
    with pytest.raises(ParityAuditError, match=r"t\.py:5: not valid Python"):
        loosened("«|def broken(:»")
