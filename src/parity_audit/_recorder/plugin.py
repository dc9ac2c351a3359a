"""The hooks: start recording, follow the tests, and leave a report for `record`."""

import dataclasses
import inspect
import json
import os
import sys
import tempfile
from collections.abc import Generator
from pathlib import Path
from typing import Any

import pytest

from . import importing, machine, recorder, taps, watchers
from .callers import TestCode, source_file
from .handover import ENTRY, REPORTS_FOLDER, SETTINGS_FILE, Case, Report, Settings

_HOME = Path(__file__).parent.parent


def pytest_addoption(pluginmanager: pytest.PytestPluginManager) -> None:
    """The earliest hook: a conftest.py may already import numpy, or compare."""
    if recorder.active is None:
        settings = Settings(**json.loads((_HOME / SETTINGS_FILE).read_bytes()))
        pluginmanager.register(Session(settings))


class Session:
    def __init__(self, settings: Settings) -> None:
        self.test_code = TestCode(settings)
        self.recorder = recorder.Recorder(self.test_code)
        self.cases: dict[str, Case] = {}
        self.unopened_classes: dict[str, pytest.Class] = {}
        self.failures = 0
        self.test_failed = False
        self.test_skipped = False
        self.patch = pytest.MonkeyPatch()
        descriptor, name = tempfile.mkstemp(".json", dir=_HOME / REPORTS_FOLDER)
        os.close(descriptor)
        self.report_file = Path(name)
        self.finder = importing.install(self.test_code, _HOME / "bytecode", self.patch)
        watchers.watch_what_is_imported()
        recorder.active = self.recorder

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection(self, session: pytest.Session) -> None:
        """A pytest that a test starts is not part of this run. xdist's workers are."""
        if not session.config.pluginmanager.has_plugin("dsession"):
            self._drop_from_variable("PYTEST_PLUGINS", ENTRY, ",")
            self._drop_from_variable("PYTHONPATH", str(_HOME), os.pathsep)

    def _drop_from_variable(self, variable: str, entry: str, separator: str) -> None:
        others = [each for each in os.environ.get(variable, "").split(separator) if each != entry]
        if any(others):
            self.patch.setenv(variable, separator.join(others))
        else:
            self.patch.delenv(variable, raising=False)

    def pytest_collectstart(self, collector: pytest.Collector) -> None:
        # A doctest's module is the code under test.
        is_doctest = type(collector).__name__.startswith("Doctest")
        if isinstance(collector, pytest.Module) and not is_doctest:
            self.test_code.collect(str(collector.path))

    @pytest.hookimpl(hookwrapper=True)
    def pytest_make_collect_report(self, collector: pytest.Collector) -> Generator[None, Any, None]:
        """This sees every test of a module, before `-k` or a name on the command line selects."""
        outcome = yield
        self.unopened_classes.pop(collector.nodeid, None)
        nodes = [] if outcome.excinfo else outcome.get_result().result
        for node in nodes:
            if isinstance(node, pytest.Class):
                self.unopened_classes[node.nodeid] = node
            elif isinstance(node, pytest.Function):
                self._add_case(node.nodeid, collector, node.originalname)

    def _add_case(self, name: str, collector: pytest.Collector, attribute: str) -> None:
        collected_in = self.test_code.name_of(str(collector.path))
        if collected_in:
            source, function = _definition(getattr(collector, "obj", None), attribute)
            file = self.test_code.name_of(source) if source else collected_in
            self.cases.setdefault(name, Case(collected_in, file or collected_in, function))

    def pytest_runtest_logstart(self, nodeid: str) -> None:
        self.test_failed = self.test_skipped = False
        self.recorder.start_test(self._case_name(nodeid))

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        self.failures += report.failed
        self.test_failed |= report.failed or hasattr(report, "wasxfail")
        self.test_skipped |= report.skipped

    def pytest_runtest_logfinish(self, nodeid: str) -> None:
        self.recorder.finish_test(failed=self.test_failed)
        taps.forget()
        case = self.cases.get(self._case_name(nodeid))
        if case:
            case.ran = not (self.test_failed or self.test_skipped)

    def _case_name(self, nodeid: str) -> str:
        """xdist appends `@group` to the tests of a group."""
        ungrouped, _, _ = nodeid.rpartition("@")
        return ungrouped if nodeid not in self.cases and ungrouped in self.cases else nodeid

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionfinish(self, session: pytest.Session, exitstatus: int) -> None:
        """First, since an xdist worker may be ended as soon as it says that it is done."""
        for name, node in self.unopened_classes.items():
            for attribute in dir(node.obj):
                if node.funcnamefilter(attribute):
                    self._add_case(f"{name}::{attribute}", node, attribute)
        ended_well = exitstatus not in (pytest.ExitCode.INTERRUPTED, pytest.ExitCode.INTERNAL_ERROR)
        report = Report(
            machine.describe(),
            observations=list(self.recorder.observations.items()),
            cases=self.cases,
            files=sorted({case.collected_in for case in self.cases.values()}),
            failures=self.failures,
            stopped_early=not ended_well or bool(session.shouldfail or session.shouldstop),
        )
        text = json.dumps(report, default=_fields)
        self.report_file.write_text(text, encoding="utf-8")

    def pytest_unconfigure(self) -> None:
        recorder.active = None
        self.patch.undo()
        if self.finder in sys.meta_path:
            sys.meta_path.remove(self.finder)


def _definition(owner: Any, attribute: str) -> tuple[str | None, str]:
    """The file, if it can be told, and the name of a test function as its source has them."""
    function = inspect.unwrap(getattr(owner, attribute, lambda: None))
    code = getattr(function, "__code__", None)
    if code and code.co_qualname.rpartition(".")[2] == attribute:
        outermost, _, _ = code.co_qualname.partition(".<locals>")
        return source_file(code, function.__globals__), outermost
    # A decorator has hidden the function, so it goes by where the name is set.
    for base in getattr(owner, "__mro__", ()):
        if attribute in vars(base):
            file = getattr(sys.modules.get(base.__module__), "__file__", None)
            return file, f"{base.__qualname__}.{attribute}"
    return None, attribute


def _fields(record: Any) -> dict[str, Any]:
    return {each.name: getattr(record, each.name) for each in dataclasses.fields(record)}
