"""Which lines of the tests a comparison was called from."""

import itertools
import os
import re
from pathlib import Path, PurePosixPath
from types import CodeType, FrameType

from .handover import Caller, Position, Route, Settings

_MOST_CALLERS = 3
_DEEPEST_WRAPPER = 5
# test, tests, unit_tests; but not `testing`, where libraries keep helpers for their users
TEST_FOLDER = re.compile(r"(?:\w+[_-])?tests?", re.IGNORECASE)
# test_fit.py, fit_test.py, conftest.py
TEST_FILE = re.compile(r"(?:test_.*|.*_test|tests?|conftest)\.py")
# assert_close, xp_assert_close, check_equal
_CHECKING_NAME = re.compile(r"assert|check|close|almost|approx", re.IGNORECASE)
INSTALLED = {"site-packages", "dist-packages"}


class TestCode:
    """Tells the tests from the code under test, and from everything else."""

    def __init__(self, settings: Settings) -> None:
        self.root = Path(settings.root)
        self.paths = [Path(os.path.normpath(self.root / path)) for path in settings.paths]
        self._own_folders = [self.root, Path(settings.working_folder), *self.paths]
        self._names: dict[str, str | None] = {}
        # Code objects are slow to hash, so they go by id and are kept alive here.
        self._positions: dict[tuple[int, int], tuple[CodeType, Position]] = {}

    def relative(self, filename: str) -> str | None:
        """The path from the root, for a file of the project."""
        for path in (Path(os.path.abspath(filename)), Path(os.path.realpath(filename))):  # noqa: PTH100
            if any(map(path.is_relative_to, self._own_folders)):
                name = os.path.relpath(path, self.root).replace(os.sep, "/")
                return None if INSTALLED.intersection(name.split("/")) else name
        return None

    def collect(self, filename: str) -> None:
        """Whatever pytest takes tests from is test code, wherever it is."""
        name = self.relative(filename)
        if name and name.endswith(".py"):
            self._names[filename] = name

    def name_of(self, filename: str) -> str | None:
        """The path from the root, for a file of the tests."""
        if filename not in self._names:
            name = self.relative(filename) if filename.endswith(".py") else None
            self._names[filename] = name if name and self._is_test(name) else None
        return self._names[filename]

    def may_be_test(self, filename: str) -> bool:
        """As `name_of`, but with no call to the file system for an installed package."""
        outside_root = filename.removeprefix(str(self.root))
        installed = any(folder in outside_root for folder in INSTALLED)
        return not installed and self.name_of(filename) is not None

    def _is_test(self, name: str) -> bool:
        if self.paths:
            file = Path(os.path.normpath(self.root / name))
            return any(map(file.is_relative_to, self.paths))
        path = PurePosixPath(name)
        in_test_folder = any(map(TEST_FOLDER.fullmatch, path.parent.parts))
        return in_test_folder or bool(TEST_FILE.fullmatch(path.name))

    def route(self, frame: FrameType, *, raises: bool) -> Route | None:
        """From the frame that made a comparison. None if that is no business of the tests."""
        wrapper = None
        for _ in range(_DEEPEST_WRAPPER):
            callers = self._callers(frame)
            if callers:
                return Route(callers, wrapper)
            code = frame.f_code
            # The code under test calls `allclose` to steer itself, often in its inner loops:
            # `fit` may call a `check_convergence`, so every function on the way must be a check.
            steers = not raises and not _CHECKING_NAME.search(code.co_name)
            if steers or frame.f_back is None:
                break
            wrapper = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
            frame = frame.f_back
        return None

    def _callers(self, innermost: FrameType) -> tuple[Caller, ...]:
        callers: list[Caller] = []
        frame: FrameType | None = innermost
        while frame and len(callers) < _MOST_CALLERS:
            name = self.name_of(source_file(frame.f_code, frame.f_globals))
            if name is None:
                break
            callers.append(Caller(name, self._position(frame)))
            frame = frame.f_back
        return tuple(callers)

    def _position(self, frame: FrameType) -> Position:
        code = frame.f_code
        key = id(code), frame.f_lasti
        if key not in self._positions:
            numbers = next(itertools.islice(code.co_positions(), frame.f_lasti // 2, None))
            self._positions[key] = code, Position(*(number or 0 for number in numbers))
        _, position = self._positions[key]
        return position


def source_file(code: CodeType, module_names: dict[str, object]) -> str:
    """pytest's cached bytecode keeps its old path when a project is moved; `__file__` does not."""
    file = module_names.get("__file__")
    if not isinstance(file, str) or file == code.co_filename:
        return code.co_filename
    same_name = file.endswith(os.path.basename(code.co_filename))  # noqa: PTH119
    return file if same_name else code.co_filename
