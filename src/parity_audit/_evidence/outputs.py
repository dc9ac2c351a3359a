"""Which files a command writes, and the names that they go by."""

import posixpath
import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from parity_audit._core.system import path_from
from parity_audit._core.table import Table
from parity_audit._evidence.lock import matching_files
from parity_audit._read.file_names import form_suffix, is_results_name
from parity_audit._registry.model import EXCLUSION, MODULE_SLOT, Pipeline, Registry

# Where a pattern starts to vary: the star of out/*.csv, or the slot of results/{module}.json
_VARYING_PART = re.compile(rf"[*?\[]|{re.escape(MODULE_SLOT)}")
_OFTEN_NO_RESULTS = (".rds", ".npy", ".npz", ".html", ".htm")  # fitted models, caches, plots


class Recorded(NamedTuple):
    """What one output held when it was committed, or when the baseline was made."""

    path: str
    """From the registry's root."""
    module: str
    side: str | None
    """None for an output of the pipeline."""
    table: Table


def output_patterns(pipeline: Pipeline) -> list[str]:
    return [each for each in pipeline.outputs if not each.startswith(EXCLUSION)]


def exclusion_of(pipeline: Pipeline, path: str) -> str | None:
    """The `!pattern` that leaves a path out. It goes by the name, so the file need not exist."""
    for entry in pipeline.outputs:
        if entry.startswith(EXCLUSION):
            pattern = posixpath.normpath(entry.removeprefix(EXCLUSION))
            if pattern == path or _fits(path.split("/"), pattern.split("/")):
                return entry
    return None


def _fits(parts: Sequence[str], pattern: Sequence[str]) -> bool:
    """As in a glob, `**` stands for any depth. A folder stands for everything in it."""
    if not pattern:
        return True
    if pattern[0] == "**":
        return any(_fits(parts[start:], pattern[1:]) for start in range(len(parts)))
    return bool(parts) and fnmatchcase(parts[0], pattern[0]) and _fits(parts[1:], pattern[1:])


def matched_files(registry: Registry, patterns: Iterable[str], root: Path) -> list[str]:
    """What the patterns match under `root`, except the files that are ours or Excel's."""
    ours = {registry.path, registry.lock_file, registry.baseline_file}
    ours |= {baseline_table_file(registry), report_file(registry)}
    found = {file for pattern in patterns for file in matching_files(root, pattern)}
    paths = {path_from(root, file) for file in found}
    return sorted(path for path in paths if registry.root / path not in ours)


def pipeline_files(registry: Registry, pipeline: Pipeline, root: Path) -> list[str]:
    """All of the pipeline's outputs under `root`, whether they hold results or not."""
    matched = matched_files(registry, output_patterns(pipeline), root)
    return [path for path in matched if not exclusion_of(pipeline, path)]


def holds_results(path: str) -> bool:
    """Whether its name alone makes it an error if an output cannot be read."""
    return is_results_name(path) and form_suffix(path) not in _OFTEN_NO_RESULTS


def results_files(registry: Registry) -> set[Path]:
    """Every side's results, whether they exist or not, and the pipeline's outputs."""
    paths = [side.file(name) for side in registry.sides.values() for name in registry.modules]
    if registry.pipeline:
        paths += pipeline_files(registry, registry.pipeline, registry.root)
    return {registry.root / path for path in paths}


def named_files(registry: Registry) -> set[Path]:
    """The registry, and every file that it names."""
    files = {*registry.source_files, registry.lock_file, registry.baseline_file}
    files |= results_files(registry)
    for pattern in registry.lock_include:
        files |= matching_files(registry.root, pattern)
    return files


def fixed_folder(patterns: Iterable[str]) -> str:
    """The deepest folder that holds every match. A staging folder stands in for it."""
    shared, *others = map(_folder_of, patterns)
    for folder in others:
        above = (each for each in (shared, *shared.parents) if folder.is_relative_to(each))
        shared = next(above, PurePosixPath())
    return shared.as_posix()


def _folder_of(pattern: str) -> PurePosixPath:
    fixed, *varying = _VARYING_PART.split(pattern, maxsplit=1)
    if varying or PurePosixPath(fixed).suffix:
        return PurePosixPath(posixpath.dirname(fixed))
    return PurePosixPath(fixed)


def short_names(paths: Collection[str]) -> dict[str, str]:
    """By path, a pipeline output's stem, or as much more as it takes to tell it from the others."""
    names = {path: PurePosixPath(path).stem for path in paths}
    for longer_name in (posixpath.basename, str):
        uses = Counter(names.values())
        names |= {path: longer_name(path) for path, name in names.items() if uses[name] > 1}
    return names


def baseline_table_file(registry: Registry) -> Path:
    return registry.baseline_file.with_name(registry.baseline_file.stem + ".md")


def report_file(registry: Registry) -> Path:
    return registry.baseline_file.with_name("pipeline_verification.md")
