"""Meeting modules as they are imported: libraries to watch them, test modules to tap them.

Tapped code must never reach a bytecode cache, where a plain run would find it.
"""

import ast
import contextlib
import sys
import warnings
import zlib
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import pytest
from _pytest.assertion import rewrite

from .callers import TestCode
from .libraries import WATCHED
from .tapping import MAY_NEED_TAPS, add_taps, visit_tap
from .watchers import watch_library


def install(test_code: TestCode, own_cache: Path, patch: pytest.MonkeyPatch) -> "Finder":
    _tap_rewritten_modules(test_code, own_cache, patch)
    finder = Finder(test_code)
    sys.meta_path.insert(sys.meta_path.index(PathFinder), finder)
    return finder


def _tapped_tree(file: Path) -> ast.Module | None:
    """None if there is nothing to tap, or the file has a fault for its importer to report."""
    with contextlib.suppress(OSError, SyntaxError, ValueError, RecursionError):
        source = file.read_bytes()
        if MAY_NEED_TAPS.search(source):
            with warnings.catch_warnings(action="ignore"):
                tree = ast.parse(source)
            return tree if add_taps(tree, source) else None
    return None


def _tap_rewritten_modules(test_code: TestCode, own_cache: Path, patch: pytest.MonkeyPatch) -> None:
    """pytest has no hook for this. These three names have been the same since its version 5."""
    usual_cache, usual_rewrite = rewrite.get_cache_dir, rewrite.rewrite_asserts
    tapped_files: set[str] = set()

    def get_cache_dir(file: Path) -> Path:
        if not test_code.name_of(str(file)) or _tapped_tree(file) is None:
            return usual_cache(file)
        tapped_files.add(str(file))
        return own_cache / f"{zlib.crc32(bytes(file)):x}"

    def rewrite_asserts(
        tree: ast.Module, source: bytes, file: Any = None, config: Any = None
    ) -> None:
        if file in tapped_files:
            add_taps(tree, source)
        usual_rewrite(tree, source, file, config)

    patch.setattr(rewrite, "get_cache_dir", get_cache_dir)
    patch.setattr(rewrite, "rewrite_asserts", rewrite_asserts)
    patch.setattr(rewrite.AssertionRewriter, "visit_Tap", visit_tap, raising=False)


class Finder:
    """Stands just before Python's own finder, and so sees what pytest does not rewrite."""

    def __init__(self, test_code: TestCode) -> None:
        self.test_code = test_code

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path, target)
        if spec is None or spec.origin is None or type(spec.loader) is not SourceFileLoader:
            return spec
        if name in WATCHED:
            spec.loader = _LibraryLoader(name, spec.origin)
        elif self.test_code.may_be_test(spec.origin) and _tapped_tree(Path(spec.origin)):
            spec.loader = _HelperLoader(name, spec.origin)
        return spec


class _LibraryLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        __tracebackhide__ = True
        super().exec_module(module)
        watch_library(self.name)


class _HelperLoader(SourceFileLoader):
    def get_code(self, fullname: str) -> CodeType | None:
        source = self.get_data(self.path)
        tree = ast.parse(source, self.path)
        add_taps(tree, source)
        return compile(tree, self.path, "exec", dont_inherit=True)
