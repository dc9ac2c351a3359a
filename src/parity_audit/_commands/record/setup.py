"""The registry that a recording belongs to, which the first `record` writes or extends."""

import posixpath
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from parity_audit._assertions.judge import is_within
from parity_audit._assertions.recording import Recording
from parity_audit._core.files import Rewrite
from parity_audit._core.syntax import YAML_SUFFIXES
from parity_audit._core.system import path_from
from parity_audit._core.words import quoted
from parity_audit._edit.splice import Edit, splice_text
from parity_audit._recorder.callers import TEST_FILE, TEST_FOLDER
from parity_audit._registry.discover import DEFAULT_REGISTRY, find_registry
from parity_audit._registry.document import Document
from parity_audit._registry.load import load_registry, normalised, parse_document
from parity_audit._registry.model import FORMAT

_LONGEST_LINE = 100


@dataclass(frozen=True)
class Project:
    registry: Path
    document: Document | None
    """None until the registry exists."""
    root: Path
    paths: tuple[str, ...]
    """Empty until the registry has [tests]."""
    recordings: Path

    def with_tests(self, paths: list[str]) -> Rewrite:
        is_yaml = self.registry.suffix.lower() in YAML_SUFFIXES
        section = _tests_text(paths, is_yaml=is_yaml)
        if self.document:
            return _appended(self.document, section, paths)
        sign = ": " if is_yaml else " = "
        root = quoted(path_from(self.registry.parent, self.root))
        text = f"format{sign}{FORMAT}\nroot{sign}{root}\n{section}"
        return Rewrite(self.registry, None, text.encode())


def find_project(named: Path | None) -> Project:
    path = normalised(named or find_registry(Path.cwd()) or DEFAULT_REGISTRY)
    beside = path.parent / "recordings"
    if not path.exists():
        return Project(path, None, Path.cwd(), (), beside)
    registry = load_registry(path)
    if registry.tests:
        return Project(path, registry.document, registry.root, *registry.tests)
    return Project(path, registry.document, registry.root, (), beside)


def _tests_text(paths: list[str], *, is_yaml: bool) -> str:
    if is_yaml:
        return "\ntests:\n  paths:\n" + "".join(f"    - {quoted(path)}\n" for path in paths)
    line = f"paths = {quoted(paths)}"
    if len(line) > _LONGEST_LINE:
        line = "paths = [\n" + "".join(f"  {quoted(path)},\n" for path in paths) + "]"
    return f"\n[tests]\n{line}\n"


def _appended(document: Document, section: str, paths: list[str]) -> Rewrite:
    source = document.source
    if not source.text.endswith(("\n", "\r")):
        section = f"\n{section}"
    if "\r\n" in source.text:
        section = section.replace("\n", "\r\n")
    expected = {**document.data, "tests": {"paths": paths}}
    end = len(source.text)
    return splice_text(
        source,
        [Edit(end, end, section)],
        lambda after: parse_document(source.path, after).data == expected,
    )


def paths_covering(root: Path, collected: list[str], recording: Recording) -> list[str]:
    """As few as cover the files that ran, without taking in the code under test."""
    paths = {_test_path(root, file) for file in {*collected, *recording.files}}
    return sorted(p for p in paths if not any(is_within(p, other) for other in paths - {p}))


def _test_path(root: Path, file: str) -> str:
    for folder in reversed(PurePosixPath(file).parents):
        if TEST_FOLDER.fullmatch(folder.name):
            return str(folder)
    parent = posixpath.dirname(file)
    if not parent:
        return file
    neighbours = (each.name for each in (root / parent).rglob("*.py"))
    only_tests = all(TEST_FILE.fullmatch(name) or name == "__init__.py" for name in neighbours)
    return parent if only_tests else file
