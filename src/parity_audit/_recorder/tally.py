"""The few numbers that are kept of an assertion, however many calls and elements it sees."""

from dataclasses import dataclass, field
from functools import partial

from .formulas import FORMULAS

HUGE = 1e300
"""Stands for infinity, which JSON lacks."""
PRECISIONS = ("double", "single", "half")
_DIGEST_RANGE = 2**32


@dataclass
class Element:
    """One pair of numbers. A complex one is kept as text."""

    actual: float | str
    expected: float | str
    gap: float
    index: str = ""
    test: str = ""


@dataclass
class Tally:
    """The calls that went by one formula."""

    formula: str
    tolerances: dict[str, float]
    """Where the calls differ, the loosest."""
    strictest: dict[str, float] = field(default_factory=dict)
    """The other end of the range, for the tolerances that differ."""
    elements: int = 0
    exact: int = 0
    """Further elements that no tolerance bears on: NaN, infinities, text."""
    share: float = 0.0
    gap: float = 0.0
    relative_gap: float = 0.0
    size: float = 0.0
    """The largest expected value. Like the three above, it is a maximum of its own."""
    precision: str = "double"
    worst: Element | None = None

    def add(self, other: "Tally") -> None:
        if other.tolerances != self.tolerances or other.strictest:
            for name, value in (*other.tolerances.items(), *other.strictest.items()):
                self.include_tolerance(name, value)
        if other.worst and (self.worst is None or other.share > self.share):
            self.worst = other.worst
        self.elements += other.elements
        self.exact += other.exact
        self.share = max(self.share, other.share)
        self.gap = max(self.gap, other.gap)
        self.relative_gap = max(self.relative_gap, other.relative_gap)
        self.size = max(self.size, other.size)
        self.coarsen(other.precision)

    def include_tolerance(self, name: str, value: float) -> None:
        known = self.tolerances[name], self.strictest.get(name, value), value
        strictest, *_, loosest = sorted(known, key=partial(FORMULAS[self.formula].width, name))
        self.tolerances[name] = loosest
        if strictest != loosest:
            self.strictest[name] = strictest

    def coarsen(self, precision: str) -> None:
        self.precision = max(self.precision, precision, key=PRECISIONS.index)


@dataclass
class Counts:
    calls: int = 0
    failed: int = 0
    """Calls in which the comparison did not hold."""
    unmeasured: int = 0
    tests: int = 0
    failed_tests: int = 0
    """Tests that ran it and then failed, or are marked `xfail`."""
    digest: int = 0
    """The sum of the tests' checksums: equal where the same tests ran it, in any order."""

    def add(self, other: "Counts") -> None:
        self.calls += other.calls
        self.failed += other.failed
        self.unmeasured += other.unmeasured
        self.tests += other.tests
        self.failed_tests += other.failed_tests
        self.digest = (self.digest + other.digest) % _DIGEST_RANGE


@dataclass
class Observation:
    counts: Counts = field(default_factory=Counts)
    tallies: dict[str, Tally] = field(default_factory=dict)
    """By formula."""

    def add_tally(self, tally: Tally) -> None:
        known = self.tallies.setdefault(tally.formula, tally)
        if known is not tally:
            known.add(tally)


def ratio(gap: float, allowed: float) -> float:
    """No gap uses up nothing, even of a tolerance of zero."""
    if gap == 0:
        return 0.0
    return min(gap / allowed, HUGE) if allowed > 0 else HUGE
