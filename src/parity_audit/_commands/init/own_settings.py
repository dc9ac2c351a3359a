"""What one module says of its sides, under `[modules.NAME.sides.SIDE]`."""

from collections.abc import Mapping
from dataclasses import replace

from parity_audit._commands.init.draft import Entry
from parity_audit._registry.model import Registry
from parity_audit._registry.reading import overlaid

OwnSettings = dict[str, Entry]
"""By side."""


def naming_files(files: Mapping[str, str]) -> OwnSettings:
    return {side: {"results": file} for side, file in files.items()}


def registry_with(registry: Registry, module: str, own: OwnSettings) -> Registry:
    """As it will be for this module once the settings are written."""
    sides = dict(registry.sides)
    for name, settings in own.items():
        side, reading = sides[name], dict(settings)
        results = reading.pop("results", side.results)
        for_module = replace(side, results=results, read=overlaid(side.read, reading))
        sides[name] = replace(side, by_module={module: for_module})
    return replace(registry, sides=sides)


def entry_with(entry: Entry, own: OwnSettings) -> Entry:
    sides = dict(entry.get("sides", {}))
    for side, settings in own.items():
        sides[side] = settings | sides.get(side, {})
    return entry | {"sides": sides} if sides else entry
