"""The module that pytest is told to load. Any Python 3 can read it, and say that it is too old."""

import platform
import sys
from pathlib import Path

_OLDEST_PYTHON = (3, 11)

if sys.version_info >= _OLDEST_PYTHON:
    pytest_plugins = ["_parity_audit_recorder.plugin"]
else:
    Path(__file__).with_name("old-python").write_text(platform.python_version())
