"""`record` leaves the tests as they are, and says what to do when it cannot record."""

import importlib
import json
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from scenario import YAML_SIDES, environment

RECORDING = "registry/recordings/here.json"
NAMED = ["--name", "here"]
SMALL = "from math import isclose\n\ndef test_it():\n    assert isclose(1.0001, 1, rel_tol=0.1)\n"
FAILING = '''\
"""A docstring."""
from __future__ import annotations

import math, os, pickle, subprocess, sys, unittest, warnings
import numpy as np
import pytest
from numpy.testing import assert_allclose

class Noisy:
    def __array__(self, dtype=None, copy=None):
        warnings.warn("converted", stacklevel=2)
        return np.ones(2)

class Dispatching:
    def __array_function__(self, function, types, arguments, options):
        return function is np.allclose

def test_function():
    assert_allclose(Noisy(), [1, 2], rtol=0.01, err_msg="slope")

def test_bound():
    ours = 0.75
    assert abs(ours - math.sqrt(0.25)) < ours / 6, "too far"

def test_builtin():
    assert math.isclose(1, 1) and math.isclose(1.5, len("a"), rel_tol=0.1)

def test_approx():
    assert [1.0, 2.5] == pytest.approx([1.0, 2.0])

def test_error():
    assert np.allclose("a", 1)

class TestOld(unittest.TestCase):
    def test_places(self):
        self.assertAlmostEqual(1.5, 1)

def test_surroundings():
    assert np.allclose(Dispatching(), 1)
    assert pickle.loads(pickle.dumps(pytest.approx(1.0))) == 1.0
    assert __doc__ == "A docstring."
    assert "pandas" not in sys.modules
    assert "parity" not in os.environ.get("PYTHONPATH", "") + os.environ.get("PYTEST_PLUGINS", "")
'''
# 0x7f3a..., or the `in 0.12s` of pytest's last line
_VARYING = re.compile(r"0x[0-9a-f]+| in [\d.]+s.*", re.IGNORECASE)


@pytest.mark.parametrize("style", ["long", "native"])
def test_outcomes_messages_tracebacks_and_warnings_are_the_same(suite, style):
    suite.add(FAILING)
    plain = suite.plain_run(f"--tb={style}")
    recorded = suite.record(f"--tb={style}", code=1)
    assert "6 failed, 1 passed" in plain.out
    assert _VARYING.sub("", recorded.out).startswith(_VARYING.sub("", plain.out))


def test_no_tap_reaches_a_bytecode_cache(suite):
    suite.add("from helper import check\n" + SMALL + "    check()\n")
    suite.add("def check():\n    assert abs(1.0001 - 1) < 0.1\n", "tests/helper.py")
    caching = {"PYTHONDONTWRITEBYTECODE": ""}

    def caches():
        return {name: data for name, data in suite.snapshot().items() if name.endswith(".pyc")}

    suite.record(env=caching)
    assert not caches()
    suite.plain_run(env=caching)
    warm = caches()
    assert len(warm) == 2
    assert "Recorded 2 assertions" in suite.record(env=caching).text
    assert caches() == warm


@pytest.mark.posix
def test_the_tests_need_nothing_installed_and_see_nothing_of_ours(suite, tmp_path):
    """Without `site`, and with links to pytest and what it needs alone."""
    only_pytest = tmp_path / "only-pytest"
    only_pytest.mkdir()
    for name in ("pytest", "_pytest", "pluggy", "iniconfig", "packaging", "pygments", "py"):
        file = Path(importlib.import_module(name).__file__)
        source = file.parent if file.name == "__init__.py" else file
        (only_pytest / source.name).symlink_to(source)
    for metadata in Path(pytest.__file__).parent.parent.glob("pluggy-*.dist-info"):
        (only_pytest / metadata.name).symlink_to(metadata)
    suite.add(
        SMALL
        + """\
    from importlib.util import find_spec
    assert not any(map(find_spec, ["parity_audit", "numpy", "msgspec", "plugin", "tally"]))
"""
    )
    suite.pytest = ("env", f"PYTHONPATH={only_pytest}", sys.executable, "-S", "-m", "pytest")
    assert "Recorded 1 assertion" in suite.record().text


def test_a_recording_is_sorted_relative_and_does_not_grow_with_calls(suite):
    suite.add(
        """\
import numpy as np

def test_it():
    for count in range(1, 300):
        assert np.allclose(np.ones(count) + 1e-9 * count, 1, rtol=1e-3 / count)
"""
    )
    suite.record(options=NAMED)
    text = suite.read(RECORDING)
    suite.record("-n", "2", "-p", "xdist", options=NAMED)

    document = json.loads(text)
    assert suite.read(RECORDING) == text
    assert json.dumps(document) == json.dumps(document, sort_keys=True)
    assert len(text) < 1_200
    assert str(suite.root) not in text
    assert document["format"] == 1
    assert document["platform"]["packages"].keys() == {"numpy", "pytest"}
    assert document["platform"]["blas"]


