"""Which files a command writes, and the names that they go by."""

import os
import re
from collections import Counter
from collections.abc import Collection, Iterable
from itertools import takewhile
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from parity_audit._core.table import Table
from parity_audit._evidence.lock import matching_files
from parity_audit._read.forms import RESULT_SUFFIXES
from parity_audit._registry.model import MODULE_SLOT, Pipeline, Registry


class Recorded(NamedTuple):
    """What one output held when it was committed, or when the baseline was made."""

    path: str
    """From the registry's root."""
    module: str
    side: str | None
    """None for an output of the pipeline."""
    table: Table


def fixed_folder(patterns: Iterable[str]) -> str:
    """The deepest folder that holds every match. A staging folder stands in for it."""
    folders = []
    for pattern in patterns:
        fixed, *varying = re.split(rf"[*?\[]|{re.escape(MODULE_SLOT)}", pattern, maxsplit=1)
        is_folder = not varying and not PurePosixPath(fixed).suffix
        folders.append(PurePosixPath(fixed if is_folder else fixed.rpartition("/")[0]).parts)
    shared = takewhile(lambda parts: len(set(parts)) == 1, zip(*folders, strict=False))
    return PurePosixPath(*(parts[0] for parts in shared)).as_posix()


def pipeline_files(registry: Registry, pipeline: Pipeline, root: Path) -> list[str]:
    """Everything under `root` that the pipeline's patterns match, except our own files."""
    ours = {registry.path, registry.lock_file, registry.baseline_file}
    ours |= {baseline_table_file(registry), report_file(registry)}
    found = {path for pattern in pipeline.outputs for path in matching_files(root, pattern)}
    names = {Path(os.path.relpath(path, root)).as_posix() for path in found}
    return sorted(name for name in names if registry.root / name not in ours)


def holds_results(path: str) -> bool:
    return PurePosixPath(path).suffix.lower() in RESULT_SUFFIXES


def pipeline_results(registry: Registry, pipeline: Pipeline, root: Path) -> list[str]:
    return list(filter(holds_results, pipeline_files(registry, pipeline, root)))


def short_names(paths: Collection[str]) -> dict[str, str]:
    """By path, a pipeline output's stem, or as much more as it takes to tell it from the others."""
    names = {path: PurePosixPath(path).stem for path in paths}
    for longer in (lambda path: PurePosixPath(path).name, str):
        counts = Counter(names.values())
        names = {path: longer(path) if counts[name] > 1 else name for path, name in names.items()}
    return names


def baseline_table_file(registry: Registry) -> Path:
    return registry.baseline_file.with_name(registry.baseline_file.stem + ".md")


def report_file(registry: Registry) -> Path:
    return registry.baseline_file.with_name("pipeline_verification.md")
