"""The running account of one process: what each comparison measured, and in which tests."""

import contextlib
import sys
import threading
import warnings
import zlib
from collections.abc import Iterator
from typing import Any

from .callers import TestCode
from .handover import Route
from .meter import Arguments, Measure
from .tally import Counts, Observation, Tally

# Libraries round differently at the very edge, most of all in half precision.
_HIGHEST_PASSING_SHARE = 1.05
_IGNORE_ALL = ("ignore", None, Warning, None, 0)


class Recorder:
    def __init__(self, test_code: TestCode) -> None:
        self.test_code = test_code
        self.observations: dict[Route, Observation] = {}
        self._test = ""
        self._reached: set[Route] = set()
        self._lock = threading.RLock()

    def start_test(self, name: str) -> None:
        """With no name: what follows is outside any test, as at import."""
        self._test = name

    def finish_test(self, *, failed: bool) -> None:
        digest = zlib.crc32(self._test.encode(errors="replace"))
        counts = Counts(tests=1, failed_tests=int(failed), digest=digest)
        with self._lock:
            for route in self._reached:
                self.observations[route].counts.add(counts)
            self._reached.clear()
        self._test = ""

    def note(self, route: Route, measure: Measure, arguments: Arguments, verdict: Any) -> None:
        """`verdict` is what the comparison gave: a truth value, or an array of them."""
        with self._lock, _no_warnings():
            observation = self.observations.setdefault(route, Observation())
            observation.counts.calls += 1
            if self._test:
                self._reached.add(route)
            held = True
            try:
                held = _holds(verdict)
                observation.counts.failed += not held
                tallies = list(measure(arguments))
            except Exception:
                # Sides of different shapes have no gap, and their failure says all there is.
                observation.counts.unmeasured += held
                return
            if held and any(each.share > _HIGHEST_PASSING_SHARE for each in tallies):
                # The library saw something else in these values than we did.
                observation.counts.unmeasured += 1
                return
            self._keep(observation, tallies)

    def _keep(self, observation: Observation, tallies: list[Tally]) -> None:
        for tally in tallies:
            if tally.worst:
                tally.worst.test = self._test
            observation.add_tally(tally)


def _holds(verdict: Any) -> bool:
    if isinstance(verdict, bool):
        return verdict
    everywhere = verdict.all()
    return bool(everywhere.all())  # twice, as a data frame first answers by column


@contextlib.contextmanager
def _no_warnings() -> Iterator[None]:
    """`catch_warnings` would make Python forget which warnings it has shown, and repeat them."""
    filters: Any = warnings.filters
    filters.insert(0, _IGNORE_ALL)
    try:
        yield
    finally:
        with contextlib.suppress(ValueError):
            filters.remove(_IGNORE_ALL)


class _Current(threading.local):
    inside = False
    """A watched function is running, so those that it calls are part of the same comparison."""


current = _Current()
active: Recorder | None = None
"""The watched functions and the tapped lines have no other way to reach it."""


def route_from_caller(depth: int, *, raises: bool) -> Route | None:
    """`depth` counts the frames between the caller of this and the line that compared."""
    if active is None:
        return None
    try:
        return active.test_code.route(sys._getframe(depth + 1), raises=raises)
    except Exception:
        return None  # a test may have replaced anything, even `os.path`
