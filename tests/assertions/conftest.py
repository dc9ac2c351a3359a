import re
import sys

import pytest

from scenario import Project

# assert_allclose(a, b, rtol=0.1)  # is loose
_EXPECTED = re.compile(r"# is (\w+)$")
# assert_allclose(a, b, rtol=«0.1|5e-4»)
_BEFORE_AND_AFTER = re.compile(r"«(.*?)\|(.*?)»")
# Other plugins only make each run slower.
_ENVIRONMENT = {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "COLUMNS": "80"}


class Suite(Project):
    """A project with tests. They say what to expect: `# is STATUS`, and «before|after»."""

    pytest = (sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider")

    def __init__(self, root):
        super().__init__(root)
        self.templates = {}

    def add(self, text, name="tests/test_fit.py"):
        self.templates[name] = text
        self.write(name, _BEFORE_AND_AFTER.sub(r"\1", text))

    def without_recording(self):
        self.registry('[tests]\npaths = ["tests"]', sides='format = 1\nroot = ".."\n')

    def plain_run(self, *arguments, env=()):
        return self.spawn(*self.pytest, *arguments, env=_ENVIRONMENT | dict(env))

    def record(self, *arguments, options=(), env=(), code=0):
        command = ("parity-audit", "record", *options, "--", *self.pytest, *arguments)
        done = self.spawn(*command, env=_ENVIRONMENT | dict(env))
        assert done.code == code, done.text
        return done

    def assertions(self, *arguments):
        found = self.audit(*arguments).json["assertions"]
        return {(each["file"], each["line"]): each for each in found}

    def line_of(self, words, name="tests/test_fit.py"):
        lines = self.read(name).splitlines()
        (number,) = (at for at, line in enumerate(lines, start=1) if words in line)
        return name, number

    def at(self, words, name="tests/test_fit.py"):
        return self.assertions()[self.line_of(words, name)]

    def check_statuses(self):
        """Exactly the marked lines are assertions."""
        lines = {
            (name, number): line
            for name in self.templates
            for number, line in enumerate(self.read(name).splitlines(), start=1)
        }
        marks = {place: _EXPECTED.search(line) for place, line in lines.items()}
        expected = {(*at, lines[at]): mark[1] for at, mark in marks.items() if mark}
        found = {(*at, lines[at]): each["status"] for at, each in self.assertions().items()}
        assert found == expected

    def check_tightening(self, *flags):
        assert self.run("tighten", *flags).code == 0
        for name, template in self.templates.items():
            assert self.read(name) == _BEFORE_AND_AFTER.sub(r"\2", template)
        assert self.run("tighten", "--check", *flags).code == 0


@pytest.fixture
def suite(project):
    return Suite(project.root)
