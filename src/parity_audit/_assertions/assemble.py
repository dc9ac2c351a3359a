"""From the reports of a command's processes and runs to one recording."""

import copy
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from parity_audit._assertions.attribution import Attribution, Attributor, Located
from parity_audit._assertions.recording import FORMAT, Entry, FileRecord, Measurement, Recording
from parity_audit._assertions.source.arguments import checksum
from parity_audit._assertions.source.site import Site
from parity_audit._recorder.handover import Case, Machine, Report
from parity_audit._recorder.tally import Observation


class Run(NamedTuple):
    varied: str
    reports: list[Report]
    """One for each process: pytest itself, and each xdist worker."""
    complete: bool

    @property
    def machine(self) -> Machine:
        """xdist's first process imports no tests, and so knows the fewest packages."""
        return max((each.machine for each in self.reports), key=lambda each: len(each.packages))


def assemble_recording(runs: Sequence[Run], attributor: Attributor) -> Recording:
    entries = _across_runs([_entries(run, attributor) for run in runs])
    files: dict[str, FileRecord] = defaultdict(FileRecord)
    for name, file in attributor.files.items():
        for site in file.sites:
            entry = entries.get(Located(name, site.position))
            if entry:
                _compare_with_source(entry, site)
                files[name].assertions[site.key] = entry
                files[name].wrappers = file.wrappers
    reports = [report for run in runs for report in run.reports]
    _add_tests(files, reports)
    complete = all(run.complete for run in runs)
    return Recording(FORMAT, runs[0].machine, [run.varied for run in runs], complete, dict(files))


def _entries(run: Run, attributor: Attributor) -> dict[Located, Entry]:
    entries: dict[Located, Entry] = defaultdict(Entry)
    observed = [pair for report in run.reports for pair in report.observations]
    # In a fixed order, so that of two equal shares the same one is kept whichever worker had it.
    observed.sort(key=lambda pair: (pair[0].callers, _worst_tests(pair[1])))
    for route, observation in observed:
        for attribution in attributor.attribute(route, observation):
            entry = entries[attribution.at]
            entry.counts.add(observation.counts)
            _add_measurements(entry, _measurements(observation, attribution))
            for relay in attribution.relayed_by:
                entries[relay].relays = True
    return entries


def _worst_tests(observation: Observation) -> list[str]:
    return [tally.worst.test for tally in observation.tallies.values() if tally.worst]


def _measurements(observation: Observation, attribution: Attribution) -> Iterable[Measurement]:
    for tally in observation.tallies.values():
        fed_by = attribution.fed_by
        if fed_by is not None:
            fed_by = {name: own for name, own in fed_by.items() if name in tally.tolerances}
        yield Measurement(**copy.deepcopy(vars(tally)), fed_by=fed_by)


def _add_measurements(entry: Entry, measurements: Iterable[Measurement]) -> None:
    for new in measurements:
        kind = new.formula, new.fed_by
        same = [known for known in entry.measurements if (known.formula, known.fed_by) == kind]
        if same:
            same[0].add(new)
        else:
            entry.measurements.append(new)


def _across_runs(runs: list[dict[Located, Entry]]) -> dict[Located, Entry]:
    pooled: dict[Located, Entry] = {}
    for located in {each for run in runs for each in run}:
        first, *later = (run[located] for run in runs if located in run)
        least = min(each.share for each in (first, *later))
        for entry in later:
            _add_measurements(first, entry.measurements)
            first.relays |= entry.relays
            # The calls and tests stay those of one run, which other recordings can be held to.
            first.counts.failed += entry.counts.failed
            first.counts.failed_tests += entry.counts.failed_tests
            first.counts.unmeasured += entry.counts.unmeasured
        if least < first.share:
            first.least_share = least
        pooled[located] = first
    return pooled


def _compare_with_source(entry: Entry, site: Site) -> None:
    """A tolerance that arrived as the source shows it is read from the source from now on."""
    for measurement in entry.measurements:
        for tolerance in measurement.tolerances:
            name = measurement.parameter_for(tolerance)
            if name is None or _arrived_as_written(
                measurement, tolerance, site.arguments[name].value
            ):
                continue
            if measurement.fed_by and _is_fed_elsewhere(measurement, tolerance, site):
                del measurement.fed_by[tolerance]
            else:
                entry.stamps[name] = site.arguments[name].stamp


def _arrived_as_written(measurement: Measurement, tolerance: str, written: float | None) -> bool:
    if written is None or tolerance in measurement.strictest:
        return False
    return math.isclose(written, measurement.tolerances[tolerance], rel_tol=1e-12)


def _is_fed_elsewhere(measurement: Measurement, tolerance: str, site: Site) -> bool:
    """A wrapper's one `tol` was guessed to feed both tolerances, and it feeds only the other."""
    name = measurement.parameter_for(tolerance)
    written = site.arguments[name].value if name else None
    return any(
        measurement.parameter_for(other) == name
        and _arrived_as_written(measurement, other, written)
        for other in measurement.tolerances
    )


def _add_tests(files: dict[str, FileRecord], reports: list[Report]) -> None:
    cases: dict[str, Case] = {}
    for report in reports:
        for name, case in report.cases.items():
            if case.ran or name not in cases:
                cases[name] = case
    by_function: dict[tuple[str, str], dict[str, bool]] = defaultdict(dict)
    for name, case in cases.items():
        function = (
            case.function if case.file == case.collected_in else f"{case.file}::{case.function}"
        )
        _, _, own_name = name.partition("::")
        by_function[case.collected_in, function][own_name] = case.ran
    for (file, function), ran in sorted(by_function.items()):
        missed = sorted(checksum([name]) for name, passed in ran.items() if not passed)
        if not missed:
            files[file].passed.append(function)
        else:
            files[file].missed[function] = missed if any(ran.values()) else []
