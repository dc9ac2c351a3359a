"""What the recordings say of one assertion, under the tolerances that it has now."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from parity_audit._assertions.recording import Entry, Measurement, Recording
from parity_audit._assertions.source.scan import without_owner
from parity_audit._assertions.source.site import Argument, Site
from parity_audit._recorder.formulas import FORMULAS, Formula
from parity_audit._recorder.tally import HUGE, ratio

_STEADY = 1.01
_UNBOUNDED = 1e200


@dataclass(frozen=True)
class Reading:
    """One measurement of one recording, with the tolerances as they are now."""

    platform: str
    measured: Measurement
    tolerances: dict[str, float]
    strictest: dict[str, float]

    @property
    def formula(self) -> Formula:
        return FORMULAS[self.measured.formula]

    @property
    def is_unbounded(self) -> bool:
        """In every call."""
        return self._has_infinite(self.strictest)

    @property
    def was_unbounded(self) -> bool:
        """Under an infinite tolerance every share is 0, and says nothing of the gap."""
        return self._has_infinite(self.measured.tolerances)

    def _has_infinite(self, tolerances: dict[str, float]) -> bool:
        return any(self.formula.width(*each) >= _UNBOUNDED for each in tolerances.items())

    @cached_property
    def share(self) -> float:
        """Exact for one tolerance, or for two that moved in step; otherwise an upper bound."""
        measured, formula = self.measured, self.formula
        if self.tolerances == measured.tolerances:
            return measured.share
        scaled = HUGE if self.was_unbounded else measured.share * max(self._narrowings())
        return min(
            scaled,
            ratio(measured.relative_gap, formula.relative_part(self.strictest)),
            ratio(measured.gap, formula.absolute_part(self.strictest)),
        )

    def _narrowings(self) -> Iterator[float]:
        width = self.formula.width
        for name, then in self.measured.tolerances.items():
            now = self.tolerances[name]
            yield 1.0 if now == then else ratio(width(name, then), width(name, now))

    def used_when_recorded(self, name: str) -> float:
        """Once `tighten` has lowered it, the rule must go on from the same figures as then."""
        was_raised = any(0 <= each < 1 for each in self._narrowings())
        width: float = self.formula.width(name, self.measured.tolerances[name])
        return 0.0 if was_raised or self.was_unbounded else min(width * self.measured.share, HUGE)


class Sighting(NamedTuple):
    """The assertion in one recording."""

    entry: Entry
    readings: list[Reading]

    @property
    def share(self) -> float:
        return max((each.share for each in self.readings), default=0.0)


class Evidence:
    def __init__(self, arguments: Mapping[str, Argument], entries: Mapping[str, Entry]) -> None:
        self.sightings: list[Sighting] = []
        self.outdated = False
        """Some recording has it, with a tolerance that has since been rewritten."""
        for platform, entry in entries.items():
            readings = [_reading(arguments, platform, entry, each) for each in entry.measurements]
            current = [each for each in readings if each]
            if len(current) == len(readings):
                self.sightings.append(Sighting(entry, current))
            else:
                self.outdated = True
        self.readings = [reading for each in self.sightings for reading in each.readings]
        counts = [each.entry.counts for each in self.sightings]
        self.calls = sum(each.calls for each in counts)
        self.failed = sum(each.failed for each in counts)
        self.failed_tests = sum(each.failed_tests for each in counts)
        self.unmeasured = sum(each.unmeasured for each in counts)
        self.tests = max((each.tests for each in counts), default=0)
        self.relays = any(entry.relays for entry in entries.values())

    @property
    def worst(self) -> Reading | None:
        return max(self.readings, key=lambda each: each.share, default=None)

    @property
    def share_by_platform(self) -> dict[str, float]:
        by_share = sorted(self.readings, key=lambda each: each.share)
        return dict(sorted({each.platform: each.share for each in by_share}.items()))

    @property
    def elements(self) -> int:
        return sum(each.measured.elements for each in self.readings)

    @property
    def size(self) -> float:
        return max((each.measured.size for each in self.readings), default=0.0)

    @property
    def varies_between_runs(self) -> bool:
        """Recordings are compared only if the same tests ran it, which in shards they do not."""
        by_tests: dict[int, list[Sighting]] = {}
        for sighting in self.sightings:
            entry = sighting.entry
            if entry.least_share is not None and entry.share > entry.least_share * _STEADY:
                return True
            by_tests.setdefault(entry.counts.digest, []).append(sighting)
        return any(map(_differ, by_tests.values()))

    def follows_source(self, name: str) -> bool:
        """The tolerance arrived as the source shows it, so that an edit of it has that effect."""
        return not any(name in each.entry.stamps for each in self.sightings)


def _differ(sightings: list[Sighting]) -> bool:
    shares = [each.share for each in sightings]
    if max(shares) <= min(shares) * _STEADY:
        return False
    readings = [reading for each in sightings for reading in each.readings]
    if all(each.tolerances == each.measured.tolerances for each in readings):
        return True
    # A share that is only a bound must not make equal runs look different.
    gaps = [max((r.measured.gap for r in each.readings), default=0.0) for each in sightings]
    return max(gaps) > min(gaps) * _STEADY


def _reading(
    arguments: Mapping[str, Argument], platform: str, entry: Entry, measured: Measurement
) -> Reading | None:
    tolerances = dict(measured.tolerances)
    strictest = tolerances | measured.strictest
    for tolerance in tolerances:
        name = measured.parameter_for(tolerance)
        if name is None:
            continue
        argument = arguments.get(name)
        if argument and entry.stamps.get(name) == argument.stamp:
            continue
        if argument is None or argument.value is None:
            return None
        if argument.origin == "parameter" and name in entry.stamps:
            return None  # its default says nothing of what the callers pass
        tolerances[tolerance] = strictest[tolerance] = argument.value
    return Reading(platform, measured, tolerances, strictest)


def entries_by_site(
    file: str, sites: Sequence[Site], recordings: Mapping[str, Recording]
) -> dict[Site, dict[str, Entry]]:
    """For each assertion, its entry in each recording that has one."""
    found: dict[Site, dict[str, Entry]] = {site: {} for site in sites}
    for platform, recording in recordings.items():
        if file not in recording.files:
            continue
        entries = recording.files[file].assertions
        renamed = _under_new_owners(sites, entries)
        for site in sites:
            key = renamed.get(site.key, site.key)
            if key in entries:
                found[site][platform] = entries[key]
    return found


def _under_new_owners(sites: Sequence[Site], entries: Mapping[str, Entry]) -> dict[str, str]:
    """Renaming a test or a class is an edit elsewhere. This maps a new key to the old one."""
    keys = {site.key for site in sites}
    owners = {site.owner for site in sites}
    lost = [key for key in entries if key not in keys and key.rpartition(" ")[0] not in owners]
    new = [key for key in keys if key not in entries] if lost else []
    counts = Counter(map(without_owner, [*lost, *new]))
    old_keys = {without_owner(key): key for key in lost}
    return {
        key: old_keys[without_owner(key)]
        for key in new
        if without_owner(key) in old_keys and counts[without_owner(key)] == 2
    }
