"""What `record` and the recorder agree on: names, and the files that pass between them."""

from dataclasses import dataclass, field
from typing import NamedTuple

from .tally import Observation

PACKAGE = "_parity_audit_recorder"
ENTRY = "_parity_audit_entry"
SETTINGS_FILE = "settings.json"
OLD_PYTHON_FILE = "old-python"
REPORTS_FOLDER = "reports"
"""A process leaves an empty file there as it starts, and fills it as it ends."""


@dataclass
class Settings:
    root: str
    paths: list[str]
    """The test paths, from the root; none until the registry names them."""
    working_folder: str
    """It need not be inside the root, which by default is the registry's own folder."""


class Position(NamedTuple):
    """A stretch of source as Python counts it: lines from 1, columns in UTF-8 bytes from 0."""

    line: int
    end_line: int
    column: int
    end_column: int


class Caller(NamedTuple):
    file: str
    position: Position


class Route(NamedTuple):
    """How the tests came to a comparison."""

    callers: tuple[Caller, ...]
    """The calls in test code, innermost first."""
    wrapper: tuple[str, ...] | None
    """If the innermost one calls a wrapper from elsewhere, that wrapper's parameters."""


@dataclass
class Case:
    """One test as pytest counts them: a function, in one class, with one set of parameters."""

    collected_in: str
    file: str
    function: str
    """Where the function is defined, which for an inherited test is the base class."""
    ran: bool = False


@dataclass
class Machine:
    system: str
    processor: str
    python: str
    blas: str | None
    packages: dict[str, str]
    cpu_features: list[str]
    """The optional instruction sets that numpy found and uses."""


@dataclass
class Report:
    """All that one process saw."""

    machine: Machine
    observations: list[tuple[Route, Observation]] = field(default_factory=list)
    cases: dict[str, Case] = field(default_factory=dict)
    files: list[str] = field(default_factory=list)
    """The files that tests were collected from."""
    failures: int = 0
    stopped_early: bool = False