@pytest.mark.parametrize(
    ("ending", "flags"),
    [("assert False", ["-x"]), ("raise KeyboardInterrupt", []), ("import os; os._exit(3)", [])],
)
def test_a_run_that_stops_early_does_not_replace_a_whole_one(suite, ending, flags):
    suite.add(SMALL)
    suite.record(options=NAMED)
    whole = suite.read(RECORDING)
    suite.add(f"{SMALL}def test_stops():\n    {ending}\ndef test_last():\n    pass\n")
    suite.record(*flags, options=NAMED, code=2 if "_exit" in ending else 1)
    assert suite.read(RECORDING) == whole


@pytest.mark.posix
def test_a_cancelled_job_writes_nothing_and_leaves_nothing(suite, tmp_path):
    suite.add(SMALL + "    open('started', 'w').close()\n    import time; time.sleep(60)\n")
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    command = ["parity-audit", "record", "--", *suite.pytest]
    with subprocess.Popen(command, env=environment() | {"TMPDIR": str(scratch)}) as process:
        while not (suite.root / "started").exists() and process.poll() is None:
            time.sleep(0.05)
        process.send_signal(signal.SIGTERM)
    assert process.returncode == 130
    assert not (suite.root / "registry").exists()
    assert not list(scratch.iterdir())


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ([], "no command was given"),
        (["--name", "../x", "pytest"], "cannot be the name of a recording"),
        (["no-such-runner", "-x"], 'there is no program "no-such-runner"'),
        ([sys.executable, "-c", "pass"], "For tox, add both to pass_env"),
        ([sys.executable, "-m", "pytest", "-k", "nothing"], "no assertion with a tolerance ran"),
        ([sys.executable, "-m", "pytest", "--no-such-flag"], "pytest ended early"),
    ],
)
def test_with_nothing_recorded_it_exits_2_and_writes_nothing(suite, command, words):
    suite.add(SMALL)
    done = suite.run("record", *command)
    assert done.code == 2
    assert words in done.text
    assert not (suite.root / "registry").exists()


def test_an_old_python_is_named(suite):
    suite.add(SMALL)
    pretend = "import os, sys; sys.version_info = (3, 10); __import__(os.getenv('PYTEST_PLUGINS'))"
    suite.pytest = (sys.executable, "-c", pretend)
    done = suite.record(code=2)
    assert "Traceback" not in done.text
    assert "Recording needs 3.11 or later" in done.text


def test_a_file_edited_during_the_run_is_not_recorded(suite):
    suite.add(SMALL + "    open(__file__, 'a').write('# later')\n")
    assert "tests/test_fit.py changed while the tests ran" in suite.record(code=2).text


def test_the_first_recording_finds_the_test_paths(suite):
    suite.write("pkg/model.py", "")
    for name in ("pkg/a/tests/deep/test_a.py", "pkg/test_b.py", "checks/test_c.py"):
        suite.add(SMALL, name)
    suite.record()
    assert suite.read() == (
        'format = 1\nroot = ".."\n\n[tests]\npaths = ["checks", "pkg/a/tests", "pkg/test_b.py"]\n'
    )
    suite.add(SMALL, "pkg/test_d.py")
    assert "not audited until they are added" in suite.record().text


@pytest.mark.parametrize("name", ["registry/tolerances.toml", "registry/tolerances.yaml"])
def test_a_registry_of_budgets_gains_the_tests_and_keeps_its_bytes(suite, name):
    suite.results(py={"x": 1.0001}, R={"x": 1.0})
    if name.endswith(".toml"):
        suite.registry("[modules.m]\nrel_est = 1e-2 # mine")
    else:
        suite.write(name, YAML_SIDES + "modules:\n  m: {rel_est: 1e-2}")
    before = suite.read(name)
    suite.add(SMALL)

    suite.record()

    assert suite.read(name).startswith(before)
    assert suite.audit("m").json["tests"]["status"] == "skipped"
    changes = suite.run("tighten", "--format", "json").json["changes"]
    assert [(each["module"], each["metric"], each["new"]) for each in changes] == [
        ("m", "rel_est", 5e-4),
        ("tests/test_fit.py", "rel_tol", 5e-4),
    ]


def test_an_audit_of_budgets_alone_imports_nothing_of_this(project):
    project.results(py={"x": 1.0}, R={"x": 1.0})
    project.registry("[modules.m]\nrel_est = 1e-6")
    done = project.spawn("parity-audit", "audit", env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert "parity_audit._commands.audit" in done.err
    assert "parity_audit._assertions" not in done.err
    assert "parity_audit._recorder" not in done.err


def test_doctests_and_bare_decorators_do_not_mislead(suite):
    suite.write("model.py", 'def one():\n    """\n    >>> one()\n    1\n    """\n    return 1\n')
    suite.add(
        """\
from math import isclose

def twice(test):
    return lambda self=None: test(self) or test(self)

@twice
def test_plain(self):
    assert isclose(1.0001, 1, rel_tol=«0.1|5e-4»)

class TestFit:
    @twice
    def test_method(self):
        assert isclose(2.0002, 2, rel_tol=«0.1|5e-4»)
"""
    )
    suite.record("--doctest-modules", "-W", "error")
    assert 'paths = ["tests"]' in suite.read()
    suite.check_tightening()
