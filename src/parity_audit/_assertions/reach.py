"""Whether every test that can reach an assertion has been recorded.

The recordings say which tests passed. The source says, by names alone, which tests may call a
helper or inherit a method. It errs towards too many, which only holds a change back.
"""

import posixpath
import re
from collections.abc import Iterator, Mapping

from parity_audit._assertions.recording import Recording
from parity_audit._assertions.source.forms import last_word
from parity_audit._assertions.source.module import offsets_of
from parity_audit._assertions.source.suite import Definition, SourceFile, Suite
from parity_audit._core.errors import ParityAuditError
from parity_audit._recorder.callers import TEST_FILE

_WORD_CHARACTER = re.compile(r"\w")  # the s of `fits`, where `fit` is sought
_TOP = Definition("", 0, 0, is_class=False)


class Reach:
    def __init__(self, suite: Suite, recordings: Mapping[str, Recording]) -> None:
        self.suite = suite
        self._collected: set[str] = set()
        self._complete = self._pool_tests(recordings)
        self._known: dict[tuple[str, str], str | None] = {}

    def _pool_tests(self, recordings: Mapping[str, Recording]) -> dict[tuple[str, str], bool]:
        """By file and function: whether each of its cases passed in one recording or another."""
        missed: dict[tuple[str, str], list[set[str]]] = {}
        for recording in recordings.values():
            for file, record in recording.files.items():
                for function in record.passed:
                    missed.setdefault((file, function), []).append(set())
                for function, cases in record.missed.items():
                    missed.setdefault((file, function), []).extend([set(cases)] if cases else [])
        complete: dict[tuple[str, str], bool] = {}
        for (collected_in, function), sets in missed.items():
            self._collected.add(collected_in)
            defined_in, _, name = function.rpartition("::")
            key = defined_in or collected_in, name
            all_passed = bool(sets) and not set.intersection(*sets)
            complete[key] = complete.get(key, True) and all_passed
        return complete

    def unrecorded_test(self, file: SourceFile, owner: str) -> str | None:
        """A test, or a file of tests, that may reach the function and has not passed."""
        if (file.name, owner) not in self._known:
            start = next((each for each in reversed(file.definitions) if each.name == owner), _TOP)
            self._known[file.name, owner] = next(self._unrecorded(file, start, set()), None)
        return self._known[file.name, owner]

    def _unrecorded(
        self, file: SourceFile, definition: Definition, seen: set[tuple[str, Definition]]
    ) -> Iterator[str]:
        if (file.name, definition) in seen:
            return
        seen.add((file.name, definition))
        if file.name not in self._collected and self._has_tests(file):
            yield file.name
        is_test = self._is_test(file, definition)
        if is_test and not self._complete.get((file.name, definition.name), False):
            yield f"{file.name}::{definition.name}"
        users = []
        try:
            users = [*self._users(file, definition), *_enclosing_class(file, definition)]
        except ParityAuditError as error:
            yield from (problem.place for problem in error.problems)
        if not is_test and not definition.is_class and all(each.is_class for _, each in users):
            # pytest runs it unasked: an `autouse` fixture, `setup_class`, or the module itself.
            users += self._tests_around(file)
        for other_file, user in users:
            yield from self._unrecorded(other_file, user, seen)

    def _has_tests(self, file: SourceFile) -> bool:
        """A file that only holds base classes is never collected by itself, and need not be."""
        if file.name in self._collected:
            return True
        names = (each.name.lower() for each in file.definitions)
        is_test_file = TEST_FILE.fullmatch(posixpath.basename(file.name))
        return bool(is_test_file) and any(name.startswith("test") for name in names)

    def _is_test(self, file: SourceFile, definition: Definition) -> bool:
        if definition.is_class:
            return False
        is_known = (file.name, definition.name) in self._complete
        return is_known or last_word(definition.name).startswith("test")

    def _users(self, file: SourceFile, used: Definition) -> Iterator[tuple[SourceFile, Definition]]:
        if used is _TOP:
            return
        word = last_word(used.name)
        # A fixture of a conftest.py or a plugin is used without an import.
        is_shared = not self._has_tests(file) and "fixture" in file.source.text
        others = self.suite.names if is_shared else self.suite.importers(file.name)
        for name in self.suite.mentioning(word, sorted({file.name, *others})):
            other = self.suite.file(name)
            for line in _lines_using(word, other):
                user = other.definition_at(line) or _TOP
                # What inherits from a class runs its tests; what merely names it does not.
                if user != used and (user.is_class or not used.is_class):
                    yield other, user
                    if user.is_class and not used.is_class:
                        yield from self._tests_around(other)

    def _tests_around(self, file: SourceFile) -> list[tuple[SourceFile, Definition]]:
        names = [file.name]
        folder, base = posixpath.split(file.name)
        if base == "conftest.py":
            names = [name for name in self.suite.names if name.startswith(folder)]
        elif file.name not in self._collected:
            names += self.suite.importers(file.name)
        tests = []
        for name in filter(self.suite.may_assert, names):
            other = self.suite.file_if_valid(name)
            if other:
                tests += [(other, each) for each in other.definitions if self._is_test(other, each)]
        return tests


def _enclosing_class(file: SourceFile, method: Definition) -> list[tuple[SourceFile, Definition]]:
    class_name, _, _ = method.name.rpartition(".")
    return [(file, each) for each in file.definitions if each.name == class_name]


def _lines_using(word: str, file: SourceFile) -> Iterator[int]:
    source = file.source
    for start in offsets_of(word, source.text):
        line = source.line_at(start)
        before = source.text[source.line_starts[line - 1] : start]
        after = source.text[start + len(word) : start + len(word) + 1]
        is_part_of_word = _WORD_CHARACTER.search(before[-1:] + after)
        is_no_use = before.endswith("def ") or before.lstrip().startswith("#")
        if not (is_part_of_word or is_no_use or line in file.import_lines):
            yield line
