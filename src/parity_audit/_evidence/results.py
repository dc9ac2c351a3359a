"""Finding and reading the results files that a registry names."""

import glob
import re
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from parity_audit._core.errors import ParityAuditError, did_you_mean
from parity_audit._core.files import shown
from parity_audit._core.findings import Finding
from parity_audit._core.progress import Progress, silently
from parity_audit._core.system import WINDOWS, folded
from parity_audit._core.table import ReadOptions, Table
from parity_audit._core.view import View
from parity_audit._evidence.side_files import SideFile, content_of, files_by_module
from parity_audit._join.pair import Pair, join_all
from parity_audit._join.prepare import renamed
from parity_audit._read import read_results
from parity_audit._read.file_names import is_owner_file
from parity_audit._read.trees.json_text import load_quick_parser
from parity_audit._registry.load import normalised
from parity_audit._registry.model import MODULE_SLOT, Module, Registry, Side

_MANY_MODULES = 500


class Evidence(NamedTuple):
    pairs: list[Pair]
    lost: list[Finding]
    """The files that are missing or unreadable."""
    absent_sides: list[str]


class _Reading(NamedTuple):
    tables: dict[str, Table]
    """By side."""
    lost: list[Finding]
    absent_sides: list[str]


def read_table(
    path: Path,
    options: ReadOptions,
    rename: Mapping[str, str],
    label: str | None = None,
    data: bytes | None = None,
) -> Table:
    table = renamed(read_results(path, options, label=label or shown(path), data=data), rename)
    return replace(table, stated_exact=True) if options.rounded is False else table


def gather(registry: Registry, module: Module) -> Evidence:
    """Read every side of a module, and join each reference to the subject."""
    (evidence,) = gather_all(registry, [module])
    return evidence


def gather_all(
    registry: Registry, modules: Sequence[Module], progress: Progress = silently
) -> list[Evidence]:
    """One stage at a time for many modules, which keeps its code in the processor's cache."""
    if len(registry.modules) >= _MANY_MODULES:
        load_quick_parser()
    with_files = zip(progress(modules, "Reading"), files_by_module(registry, modules), strict=True)
    readings = [_read_sides(registry, module, files) for module, files in with_files]
    return [_joined(reading, registry.subject.name) for reading in readings]


def _read_sides(registry: Registry, module: Module, files: list[SideFile]) -> _Reading:
    reading = _Reading({}, [], [])
    for each in files:
        side, path = each.side, each.path
        try:
            file = registry.view.file(path)
            data = content_of(registry, each, file)
            reading.tables[side.name] = read_table(file, side.read, side.rename, each.label, data)
        except ParityAuditError as error:
            if registry.view.exists(path):
                for problem in error.problems:
                    reading.lost.append(Finding.blocked_by("unreadable", module.name, problem))
            elif side.optional:
                reading.absent_sides.append(side.name)
            else:
                reading.lost.append(_missing(side, module, path))
    return reading


def _joined(reading: _Reading, subject_name: str) -> Evidence:
    subject = reading.tables.pop(subject_name, None)
    pairs = [] if subject is None else join_all(subject, reading.tables)
    return Evidence(pairs, reading.lost, reading.absent_sides)


def _missing(side: Side, module: Module, path: Path) -> Finding:
    other = "" if side.subject else f", or set optional = true on side {side.name}"
    message = f"{shown(path)} does not exist. Restore or regenerate it{other}."
    return Finding("file_missing", "error", module.name, message, module.place)


def files_fitting(
    view: View, root: Path, pattern: str, besides: Container[str] = ()
) -> dict[str, str]:
    """The files that fit a side's pattern, by the module that they would belong to."""
    first, *rest = pattern.split(MODULE_SLOT)
    if not rest:
        return {}
    # The pattern with a group for the name: results/(?P<module>.+)_R\.json
    expression = re.escape(first) + "(?P<module>.+)" + "(?P=module)".join(map(re.escape, rest))
    fitting = re.compile(expression, re.IGNORECASE if WINDOWS else 0).fullmatch
    files = {}
    for name in view.glob(root, "*".join(map(glob.escape, (first, *rest)))):
        fit = fitting(name)
        if fit is None or fit["module"] in besides or is_owner_file(name):
            continue
        if view.is_file(root / name):
            files[fit["module"]] = name
    return files


def unregistered(registry: Registry) -> Iterator[tuple[str, Path]]:
    """Results files that belong to no module of the registry."""
    root, sides, modules = registry.root, registry.sides.values(), registry.modules
    strays = [
        (name, normalised(root / file))
        for side in sides
        for name, file in files_fitting(registry.view, root, side.results, modules).items()
    ]
    if not strays:
        return
    known = {registry.path, registry.lock_file, registry.baseline_file}
    known |= {normalised(root / side.file(name)) for side in sides for name in modules}
    by_folded_name = {folded(str(file)): file for file in known}
    for name, file in strays:
        if file not in known and not _is_same_file(file, by_folded_name.get(folded(str(file)))):
            known.add(file)
            yield name, file


def _is_same_file(path: Path, other: Path | None) -> bool:
    """Windows and macOS open `M_py.json` for `m_py.json`."""
    try:
        return other is not None and path.samefile(other)
    except OSError:
        return False


def unregistered_findings(registry: Registry) -> Iterator[Finding]:
    for name, path in unregistered(registry):
        advice = "Add it with `parity-audit init --update`."
        if len(registry.modules) < _MANY_MODULES:
            near = did_you_mean(name, registry.modules)
            advice = f"{near} If not, add it with `parity-audit init --update`." if near else advice
        message = (
            f"{shown(path)} belongs to no module of the registry, so nothing checks it. {advice}"
        )
        yield Finding("unregistered", "error", name, message)
