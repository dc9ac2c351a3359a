"""Reading the files of `compare` and `show`: by the flags, and by a registry if one is named."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from parity_audit._core.errors import ParityAuditError, Problem
from parity_audit._core.table import ReadOptions, Table
from parity_audit._evidence.partial_settings import named_parts, read_with_what_applies
from parity_audit._evidence.results import read_table
from parity_audit._registry.load import normalised
from parity_audit._registry.model import Registry, Side
from parity_audit._registry.reading import Settings, overlaid


class FlagReader:
    """A header or a part that a flag names applies to the files that have it."""

    def __init__(
        self, settings: Settings, renames: Mapping[str, str], registry: Registry | None
    ) -> None:
        self._settings, self._renames = settings, renames
        self._sides = _sides_by_file(registry) if registry else {}
        self._named = named_parts(overlaid(ReadOptions(), settings))
        self._found: set[str] = set()
        self._lacking: dict[str, list[Problem]] = {}

    def read(self, path: Path) -> Table:
        side = self._sides.get(normalised(path))
        stated = overlaid(side.read if side else ReadOptions(), self._settings)
        renames = {**(side.rename if side else {}), **self._renames}
        table, _, lacking = read_with_what_applies(
            lambda options: read_table(path, options, renames), stated, self._named
        )
        self._found |= self._named - lacking.keys()
        for part, error in lacking.items():
            self._lacking.setdefault(part, []).extend(error.problems)
            caution = f'This file has no "{part}", so it is read without the flag that names it.'
            table = replace(table, cautions=(*table.cautions, caution))
        return table

    def check_flags(self) -> None:
        """Refuse a header or a part that none of the files had."""
        for part, problems in self._lacking.items():
            if part not in self._found:
                raise ParityAuditError(*problems[:2])


def _sides_by_file(registry: Registry) -> dict[Path, Side]:
    """A file that serves several modules is read whole, unless a flag names a part."""
    sides: dict[Path, Side] = {}
    for general in registry.sides.values():
        whole = replace(general, read=replace(general.read, select=None, sheet=None, model=None))
        own: dict[Path, Side] = {}
        for module in registry.modules:
            path = normalised(registry.root / general.file(module))
            own[path] = whole if path in own else general.for_module(module)
        sides = own | sides
    return sides
