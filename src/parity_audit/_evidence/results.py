"""Finding and reading the results files that a registry names."""

import glob
import re
from collections.abc import Container, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from parity_audit._core.errors import ParityAuditError, did_you_mean
from parity_audit._core.files import shown
from parity_audit._core.findings import Finding
from parity_audit._core.system import WINDOWS, folded
from parity_audit._core.table import ReadOptions, Table
from parity_audit._join.pair import Pair, join_all
from parity_audit._join.prepare import renamed
from parity_audit._read import read_results
from parity_audit._read.file_names import is_owner_file
from parity_audit._registry.load import normalised
from parity_audit._registry.model import MODULE_SLOT, Module, Registry, Side


class Evidence(NamedTuple):
    pairs: list[Pair]
    lost: list[Finding]
    """The files that are missing or unreadable."""
    absent_sides: list[str]


def read_table(
    path: Path, options: ReadOptions, rename: Mapping[str, str], label: str | None = None
) -> Table:
    table = renamed(read_results(path, options, label=label or shown(path)), rename)
    return replace(table, stated_exact=True) if options.rounded is False else table


def gather(registry: Registry, module: Module) -> Evidence:
    """Read every side of a module, and join each reference to the subject."""
    tables: dict[str, Table] = {}
    lost, absent = [], []
    for general in registry.sides.values():
        side = general.for_module(module.name)
        path = registry.root / side.results
        if registry.view.exists(path):
            try:
                file = registry.view.file(path)
                tables[side.name] = read_table(file, side.read, side.rename, shown(path))
            except ParityAuditError as error:
                lost += [Finding.blocked_by("unreadable", module.name, p) for p in error.problems]
        elif side.optional:
            absent.append(side.name)
        else:
            other = "" if side.subject else f", or set optional = true on side {side.name}"
            message = f"{shown(path)} does not exist. Restore or regenerate it{other}."
            lost.append(Finding("file_missing", "error", module.name, message, module.place))
    subject = tables.pop(registry.subject.name, None)
    pairs = [] if subject is None else join_all(subject, tables)
    return Evidence(pairs, lost, absent)


def files_of(registry: Registry, side: Side, besides: Container[str] = ()) -> dict[str, Path]:
    """The files on disk that fit a side's pattern, by the module that they would belong to."""
    first, *rest = side.results.split(MODULE_SLOT)
    if not rest:
        return {}
    # The side's pattern with a group for the name: results/(?P<module>.+)_R\.json
    expression = re.escape(first) + "(?P<module>.+)" + "(?P=module)".join(map(re.escape, rest))
    fitting = re.compile(expression, re.IGNORECASE if WINDOWS else 0).fullmatch
    files = {}
    for name in registry.view.glob(registry.root, "*".join(map(glob.escape, (first, *rest)))):
        fit = fitting(name)
        if fit is None or fit["module"] in besides or is_owner_file(name):
            continue
        if registry.view.is_file(registry.root / name):
            files[fit["module"]] = registry.root / name
    return files


def side_of(registry: Registry, path: Path) -> Side | None:
    """The side that reads a file. If it serves several modules, only what they have in common."""
    target = normalised(path)
    for side in registry.sides.values():
        modules = [
            name
            for name in registry.modules
            if normalised(registry.root / side.file(name)) == target
        ]
        if len(modules) == 1:
            return side.for_module(modules[0])
        if modules:
            return replace(side, read=replace(side.read, select=None, sheet=None, model=None))
    return None


def unregistered(registry: Registry) -> Iterator[tuple[str, Path]]:
    """Results files that belong to no module of the registry."""
    sides, modules = registry.sides.values(), registry.modules
    strays = [each for side in sides for each in files_of(registry, side, modules).items()]
    if not strays:
        return
    known = {registry.path, registry.lock_file, registry.baseline_file}
    known |= {normalised(registry.root / side.file(name)) for side in sides for name in modules}
    by_folded_name = {folded(str(file)): file for file in known}
    for name, path in strays:
        file = normalised(path)
        twin = by_folded_name.get(folded(str(file)))
        if file not in known and not _is_same_file(file, twin):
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
        near = did_you_mean(name, registry.modules) if len(registry.modules) < 500 else None
        message = (
            f"{shown(path)} belongs to no module of the registry, so nothing checks it. "
            f"{near + ' If not, add' if near else 'Add'} it to the registry."
        )
        yield Finding("unregistered", "error", name, message)
