"""The status of each assertion: the first that fits."""

import gc
import posixpath
from collections.abc import Iterable, Iterator, Mapping, Sequence

from parity_audit._assertions.evidence import Evidence, entries_by_site
from parity_audit._assertions.proposal import gap_is_above_floor, propose
from parity_audit._assertions.reach import Reach
from parity_audit._assertions.recording import Recording, read_recordings
from parity_audit._assertions.result import AuditedTests, JudgedAssertion, Status, slack_text
from parity_audit._assertions.source.forms import Wrapper, known_form
from parity_audit._assertions.source.site import Site
from parity_audit._assertions.source.suite import SourceFile, Suite, python_files
from parity_audit._assertions.vacuity import vacuity_of, vacuity_under
from parity_audit._core.errors import ParityAuditError, Problem
from parity_audit._core.findings import Finding
from parity_audit._core.progress import Progress, silently
from parity_audit._core.words import counted, gap_text
from parity_audit._registry.model import Policy, Registry, Tests
from parity_audit._tolerances.status import THIN_MARGIN

_NO_EVIDENCE = Evidence({}, {})


def audit_tests(
    registry: Registry, tests: Tests, only: Sequence[str] = (), progress: Progress = silently
) -> AuditedTests:
    """`only` narrows it to some files and folders, named from the registry's root."""
    recordings = read_recordings(registry.view, tests.recordings)
    suite = Suite(registry.view, registry.root, tests.paths, _wrappers(recordings))
    judge = _Judge(suite, recordings, registry.policy)
    assertions: list[JudgedAssertion] = []
    obstacles = [] if only else list(_missing_paths(registry, tests))
    names = [name for name in suite.names if not only or any(is_within(name, p) for p in only)]
    for name in _without_collections(progress(names, "Auditing tests")):
        try:
            if name in suite.wrappers or suite.may_assert(name):
                assertions += judge.file(suite.file(name))
        except ParityAuditError as error:
            obstacles += [Finding.blocked_by("unreadable", None, each) for each in error.problems]
    if not (assertions or obstacles or only):
        sentence = f"no assertion with a tolerance was found in {', '.join(tests.paths)}"
        obstacles.append(Finding("no_assertions", "warning", None, sentence))
    return AuditedTests(suite, recordings, assertions, obstacles)


