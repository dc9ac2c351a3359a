"""A registry that is not written yet: where it goes, how it starts, and how it would load."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from parity_audit._core.errors import refusal
from parity_audit._core.files import read_bytes, shown
from parity_audit._core.syntax import YAML_SUFFIXES
from parity_audit._core.system import path_from
from parity_audit._core.table import ReadOptions
from parity_audit._edit.registry_text import registry_text
from parity_audit._registry.discover import DEFAULT_REGISTRY, find_registry
from parity_audit._registry.load import load_registry, normalised
from parity_audit._registry.model import FORMAT, Registry

Entry = dict[str, Any]
"""A table of a registry, as it is written."""


def new_registry_path(named: Path | None) -> Path:
    """Where a first registry goes, provided that there is none yet."""
    path = normalised(named or _named_below_here() or DEFAULT_REGISTRY)
    if path.exists() or path.is_symlink():
        advice = "Add new modules with `parity-audit init --update`, or name another --registry."
        raise refusal("exists, and init never overwrites", shown(path), advice=advice)
    return path


def _named_below_here() -> Path | None:
    found = find_registry(Path.cwd())
    return found if found and found.is_relative_to(Path.cwd()) else None


def root_for(path: Path, folders: Sequence[Path]) -> Path:
    """The working folder, unless the results or the registry lie outside it."""
    for folder in folders:
        if not folder.is_dir():
            raise refusal("is not a folder", shown(folder), advice="Name the results' folder.")
    here, places = Path.cwd(), [path.parent, *map(normalised, folders)]
    if not folders or all(place.is_relative_to(here) for place in places):
        return here
    try:
        return Path(os.path.commonpath(places))
    except ValueError:  # on several drives
        return here


def first_lines(path: Path, root: Path) -> Entry:
    if root == path.parent:
        return {"format": FORMAT}
    return {"format": FORMAT, "root": path_from(path.parent, root)}


def settings_entry(options: ReadOptions) -> Entry:
    """The reading settings that differ from the defaults."""
    defaults = vars(ReadOptions())
    stated = {name: value for name, value in vars(options).items() if value != defaults[name]}
    return {name: list(v) if isinstance(v, tuple) else v for name, v in stated.items()}


def as_bytes(path: Path, data: Entry) -> bytes:
    return registry_text(data, yaml_form=path.suffix.lower() in YAML_SUFFIXES).encode()


def load_draft(path: Path, raw: bytes) -> Registry:
    return load_registry(path, lambda file: raw if file == path else read_bytes(file))
