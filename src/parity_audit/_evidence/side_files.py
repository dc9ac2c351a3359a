"""The results file of each side of each module, with the content of those that are short."""

import stat
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from parity_audit._core.errors import ParityAuditError
from parity_audit._core.files import shown
from parity_audit._read.limits import MAX_FILE_BYTES
from parity_audit._registry.document import Document
from parity_audit._registry.model import Module, Registry, Side

_MODULES_AHEAD = 64
_SHORT_BYTES = 1 << 16


class SideFile(NamedTuple):
    side: Side
    path: Path
    label: str
    ahead: bytes | None
    """Its content, if that was fetched ahead."""


def files_by_module(registry: Registry, modules: Sequence[Module]) -> Iterator[list[SideFile]]:
    """Files are fetched some modules ahead, since a call to the system slows what follows it."""
    for start in range(0, len(modules), _MODULES_AHEAD):
        ahead = modules[start : start + _MODULES_AHEAD]
        yield from [_files_of(registry, module) for module in ahead]


def _files_of(registry: Registry, module: Module) -> list[SideFile]:
    files = []
    for general in registry.sides.values():
        side = general.for_module(module.name)
        path = registry.root / side.results
        data = None
        if not _is_part(side):
            with suppress(ParityAuditError):
                data = _content(registry.view.file(path), _SHORT_BYTES)
        files.append(SideFile(side, path, shown(path), data))
    return files


def content_of(registry: Registry, side_file: SideFile, file: Path) -> bytes | None:
    """None where the reader must open the file itself, or say why it cannot."""
    return _shared_content(registry.document, file) if _is_part(side_file.side) else side_file.ahead


def _is_part(side: Side) -> bool:
    return side.read.select is not None or side.read.sheet is not None


@lru_cache(maxsize=8)
def _shared_content(loaded: Document, file: Path) -> bytes | None:
    """Of a file that may serve many modules. Each loading of the registry reads it afresh."""
    return _content(file, MAX_FILE_BYTES)


def _content(file: Path, most_bytes: int) -> bytes | None:
    try:
        status = file.stat()
        if not stat.S_ISREG(status.st_mode) or status.st_size > most_bytes:
            return None
        with file.open("rb", buffering=0) as opened:
            return opened.readall()
    except OSError:
        return None
