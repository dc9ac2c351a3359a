"""What the names on a command line select: modules, test paths, or both."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from parity_audit._core.errors import ParityAuditError, Problem, did_you_mean
from parity_audit._core.system import path_from
from parity_audit._registry.load import normalised
from parity_audit._registry.model import Module, Registry


class Selection(NamedTuple):
    modules: list[Module]
    test_paths: list[str] | None
    """From the root. Empty for all the tests; None for none of them."""


def select(registry: Registry, names: Sequence[str]) -> Selection:
    if registry.tests is None:
        return Selection(registry.select(list(names)), None)
    if not names:
        return Selection(registry.select([]), [])
    modules = [name for name in names if name in registry.modules]
    others = {name: as_test_path(registry, name) for name in names if name not in modules}
    problems = [_unknown(registry, name) for name, path in others.items() if path is None]
    if problems:
        raise ParityAuditError(*problems)
    paths = [path for path in others.values() if path]
    return Selection(registry.select(modules) if modules else [], paths or None)


def as_test_path(registry: Registry, name: str) -> str | None:
    """From the root, for a file or folder of tests that is named from here or from the root."""
    audited = (
        [normalised(registry.root / path) for path in registry.tests.paths]
        if registry.tests
        else []
    )
    for start in (os.curdir, registry.root):
        path = normalised(Path(start, name))
        overlaps = any(path.is_relative_to(each) or each.is_relative_to(path) for each in audited)
        if overlaps and registry.view.exists(path):
            return path_from(registry.root, path)
    return None


def _unknown(registry: Registry, name: str) -> Problem:
    paths = registry.tests.paths if registry.tests else ()
    advice = (
        did_you_mean(name, [*registry.modules, *paths]) or f"Its tests are in {', '.join(paths)}."
    )
    return Problem(f'has no module or test path "{name}"', registry.label, advice=advice)
