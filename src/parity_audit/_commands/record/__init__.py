"""`record`: run a test suite, and keep the gap at each assertion."""

import contextlib
import re
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from parity_audit._assertions.assemble import Run, assemble_recording
from parity_audit._assertions.attribution import Attributor
from parity_audit._assertions.judge import is_within
from parity_audit._assertions.recording import Entry, Recording, read_recording, recording_bytes
from parity_audit._assertions.source.suite import Suite
from parity_audit._commands.record.setup import Project, find_project, paths_covering
from parity_audit._core.errors import ParityAuditError, refusal
from parity_audit._core.files import apply_rewrites, shown, write_atomically
from parity_audit._core.view import WORKING_TREE
from parity_audit._core.words import counted, listed
from parity_audit._recorder.handover import Machine, Settings
from parity_audit._run.recorded import Outcome, recorder_home, run_recorded
from parity_audit._run.variations import AS_GIVEN, Variation, variations

# linux-x86_64-py3.12, shard_2
_NAME = re.compile(r"\w[\w.+-]*")


@dataclass(frozen=True)
class Recorded:
    name: str
    file: Path
    recording: Recording
    written: bool
    """Not if it stopped early, and the file holds a whole run."""
    tests_failed: bool
    new_paths: list[str]
    """The test paths, if this wrote them to the registry."""
    registry: Path
    remarks: list[str]

    @property
    def entries(self) -> list[Entry]:
        files = self.recording.files.values()
        return [entry for file in files for entry in file.assertions.values() if entry.counts.calls]

    @property
    def calls(self) -> int:
        return sum(entry.counts.calls for entry in self.entries)

    @property
    def unmeasured(self) -> int:
        return sum(entry.counts.unmeasured for entry in self.entries)

    @property
    def exit_code(self) -> int:
        return int(self.tests_failed or not self.written)


def record(
    registry: Path | None,
    command: Sequence[str],
    *,
    name: str | None,
    vary: bool,
    keep_stdout_clear: bool,
    announce: Callable[[str], None],
) -> Recorded:
    if name is not None and not _NAME.fullmatch(name):
        advice = "It names a file, so keep to letters, digits and the signs . _ + -"
        raise refusal(f'"{name}" cannot be the name of a recording', advice=advice)
    project = find_project(registry)
    started = time.time()
    outcomes = list(_run_all(project, command, vary, keep_stdout_clear, announce))
    runs = [_as_run(variation, outcome) for variation, outcome in outcomes if outcome.reports]
    attributor = Attributor(Suite(WORKING_TREE, project.root, project.paths, {}))
    recording = assemble_recording(runs, attributor)
    remarks = [f"not recorded: {each}" for own in attributor.problems.values() for each in own]
    remarks += _drop_edited_files(recording, project.root, started)
    collected = sorted({file for run in runs for report in run.reports for file in report.files})
    if not any(file.assertions for file in recording.files.values()):
        raise _nothing_recorded(collected, remarks, recording)
    name = name or _default_name(recording.platform)
    file = project.recordings / f"{name}.json"
    written = recording.complete or not _is_whole(file)
    new_paths = [] if project.paths else paths_covering(project.root, collected, recording)
    if new_paths:
        apply_rewrites([project.with_tests(new_paths)])
    if written:
        write_atomically(file, recording_bytes(recording))
    remarks += _outside_paths(collected, project)
    failed = any(_has_failed(outcome) for _, outcome in outcomes)
    return Recorded(
        name=name,
        file=file,
        recording=recording,
        written=written,
        tests_failed=failed,
        new_paths=new_paths,
        registry=project.registry,
        remarks=remarks,
    )


def _run_all(
    project: Project,
    command: Sequence[str],
    vary: bool,
    keep_stdout_clear: bool,
    announce: Callable[[str], None],
) -> Iterator[tuple[Variation, Outcome]]:
    with recorder_home(Settings(str(project.root), list(project.paths), str(Path.cwd()))) as home:
        first = run_recorded(command, home, {}, keep_stdout_clear=keep_stdout_clear)
        if not first.reports:
            raise _recorder_absent(first)
        yield AS_GIVEN, first
        if not vary or not _as_run(AS_GIVEN, first).complete:
            return
        for variation in variations(_as_run(AS_GIVEN, first).machine):
            announce(f"Running the tests again: {variation.words}")
            variables = variation.variables
            yield (
                variation,
                run_recorded(command, home, variables, keep_stdout_clear=keep_stdout_clear),
            )


def _as_run(variation: Variation, outcome: Outcome) -> Run:
    cut_short = outcome.unfinished or any(report.stopped_early for report in outcome.reports)
    return Run(variation.words, outcome.reports, complete=not cut_short)


def _has_failed(outcome: Outcome) -> bool:
    """A script around pytest may swallow its exit code."""
    return bool(outcome.exit_code or any(report.failures for report in outcome.reports))


def _recorder_absent(outcome: Outcome) -> ParityAuditError:
    if outcome.old_python:
        cause = f"nothing was recorded: the tests ran under Python {outcome.old_python}"
        return refusal(cause, advice="Recording needs 3.11 or later; run them once with that.")
    if outcome.unfinished:
        cause = f"nothing was recorded: pytest ended early, with exit code {outcome.exit_code}"
        return refusal(cause, advice="Check that the command works without `record`.")
    advice = (
        "The command must run pytest, and hand it the variables PYTHONPATH and PYTEST_PLUGINS. "
        "For tox, add both to pass_env. A script that sets PYTHONPATH must keep what it held. "
        "Or put `parity-audit record --` inside the runner, just before pytest."
    )
    return refusal("nothing was recorded: the recorder did not reach pytest", advice=advice)


def _nothing_recorded(
    collected: list[str], remarks: list[str], recording: Recording
) -> ParityAuditError:
    if remarks:
        return refusal(f"nothing was recorded. {remarks[0]}")
    if not recording.complete:
        return refusal("nothing was recorded: pytest stopped early", advice="Its output says why.")
    if not collected:
        advice = "Run it from the project's top folder, on tests that are inside that folder."
        return refusal("nothing was recorded: no test file of this project ran", advice=advice)
    files = counted(len(collected), "file")
    cause = f"nothing was recorded: no assertion with a tolerance ran in {files}"
    return refusal(cause, advice="`parity-audit record --help` lists the forms that are seen.")


def _drop_edited_files(recording: Recording, root: Path, started: float) -> list[str]:
    """The recorder's positions are those of the text that was imported."""
    now = time.time()
    remarks = []
    for name in list(recording.files):
        with contextlib.suppress(OSError):
            if started < (root / name).stat().st_mtime <= now:
                del recording.files[name]
                remarks.append(f"not recorded: {shown(root / name)} changed while the tests ran")
    return remarks


def _outside_paths(collected: list[str], project: Project) -> list[str]:
    outside = [file for file in collected if not any(is_within(file, p) for p in project.paths)]
    if not project.paths or not outside:
        return []
    files = listed(outside)
    return [
        f"not audited until they are added to [tests] paths in {shown(project.registry)}: {files}"
    ]


def _default_name(machine: Machine) -> str:
    major, minor, *_ = machine.python.split(".")
    return f"{machine.system}-{machine.processor}-py{major}.{minor}".lower()


def _is_whole(file: Path) -> bool:
    with contextlib.suppress(ParityAuditError):
        return read_recording(WORKING_TREE, file).complete
    return False
