"""The sides of a first registry: their files, and how each is read."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from parity_audit._commands.init.draft import Entry, settings_entry
from parity_audit._commands.init.layout import infer_layout, results_files
from parity_audit._commands.init.other_forms import OwnFiles, files_in_other_forms
from parity_audit._commands.init.parts import settings_for_parts
from parity_audit._commands.init.plan import Request
from parity_audit._core.errors import ParityAuditError, refusal
from parity_audit._core.system import path_from
from parity_audit._core.table import ReadOptions, Table
from parity_audit._core.view import WORKING_TREE
from parity_audit._evidence.partial_settings import Applied, named_parts, read_with_what_applies
from parity_audit._evidence.results import files_fitting, read_table
from parity_audit._join.pair import join
from parity_audit._registry.model import MODULE_SLOT, Registry, with_module
from parity_audit._registry.reading import overlaid

ONLY_MODULE = "main"
_SAMPLED_MODULES = 5


class Sides(NamedTuple):
    entries: dict[str, Entry]
    """The subject's first."""
    modules: dict[str, set[str]]
    """Those that have a file, for each side with a file per module."""
    own_files: OwnFiles
    remarks: list[str]


def find_sides(root: Path, request: Request) -> Sides:
    files = _Files(root, request)
    found = []
    if request.sides:
        patterns = _stated_patterns(root, request)
    else:
        found = results_files(request.folders or [Path()], root)
        patterns = infer_layout(found, request.subject, files.share_rows, files.holds_all)
    by_module = {side: files.of(each) for side, each in patterns.items() if MODULE_SLOT in each}
    own_files = files_in_other_forms(root, patterns, files.share_rows)
    for module, by_side in own_files.items():
        for side, file in by_side.items():
            by_module[side][module] = file
    if not request.budgets_from and by_module and not any(by_module.values()):
        advice = f"Write a path with {MODULE_SLOT} for the part that varies, and no * or ?."
        raise refusal(f"no file fits {' or '.join(patterns.values())}", advice=advice)
    examples = next(iter(by_module.values()), {})
    options = {}
    for side, pattern in patterns.items():
        if side in by_module or not examples:
            options[side] = files.options_for(by_module.get(side, {ONLY_MODULE: pattern}))
        else:
            options[side] = files.options_for_shared(pattern, examples)
    # A flag that fits no file stays on every side, where reading will say what is wrong with it.
    if named_parts(request.read) - set().union(*map(named_parts, options.values())):
        options = dict.fromkeys(options, request.read)
    entries = {
        side: _entry(pattern, options[side], request, subject=position == 0)
        for position, (side, pattern) in enumerate(patterns.items())
    }
    used = set(patterns.values()).union(*(each.values() for each in by_module.values()))
    modules = {side: set(each) for side, each in by_module.items()}
    return Sides(entries, modules, own_files, _unused_beside(used, found))


def new_files_in_other_forms(registry: Registry) -> OwnFiles:
    """Those of the modules that the registry does not have yet."""
    sides = [registry.subject, *registry.references]
    patterns = {side.name: side.results for side in sides}
    files = _Files(registry.root, Request())
    known = {side.file(module) for side in sides for module in registry.modules}
    return {
        module: by_side
        for module, by_side in files_in_other_forms(
            registry.root, patterns, files.share_rows
        ).items()
        if module not in registry.modules and known.isdisjoint(by_side.values())
    }


def _unused_beside(used: set[str], found: list[str]) -> list[str]:
    folders = {PurePosixPath(file).parent for file in used.intersection(found)}
    return [
        f"{file} fits no side, and is not audited"
        for file in found
        if file not in used and PurePosixPath(file).parent in folders
    ]


def _entry(pattern: str, options: ReadOptions, request: Request, *, subject: bool) -> Entry:
    entry: Entry = {"results": pattern}
    if subject:
        entry["subject"] = True
    if request.rename:
        entry["rename"] = request.rename
    return entry | settings_entry(options)


def _stated_patterns(root: Path, request: Request) -> dict[str, str]:
    subject = request.subject or next(iter(request.sides))
    if subject not in request.sides or len(request.sides) < 2:
        advice = "Give --side once for your own side and once for each reference."
        raise refusal("--side must name the subject and a reference", advice=advice)
    return {side: path_from(root, request.sides[side]) for side in (subject, *request.sides)}


class _Files:
    """Looks into files by the flags of `init`. One that cannot be read tells nothing."""

    def __init__(self, root: Path, request: Request) -> None:
        self.root, self.request = root, request

    def of(self, pattern: str) -> dict[str, str]:
        return files_fitting(WORKING_TREE, self.root, pattern)

    def share_rows(self, ours: str, theirs: str) -> bool:
        try:
            subject, reference = (self._read(file, ONLY_MODULE).table for file in (ours, theirs))
        except ParityAuditError:
            return False
        return bool(join("", subject, reference).shared("estimate").any())

    def holds_all(self, file: str, examples: Mapping[str, str]) -> bool:
        return self._parts(file, examples) is not None

    def options_for(self, files: Mapping[str, str]) -> ReadOptions:
        """The flags, without a header or a part that the side's files do not have."""
        flags = self.request.read
        for _, applied in self._read_some(files if named_parts(flags) else {}):
            select = flags.select if applied.options.select else None
            return replace(flags, columns=applied.options.columns, select=select)
        return flags

    def options_for_shared(self, file: str, examples: Mapping[str, str]) -> ReadOptions:
        """For a file that serves every module. `examples` has the modules' files on some side."""
        flags = self.request.read
        if with_module(flags, ONLY_MODULE) != flags:
            return flags
        found = self._parts(file, examples)
        if found is None and len(examples) > 1:
            cause = "is to serve every module, and no part of it has the rows of one"
            advice = f'Say where the parts are, as with --select "runs.{MODULE_SLOT}.fit".'
            raise refusal(cause, file, advice=advice)
        return found or self.options_for({ONLY_MODULE: file})

    def _parts(self, file: str, examples: Mapping[str, str]) -> ReadOptions | None:
        def read(settings: Entry) -> Table:
            options = overlaid(self.request.read, settings)
            return read_table(self.root / file, options, self.request.rename)

        tables = {module: applied.table for module, applied in self._read_some(examples)}
        settings = settings_for_parts(read, tables)
        return None if settings is None else replace(self.request.read, **settings)

    def _read_some(self, files: Mapping[str, str]) -> Iterator[tuple[str, Applied]]:
        for module, file in list(files.items())[:_SAMPLED_MODULES]:
            with suppress(ParityAuditError):
                yield module, self._read(file, module)

    def _read(self, file: str, module: str) -> Applied:
        flags = with_module(self.request.read, module)
        return read_with_what_applies(
            lambda options: read_table(self.root / file, options, self.request.rename),
            flags,
            optional=named_parts(flags),
        )
