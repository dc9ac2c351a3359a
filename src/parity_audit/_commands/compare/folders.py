"""Which files of two folders are compared with which."""

import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from parity_audit._core.errors import refusal
from parity_audit._core.files import shown
from parity_audit._core.patterns import matching
from parity_audit._read.file_names import form_suffix, is_results_name, split_suffix

# README.md, fixtures.lock.json
_NOT_RESULTS = re.compile(r"(readme|licen[sc]e|changelog)(\..*)?|.*\.lock\.json", re.I)

# Programs write both tables and binary data under these.
_RESULTS_IF_TEXT = (".dat", ".psv")
_SNIFFED_BYTES = 4096


@dataclass
class Contents:
    results: list[str] = field(default_factory=list)
    """POSIX paths from the folder."""
    ignored: list[Path] = field(default_factory=list)
    others: list[Path] = field(default_factory=list)
    """What is hidden, or no results file by its name."""
    used_patterns: set[str] = field(default_factory=set)


def contents_of(folder: Path, ignore: Sequence[str]) -> Contents:
    contents = Contents()
    for path in _files_under(folder, ancestors=frozenset()):
        name = path.relative_to(folder).as_posix()
        patterns = [pattern for pattern in ignore if matching([pattern], [name]).any()]
        contents.used_patterns.update(patterns)
        if not _is_results(path):
            contents.others.append(path)
        elif patterns:
            contents.ignored.append(path)
        else:
            contents.results.append(name)
    return contents


def _is_results(path: Path) -> bool:
    if path.name.startswith(".") or _NOT_RESULTS.fullmatch(path.name):
        return False
    if form_suffix(path.name) in _RESULTS_IF_TEXT:
        return _is_text(path)
    return is_results_name(path.name)


def _is_text(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return b"\0" not in file.read(_SNIFFED_BYTES)
    except OSError:
        return True  # so that reading it fails, with the cause


def _files_under(folder: Path, ancestors: frozenset[str]) -> Iterator[Path]:
    """Links are followed, except back to a folder above. A hidden folder stands for itself."""
    real = os.path.realpath(folder)
    if real in ancestors:
        return
    try:
        entries = sorted(folder.iterdir())
    except OSError as error:
        cause = f"cannot be listed: {error.strerror}"
        raise refusal(cause, shown(folder), advice="Check its permissions.") from error
    for path in entries:
        if path.is_dir() and not path.name.startswith("."):
            yield from _files_under(path, ancestors | {real})
        else:
            yield path


def partners_of(ours: list[str], theirs: list[str]) -> dict[str, str]:
    """For a reference file, the subject's of the same name, or the only one of the same stem."""
    same = set(ours) & set(theirs)
    stems = Counter(_stem(name) for name in (*ours, *theirs) if name not in same)
    by_stem = {_stem(name): name for name in ours if name not in same}
    partners = {}
    for name in theirs:
        if name in same:
            partners[name] = name
        elif stems[_stem(name)] == 2 and _stem(name) in by_stem:
            partners[name] = by_stem[_stem(name)]
    return partners


def _stem(name: str) -> str:
    stem, _ = split_suffix(name)
    return stem
