"""The files of a test suite, read through the registry's view and parsed when first needed."""

import ast
import contextlib
import posixpath
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from parity_audit._assertions.source.forms import Wrapper
from parity_audit._assertions.source.module import Module, Scope
from parity_audit._assertions.source.scan import scan
from parity_audit._assertions.source.site import Site
from parity_audit._core.errors import ParityAuditError
from parity_audit._core.files import shown
from parity_audit._core.view import View
from parity_audit._recorder.callers import INSTALLED, TEST_FILE
from parity_audit._registry.document import Source
from parity_audit._registry.python_form import decode_python

_ASSERTING_WORDS = (b"assert", b"approx(", b"close(")
# `import a, b`, `import (\n a,\n b)` or `import_module("a")`, from that word on
_IMPORTED = re.compile(rb"import\s*(?:\([^)]*|(?:.*\\\r?\n)*.*)")
_WORD = re.compile(r"\w+")


class Definition(NamedTuple):
    """A class, or a function that is not inside another."""

    name: str
    first_line: int
    last_line: int
    is_class: bool


@dataclass(frozen=True, eq=False)
class SourceFile:
    """What is kept of a file once its syntax tree is dropped."""

    name: str
    source: Source
    sites: list[Site]
    definitions: list[Definition]
    import_lines: frozenset[int]
    """Those of imports that keep the names as they are."""

    def definition_at(self, line: int) -> Definition | None:
        around = [each for each in self.definitions if each.first_line <= line <= each.last_line]
        return around[-1] if around else None


def python_files(view: View, root: Path, path: str) -> list[str]:
    """Below one of the registry's test paths, by their names from the root."""
    path = posixpath.normpath(path)
    if not view.is_dir(root / path):
        return [path] if view.exists(root / path) else []
    names = view.glob(root / path, "**/*.py")
    own = (name for name in names if INSTALLED.isdisjoint(name.split("/")))
    return [posixpath.normpath(f"{path}/{name}") for name in own]


class Suite:
    def __init__(
        self,
        view: View,
        root: Path,
        paths: Sequence[str],
        wrappers: Mapping[str, Mapping[str, Wrapper]],
    ) -> None:
        """`wrappers` are those that recordings have shown, by file and full name."""
        self.view = view
        self.root = root
        self.paths = paths
        self.wrappers = wrappers
        self._raw: dict[str, bytes] = {}
        self._files: dict[str, SourceFile] = {}
        self._importers: dict[str, list[str]] = {}

    @cached_property
    def names(self) -> list[str]:
        found = (python_files(self.view, self.root, path) for path in self.paths)
        return sorted({name for names in found for name in names})

    def raw(self, name: str) -> bytes:
        if name not in self._raw:
            self._raw[name] = self.view.read(self.root / name)
        return self._raw[name]

    def may_assert(self, name: str) -> bool:
        """Suites keep expected values in long Python files, which need no parsing."""
        if TEST_FILE.fullmatch(posixpath.basename(name)):
            return True
        return any(word in self.raw(name) for word in _ASSERTING_WORDS)

    def module(self, name: str) -> Module:
        path = self.root / name
        return Module(decode_python(path, shown(path), self.raw(name)))

    def file(self, name: str) -> SourceFile:
        if name not in self._files:
            module = self.module(name)
            sites = scan(module, self.wrappers.get(name, {}))
            definitions = [_definition(scope) for scope in module.scopes if _is_outermost(scope)]
            self._files[name] = SourceFile(
                name, module.source, sites, definitions, _import_lines(module)
            )
            module.release()
        return self._files[name]

    def file_if_valid(self, name: str) -> SourceFile | None:
        try:
            return self.file(name)
        except ParityAuditError:
            return None

    def mentioning(self, word: str, names: Sequence[str]) -> Iterator[str]:
        """A file that cannot be read counts, so that nothing rests on what it does not say."""
        for name in names:
            try:
                if word.encode() in self.raw(name) or not word.isascii():
                    yield name
            except ParityAuditError:
                yield name

    def importers(self, name: str) -> list[str]:
        """The other files that import this one, directly or through each other."""
        if name not in self._importers:
            self._importers[name] = []  # ends a cycle of imports
            direct = list(self._direct_importers(name))
            indirect = (each for importer in direct for each in self.importers(importer))
            self._importers[name] = sorted({*direct, *indirect} - {name})
        return self._importers[name]

    def _direct_importers(self, name: str) -> Iterator[str]:
        folder, file = posixpath.split(name)
        is_package = file == "__init__.py"
        stem = posixpath.basename(folder) if is_package else file.removesuffix(".py")
        for other, words in self._imported_words.items():
            # `from . import TOL` does not name the package.
            if words is None or stem in words or (is_package and other.startswith(f"{folder}/")):
                yield other

    @cached_property
    def _imported_words(self) -> dict[str, set[str] | None]:
        """By file, the words of its imports, found without parsing; None if it cannot be read."""
        words: dict[str, set[str] | None] = dict.fromkeys(self.names)
        for name in self.names:
            with contextlib.suppress(ParityAuditError):
                statements = b" ".join(_import_statements(self.raw(name)))
                words[name] = set(_WORD.findall(statements.decode(errors="replace")))
        return words


def _import_statements(raw: bytes) -> Iterator[bytes]:
    for found in _IMPORTED.finditer(raw):
        line_start = raw.rfind(b"\n", 0, found.start()) + 1
        yield raw[line_start : found.end()]


def _is_outermost(scope: Scope) -> bool:
    return scope.owner in ("", scope.name)


def _definition(scope: Scope) -> Definition:
    node = scope.node
    assert not isinstance(node, ast.Module)
    first = min(each.lineno for each in (node, *node.decorator_list))
    return Definition(scope.name, first, node.end_lineno or first, isinstance(node, ast.ClassDef))


def _import_lines(module: Module) -> frozenset[int]:
    aliases = (alias for statement in module.import_statements for alias in statement.names)
    return frozenset(alias.lineno for alias in aliases if alias.asname is None)
