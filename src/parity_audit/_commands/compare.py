"""Two files, or two folders of them, compared without a registry."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from parity_audit._core.errors import ParityAuditError, refusal
from parity_audit._core.files import shown
from parity_audit._core.findings import Finding, exit_code_of
from parity_audit._core.jsonable import Json, envelope
from parity_audit._core.patterns import matching
from parity_audit._core.progress import Progress, silently
from parity_audit._core.table import Table
from parity_audit._engine.difference import FileDifference, Tolerance, judge_files
from parity_audit._join.pair import join
from parity_audit._read.forms import RESULT_SUFFIXES

_NOT_RESULTS = re.compile(r"(readme|licen[sc]e|changelog)(\..*)?|.*\.lock\.json|~\$.*", re.I)


@dataclass(frozen=True)
class CompareSettings:
    tolerance: Tolerance
    read: Callable[[Path], Table]
    strict: bool = False


@dataclass
class Comparison:
    subject: str
    reference: str
    settings: CompareSettings
    files: list[FileDifference] = field(default_factory=list)
    folder_findings: list[Finding] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    @property
    def findings(self) -> list[Finding]:
        return [*(f for file in self.files for f in file.findings), *self.folder_findings]

    @property
    def all_remarks(self) -> list[str]:
        return self.remarks + [
            f"{file.name}: {remark}" if file.name else remark
            for file in self.files
            for remark in file.remarks
        ]

    @property
    def exit_code(self) -> int:
        return exit_code_of(self.findings, strict=self.settings.strict)

    def to_dict(self) -> Json:
        tolerance = self.settings.tolerance
        return envelope(
            "compare",
            status="fail" if self.exit_code else "pass",
            exit_code=self.exit_code,
            subject=self.subject,
            reference=self.reference,
            tolerance={"rel": tolerance.relative, "abs": tolerance.absolute},
            files=[file.to_dict() for file in self.files],
            findings=[finding.to_dict() for finding in self.findings],
            remarks=self.remarks,
        )


def run_compare(
    subject: Path, reference: Path, settings: CompareSettings, progress: Progress = silently
) -> Comparison:
    for path in (subject, reference):
        if not path.exists():
            raise refusal("does not exist", shown(path), advice="Check the path.")
    if subject.is_dir() != reference.is_dir():
        cause = f"{shown(subject)} and {shown(reference)} are a file and a folder"
        raise refusal(cause, advice="Name two files or two folders.")
    result = Comparison(shown(subject), shown(reference), settings)
    if subject.is_dir():
        _compare_folders(subject, reference, result, progress)
    else:
        result.files.append(_compare_files(None, subject, reference, settings, progress))
    used = {pattern for file in result.files for pattern in file.ignored_by}
    result.remarks += [
        f'--ignore "{pattern}" matches no row'
        for pattern in settings.tolerance.ignore
        if pattern not in used and not subject.is_dir()
    ]
    return result


def _compare_files(
    name: str | None, subject: Path, reference: Path, settings: CompareSettings, progress: Progress
) -> FileDifference:
    ours, theirs = (settings.read(path) for path in progress([subject, reference], "Reading"))
    pair = join("reference", ours, theirs, prefix=f"{name}/" if name else "")
    return judge_files(name, pair, settings.tolerance)


def _compare_folders(
    subject: Path, reference: Path, result: Comparison, progress: Progress
) -> None:
    settings, findings = result.settings, result.folder_findings
    ours, theirs = (_results_in(folder, result) for folder in (subject, reference))
    partners = _partners(ours, theirs)
    for name in progress(list(partners), "Comparing"):
        try:
            files = subject / partners[name], reference / name
            result.files.append(_compare_files(name, *files, settings, silently))
        except ParityAuditError as error:
            findings += [Finding.blocked_by("unreadable", name, p) for p in error.problems]
    for name in (name for name in theirs if name not in partners):
        message = f"{shown(reference / name)} has no counterpart in {shown(subject)}"
        if settings.tolerance.allow_missing:
            result.remarks.append(message)
        else:
            advice = "If that is intended, use --allow-missing."
            findings.append(Finding("file_missing", "error", name, f"{message}. {advice}"))
    new = sorted(set(ours) - set(partners.values()))
    result.remarks += [f"{shown(subject / name)} is new" for name in new]
    if not partners:
        message = "the folders have no results file in common, so nothing is compared"
        findings.append(Finding("nothing_joined", "error", None, message))


def _results_in(folder: Path, result: Comparison) -> list[str]:
    names = []
    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder).as_posix()
        if path.is_dir() or "/." in f"/{name}":
            continue
        if path.suffix.lower() not in RESULT_SUFFIXES or _NOT_RESULTS.fullmatch(path.name):
            result.remarks.append(f"{shown(path)} is no results file, and is not compared")
        elif not matching(result.settings.tolerance.ignore, [name])[0]:
            names.append(name)
    return names


def _partners(ours: list[str], theirs: list[str]) -> dict[str, str]:
    """For a reference file, the subject's of the same name, or the one of the same stem."""

    def stem(name: str) -> str:
        return name.rpartition(".")[0]

    same = set(ours) & set(theirs)
    stems = Counter(stem(name) for name in (*ours, *theirs) if name not in same)
    by_stem = {stem(name): name for name in ours if name not in same and stems[stem(name)] == 2}
    found = {name: name if name in same else by_stem.get(stem(name)) for name in theirs}
    return {name: partner for name, partner in found.items() if partner}
