"""Working out sides and modules from the names of results files."""

import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from parity_audit._core.errors import ParityAuditError, did_you_mean, refusal
from parity_audit._core.words import listed
from parity_audit._read.file_names import is_results_name, split_suffix
from parity_audit._registry.model import MODULE_SLOT

# In order of preference, where several are present.
_SUBJECT_WORDS = ("ours", "subject", "mine", "port", "new", "actual", "py", "python")
_SIDE_WORDS = {
    *_SUBJECT_WORDS,
    *("r", "stata", "julia", "jl", "matlab", "sas", "spss", "gretl", "eviews", "rust", "cpp"),
    *("theirs", "ref", "reference", "old", "expected", "golden"),
}
_NOT_SEARCHED = {"node_modules", "__pycache__", "quality_reports", "renv", "site-packages"}


class Family(NamedTuple):
    """The files that one pattern would stand for."""

    side: str
    pattern: str


class Layout(NamedTuple):
    patterns: dict[str, str]
    """Each side's pattern, the subject's first."""
    unused: list[str]


def results_files(folders: Sequence[Path], root: Path) -> list[str]:
    found = []
    for folder in folders:
        for parent, subfolders, names in os.walk(folder):
            subfolders[:] = [s for s in subfolders if s[0] != "." and s not in _NOT_SEARCHED]
            found += [
                Path(os.path.relpath(Path(parent, name), root)).as_posix()
                for name in names
                if name[0] != "." and is_results_name(name)
            ]
    return sorted(set(found))


def _readings(file: str) -> Iterator[tuple[Family, str]]:
    """Each way to split a path into a side and a module, the most usual first."""
    path = PurePosixPath(file)
    folder = path.parent
    stem, suffix = split_suffix(path.name)
    if last := re.fullmatch(r"(.*[^_.-])([_.-]+)([^_.-]+)", stem):
        yield Family(last[3], str(folder / f"{MODULE_SLOT}{last[2]}{last[3]}{suffix}")), last[1]
    if first := re.fullmatch(r"([^_.-]+)([_.-]+)(.+)", stem):
        yield Family(first[1], str(folder / f"{first[1]}{first[2]}{MODULE_SLOT}{suffix}")), first[3]
    if folder.name not in ("", ".."):
        words = [w for w in re.split(r"[_.-]", folder.name) if w.lower() in _SIDE_WORDS]
        side = words[0] if len(words) == 1 else folder.name
        yield Family(side, str(folder / f"{MODULE_SLOT}{suffix}")), stem
        yield Family(stem, str(folder.parent / MODULE_SLOT / path.name)), folder.name
    # With one module, the file's whole name may be the side.
    yield Family(stem, file), ""


def infer_layout(
    files: Sequence[str], subject: str | None, joinable: Callable[[str, str], bool]
) -> Layout:
    """`joinable` says whether two files share rows; it tells an unknown side from a data set."""
    known = _SIDE_WORDS | ({subject.lower()} if subject else set())
    families: dict[Family, dict[str, str]] = defaultdict(dict)
    for file in files:
        readings = list(_readings(file))
        named = [each for each in readings if each[0].side.lower() in known]
        for family, module in named[:1] or readings:
            families[family][module] = file
    first = _subject(families, subject)
    ours = families.pop(first)
    patterns, taken = {first.side: first.pattern}, set(ours.values())
    for family in sorted(families, key=lambda f: -len(families[f].keys() & ours.keys())):
        theirs = families[family]
        shared = sorted(theirs.keys() & ours.keys())
        if not shared or taken & set(theirs.values()):
            continue
        if family.side.lower() in known or joinable(ours[shared[0]], theirs[shared[0]]):
            patterns[_free_name(family, patterns)] = family.pattern
            taken.update(theirs.values())
    if len(patterns) < 2:
        raise _unclear(f"found no reference for the files of {first.pattern}", files)
    folders = {PurePosixPath(file).parent for file in taken}
    beside = [f for f in files if f not in taken and PurePosixPath(f).parent in folders]
    return Layout(patterns, beside)


def _subject(families: dict[Family, dict[str, str]], subject: str | None) -> Family:
    for word in [subject.lower()] if subject else _SUBJECT_WORDS:
        if fitting := [family for family in families if family.side.lower() == word]:
            return max(fitting, key=lambda family: len(families[family]))
    files = sorted({file for modules in families.values() for file in modules.values()})
    if subject:
        near = did_you_mean(subject, {family.side for family in families})
        raise _unclear(f'no file name holds the side "{subject}". {near or ""}'.strip(), files)
    raise _unclear("cannot tell which side is yours", files)


def _free_name(family: Family, patterns: dict[str, str]) -> str:
    name = family.side
    while name in patterns:
        name += "_" + PurePosixPath(family.pattern).suffix[1:]
    return name


def _unclear(cause: str, files: Sequence[str]) -> ParityAuditError:
    if not files:
        return refusal("found no results files", advice="Name their folder: parity-audit init DIR.")
    return refusal(
        f"{cause} (among {listed(files, len(files))})",
        advice="Name your side with --subject NAME, or spell each side out, yours first: "
        f"--side 'py=out/{MODULE_SLOT}.json' --side 'R=golden/{MODULE_SLOT}.csv'.",
    )
