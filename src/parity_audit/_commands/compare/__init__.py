"""`compare`: two files, or two folders of them, without a registry."""

import contextlib
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from parity_audit._commands.compare.files import FileComparison, compare_tables
from parity_audit._commands.compare.folders import Contents, contents_of, partners_of
from parity_audit._core.errors import ParityAuditError, refusal
from parity_audit._core.files import shown
from parity_audit._core.findings import Finding, exit_code_of
from parity_audit._core.progress import Progress, silently
from parity_audit._engine.accounting import Account, Coverage, coverage_of, unpaired_account
from parity_audit._evidence.flag_reader import FlagReader
from parity_audit._rules.absence import Lack, weight_of
from parity_audit._rules.choose import Tolerance


@dataclass(frozen=True)
class CompareSettings:
    tolerance: Tolerance
    reader: FlagReader
    strict: bool = False


@dataclass
class Comparison:
    subject: str
    reference: str
    settings: CompareSettings
    files: list[FileComparison] = field(default_factory=list)
    folder_findings: list[Finding] = field(default_factory=list)
    folders: list[Contents] = field(default_factory=list)
    """The subject's and the reference's; none if two files were compared."""
    missing_files: list[Path] = field(default_factory=list)
    """The reference's files that --allow-missing lets go without a counterpart."""
    new_files: list[Path] = field(default_factory=list)
    unpaired: list[Account] = field(default_factory=list)

    @property
    def findings(self) -> list[Finding]:
        return [*(each for file in self.files for each in file.findings), *self.folder_findings]

    @property
    def accounts(self) -> list[Account]:
        return [*(each for file in self.files for each in file.accounts), *self.unpaired]

    @cached_property
    def coverage(self) -> Coverage:
        return coverage_of(self.accounts)

    @property
    def ignored_numbers(self) -> int:
        """Those in the rows that --ignore left out."""
        if not self.settings.tolerance.ignore:
            return 0
        return sum(account.in_ignored_rows for account in self.accounts)

    @property
    def ignored_files(self) -> list[Path]:
        return [path for contents in self.folders for path in contents.ignored]

    @property
    def idle_patterns(self) -> list[str]:
        used = {pattern for file in self.files for pattern in file.used_patterns}
        used |= {pattern for contents in self.folders for pattern in contents.used_patterns}
        return [pattern for pattern in self.settings.tolerance.ignore if pattern not in used]

    @property
    def exit_code(self) -> int:
        return exit_code_of(self.findings, strict=self.settings.strict)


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
        settings.reader.check_flags()
    else:
        ours, theirs = map(settings.reader.read, progress([subject, reference], "Reading"))
        settings.reader.check_flags()
        result.files.append(compare_tables(None, ours, theirs, settings.tolerance))
    return result


def _compare_folders(
    subject: Path, reference: Path, result: Comparison, progress: Progress
) -> None:
    read, tolerance = result.settings.reader.read, result.settings.tolerance
    ours, theirs = contents_of(subject, tolerance.ignore), contents_of(reference, tolerance.ignore)
    result.folders = [ours, theirs]
    partners = partners_of(ours.results, theirs.results)
    for name in progress(list(partners), "Comparing"):
        try:
            our_table, their_table = read(subject / partners[name]), read(reference / name)
            result.files.append(compare_tables(name, our_table, their_table, tolerance))
        except ParityAuditError as error:
            blocked = [Finding.blocked_by("unreadable", name, each) for each in error.problems]
            result.folder_findings += blocked
    missing = [name for name in theirs.results if name not in partners]
    _report_missing(missing, reference, result)
    new = sorted(set(ours.results) - set(partners.values()))
    result.new_files = [subject / name for name in new]
    for path in (*result.new_files, *(reference / name for name in missing)):
        with contextlib.suppress(ParityAuditError):  # it is named as lacking a counterpart anyway
            result.unpaired.append(unpaired_account(read(path)))
    if not partners:
        message = "the folders have no results file in common, so nothing is compared"
        result.folder_findings.append(Finding("nothing_joined", "error", None, message))


def _report_missing(names: list[str], reference: Path, result: Comparison) -> None:
    """A missing file weighs as much as a missing row."""
    if weight_of(Lack.ROW, result.settings.tolerance.occasion) != "error":
        result.missing_files = [reference / name for name in names]
        return
    for name in names:
        message = (
            f"{shown(reference / name)} has no counterpart in {result.subject}. "
            "If that is intended, use --allow-missing."
        )
        result.folder_findings.append(Finding("file_missing", "error", name, message))
