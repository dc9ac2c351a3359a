"""The assertions on one line of a test, with the evidence for each."""

import re
from dataclasses import dataclass

from parity_audit._assertions.judge import audit_tests
from parity_audit._assertions.result import AuditedTests, JudgedAssertion
from parity_audit._commands.selection import select
from parity_audit._core.errors import refusal
from parity_audit._core.findings import Finding
from parity_audit._registry.model import Registry

# tests/test_fit.py:12, or with a column as editors give it: tests/test_fit.py:12:5.
# It also takes the file out of a name of pytest's, such as tests/test_fit.py::test_se.
_PLACE = re.compile(r"(?P<file>.+?)(?::(?P<line>\d+)(?::\d+)?:?|::.*)?")


@dataclass(frozen=True)
class AssertionExplanation:
    tests: AuditedTests
    assertions: list[JudgedAssertion]

    @property
    def findings(self) -> list[Finding]:
        return [each.finding() for each in self.tests.needing_attention if each in self.assertions]


def explain_assertion(registry: Registry, place: str) -> AssertionExplanation:
    parts = _PLACE.fullmatch(place)
    file = parts["file"] if parts else place
    paths = select(registry, [file]).test_paths
    if registry.tests is None or not paths or not parts or not parts["line"]:
        advice = f"Name one as {file}:LINE; `parity-audit audit {file} --all` lists them."
        raise refusal("`explain` takes one assertion at a time", advice=advice)
    tests = audit_tests(registry, registry.tests, paths)
    for obstacle in tests.obstacles:
        raise refusal(str(obstacle.detail))
    line = int(parts["line"])
    found = [each for each in tests.assertions if _covers(each, line)]
    if not found:
        nearest = min(tests.assertions, key=lambda each: abs(each.site.line - line), default=None)
        advice = f"The nearest is {nearest.place}." if nearest else "This file has none."
        raise refusal("has no assertion with a tolerance", file, line, advice)
    return AssertionExplanation(tests, found)


def _covers(judged: JudgedAssertion, line: int) -> bool:
    statement = judged.site.statement
    return statement.line <= line <= statement.end_line
