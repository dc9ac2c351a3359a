import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def corpus():
    """The folder of real results with known answers, which is not part of this repository."""
    folder = os.environ.get("PARITY_AUDIT_CORPUS")
    if not folder:
        pytest.skip("PARITY_AUDIT_CORPUS is not set")
    return Path(folder)


@pytest.fixture(scope="session")
def rscript():
    if not (found := shutil.which("Rscript")):
        pytest.skip("R is not installed")
    return found
