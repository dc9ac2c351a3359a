import os
import shutil
import sys
from pathlib import Path

import pytest
from hypothesis import settings

from scenario import Project

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


def pytest_runtest_setup(item):
    if sys.platform == "win32" and item.get_closest_marker("posix"):
        pytest.skip("needs a POSIX system")


@pytest.fixture(scope="session")
def corpus():
    """The folder of real results with known answers, which is not part of this repository."""
    folder = os.environ.get("PARITY_AUDIT_CORPUS")
    if not folder:
        pytest.skip("PARITY_AUDIT_CORPUS is not set")
    return Path(folder)


@pytest.fixture
def project(tmp_path, monkeypatch):
    root = tmp_path / "project"
    root.mkdir()
    monkeypatch.chdir(root)
    return Project(root)


@pytest.fixture
def statspai(project, corpus):
    """A writable copy of a real harness of 64 modules."""
    for path in (corpus / "statspai").rglob("*"):
        if path.is_file():
            project.write(path.relative_to(corpus / "statspai"), path.read_bytes())
    return project


@pytest.fixture(scope="session")
def rscript():
    if not (found := shutil.which("Rscript")):
        pytest.skip("R is not installed")
    return found