def _without_collections(names: Iterable[str]) -> Iterator[str]:
    """Syntax trees are freed by their counts, and the collector would only walk them in vain."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield from names
    finally:
        if was_enabled:
            gc.enable()


def is_within(name: str, path: str) -> bool:
    path = posixpath.normpath(path)
    return path in (".", name) or name.startswith(f"{path}/")


def _wrappers(recordings: Mapping[str, Recording]) -> dict[str, dict[str, Wrapper]]:
    by_file: dict[str, dict[str, Wrapper]] = {}
    for recording in recordings.values():
        for file, record in recording.files.items():
            for name, wrapper in record.wrappers.items():
                known = by_file.setdefault(file, {}).get(name, wrapper)
                tolerances = sorted({*known.tolerances, *wrapper.tolerances})
                by_file[file][name] = Wrapper(known.parameters, tolerances)
    return by_file


def _missing_paths(registry: Registry, tests: Tests) -> Iterator[Finding]:
    for path in tests.paths:
        if not python_files(registry.view, registry.root, path):
            file, line = registry.document.place(("tests", "paths"))
            cause = f'the test path "{path}" has no Python file'
            problem = Problem(cause, file, line, "Correct it; it starts at the registry's root.")
            yield Finding.blocked_by("file_missing", None, problem)


class _Judge:
    def __init__(self, suite: Suite, recordings: Mapping[str, Recording], policy: Policy) -> None:
        self.suite = suite
        self.recordings = recordings
        self.policy = policy
        self.reach = Reach(suite, recordings)

    def file(self, file: SourceFile) -> Iterator[JudgedAssertion]:
        for site, entries in entries_by_site(file.name, file.sites, self.recordings).items():
            if entries or not site.is_wrapper or self._is_known_wrapper(file, site):
                evidence = Evidence(site.arguments, entries) if entries else _NO_EVIDENCE
                judged = self._assertion(file, site, evidence)
                # If its callers always pass the tolerance, the assertions are those calls.
                if judged.status != "unrun" or judged.evidence.calls or not judged.evidence.relays:
                    yield judged

    def _is_known_wrapper(self, file: SourceFile, site: Site) -> bool:
        if site.callee not in self.suite.wrappers.get(file.name, {}):
            return False
        passes_tolerance = any(each.origin != "default" for each in site.arguments.values())
        return passes_tolerance or known_form(site.callee, []) is not None

    def _assertion(self, file: SourceFile, site: Site, evidence: Evidence) -> JudgedAssertion:
        status, why = self._unusable(site, evidence) or ("ok", None)
        judged = JudgedAssertion(file, site, evidence, status, why)
        keep = _keep_note(site)
        if keep is not None:
            judged.kept = True
            if status != "unrun":
                judged.status, judged.why = "ok", f"kept: {keep}" if keep else "kept"
            return judged
        if status == "ok":
            self._by_margin(judged)
        self._by_vacuity(judged)
        if judged.proposals:
            judged.held = self._held(judged)
        return judged

    def _unusable(self, site: Site, evidence: Evidence) -> tuple[Status, str] | None:
        """The statuses under which the share says nothing of what the tolerance could be."""
        if not evidence.calls:
            return "unrun", self._why_unrun(evidence)
        if site.role == "negated":
            return "excluded", "it is meant to fail"
        if evidence.failed:
            return "excluded", f"it failed in {evidence.failed:,} of its calls"
        if evidence.failed_tests:
            return "excluded", "a test that ran it failed, or is marked xfail"
        if not evidence.readings:
            return "unrun", "its values could not be measured"
        if evidence.varies_between_runs and gap_is_above_floor(evidence, self.policy):
            return "unsteady", "its gap differs between runs"
        return None

    def _why_unrun(self, evidence: Evidence) -> str:
        if evidence.outdated:
            return "its tolerance was edited since it was recorded"
        return "it did not run, or was edited since" if self.recordings else "nothing is recorded"

    def _by_margin(self, judged: JudgedAssertion) -> None:
        share = judged.share or 0.0
        judged.proposals = propose(judged.evidence, self.policy)
        if judged.proposals:
            judged.status, judged.why = "loose", slack_text(share)
        elif share * THIN_MARGIN > 1:
            judged.status = "fragile"
            judged.why = f"its margin is {gap_text(1 / share)}, so another platform may break it"

    def _by_vacuity(self, judged: JudgedAssertion) -> None:
        site, evidence = judged.site, judged.evidence
        vacuity = vacuity_of(site, evidence, self.policy)
        if vacuity is None:
            return
        judged.status, judged.why, judged.hint = "vacuous", vacuity.why, vacuity.hint
        if not vacuity.lies_in_tolerances or vacuity_under(
            judged.proposed, site, evidence, self.policy
        ):
            judged.proposals = {}
            judged.hint = vacuity.hint or vacuity.remedy

    def _held(self, judged: JudgedAssertion) -> str | None:
        evidence = judged.evidence
        if evidence.unmeasured:
            return f"{counted(evidence.unmeasured, 'call')} could not be measured"
        if evidence.outdated:
            return "one of the recordings is older than its tolerance"
        test = self.reach.unrecorded_test(judged.file, judged.site.owner)
        return (
            f"{test} may reach it too, and has not passed in full in a recording" if test else None
        )


def _keep_note(site: Site) -> str | None:
    """On the assertion, or on a constant that it uses."""
    constants = (each.constant for each in site.arguments.values() if each.constant)
    notes = (site.notes, *(constant.notes for constant in constants))
    return next((each.keep for each in notes if each.keep is not None), None)
