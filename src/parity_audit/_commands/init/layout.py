"""Working out sides and modules from the names of results files."""

import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from parity_audit._core.errors import ParityAuditError, did_you_mean, refusal
from parity_audit._core.system import path_from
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
_NOT_RESULTS = {"readme", "license", "changelog", "requirements"}
_SIDE_LAST = re.compile(r"(?P<module>.*[^_.-])[_.-]+(?P<side>[^_.-]+)")  # iv_2sls_R
_SIDE_FIRST = re.compile(r"(?P<side>[^_.-]+)[_.-]+(?P<module>.+)")  # R-iv_2sls
_JOINT = re.compile(r"[_.-]")
_MOST_TRIED_AS_SHARED = 10

Files = dict[str, str]
"""By module."""


class Family(NamedTuple):
    """The files that one pattern would stand for."""

    side: str
    pattern: str


def results_files(folders: Sequence[Path], root: Path) -> list[str]:
    found = set()
    for folder in folders:
        for parent, subfolders, names in os.walk(folder):
            subfolders[:] = [name for name in subfolders if _is_searched(name)]
            found |= {path_from(root, Path(parent, name)) for name in names if _is_wanted(name)}
    return sorted(found)


def infer_layout(
    files: Sequence[str],
    subject: str | None,
    share_rows: Callable[[str, str], bool],
    holds_all: Callable[[str, Mapping[str, str]], bool],
) -> dict[str, str]:
    """Each side's pattern, the subject's first.

    The callables look into files, to tell an unknown side from a data set.
    `holds_all` says whether one file has a part for each of the subject's files.
    """
    known = _SIDE_WORDS | {subject.lower()} if subject else _SIDE_WORDS
    families = _families(files, known)
    first = _subject(families, subject)
    ours = _in_any_form(first, families)
    patterns, taken = {first.side: first.pattern}, set(ours.values())
    for family in sorted(families, key=lambda each: -len(families[each].keys() & ours.keys())):
        theirs = families[family]
        module = min(theirs.keys() & ours.keys(), default=None)
        if module is None or not taken.isdisjoint(theirs.values()):
            continue
        if family.side.lower() in known or share_rows(ours[module], theirs[module]):
            patterns[_free_name(family, patterns)] = family.pattern
            taken.update(_in_any_form(family, families).values())
    if MODULE_SLOT in first.pattern:
        for family in _maybe_shared(files, taken, known, has_reference=len(patterns) > 1):
            if holds_all(family.pattern, ours):
                patterns[_free_name(family, patterns)] = family.pattern
                taken.add(family.pattern)
    if len(patterns) < 2:
        raise _unclear(f"found no reference for the files of {first.pattern}", files)
    return patterns


def _in_any_form(family: Family, families: dict[Family, Files]) -> Files:
    """With the files that have another suffix, if those are all for other modules."""
    files = dict(families[family])
    stem, _ = split_suffix(family.pattern)
    for other, its_files in families.items():
        other_stem, _ = split_suffix(other.pattern)
        if other_stem == stem and files.keys().isdisjoint(its_files):
            files |= its_files
    return files


def _is_searched(name: str) -> bool:
    return not name.startswith(".") and name not in _NOT_SEARCHED


def _is_wanted(name: str) -> bool:
    stem, _ = split_suffix(name)
    return _is_searched(name) and is_results_name(name) and stem.lower() not in _NOT_RESULTS


def _families(files: Sequence[str], known: set[str]) -> dict[Family, Files]:
    families: dict[Family, Files] = defaultdict(dict)
    for file in files:
        readings = list(_readings(file))
        named = [(family, module) for family, module in readings if family.side.lower() in known]
        for family, module in named[:1] or readings:
            families[family][module] = file
    return families


def _readings(file: str) -> Iterator[tuple[Family, str]]:
    """Each way to split a path into a side and a module, the most usual first."""
    path = PurePosixPath(file)
    folder = path.parent
    stem, suffix = split_suffix(path.name)
    for order in (_SIDE_LAST, _SIDE_FIRST):
        parts = order.fullmatch(stem)
        if parts:
            start, end = parts.span("module")
            name = f"{stem[:start]}{MODULE_SLOT}{stem[end:]}{suffix}"
            yield Family(parts["side"], str(folder / name)), parts["module"]
    if folder.name not in ("", ".."):
        yield Family(_side_in(folder.name), str(folder / f"{MODULE_SLOT}{suffix}")), stem
        yield Family(stem, str(folder.parent / MODULE_SLOT / path.name)), folder.name
    # With one module, the file's whole name may be the side.
    yield Family(stem, file), ""


def _side_in(name: str) -> str:
    words = [word for word in _JOINT.split(name) if word.lower() in _SIDE_WORDS]
    return words[0] if len(words) == 1 else name


def _maybe_shared(
    files: Sequence[str], taken: set[str], known: set[str], *, has_reference: bool
) -> list[Family]:
    """The files that may serve every module, those named like a side first."""
    named: list[Family] = []
    others: list[Family] = []
    for file in files:
        stem, _ = split_suffix(PurePosixPath(file).name)
        family = Family(_side_in(stem), file)
        if file not in taken:
            (named if family.side.lower() in known else others).append(family)
    return (named if has_reference else named + others)[:_MOST_TRIED_AS_SHARED]


def _subject(families: dict[Family, Files], subject: str | None) -> Family:
    for word in [subject.lower()] if subject else _SUBJECT_WORDS:
        fitting = [family for family in families if family.side.lower() == word]
        if fitting:
            return max(fitting, key=lambda family: len(families[family]))
    files = sorted({file for modules in families.values() for file in modules.values()})
    if subject:
        near = did_you_mean(subject, {family.side for family in families})
        raise _unclear(f'no file name holds the side "{subject}". {near or ""}'.strip(), files)
    raise _unclear("cannot tell which side is yours", files)


def _free_name(family: Family, patterns: dict[str, str]) -> str:
    name = family.side
    while name in patterns:
        name += "_" + PurePosixPath(family.pattern).suffix.removeprefix(".")
    return name


def _unclear(cause: str, files: Sequence[str]) -> ParityAuditError:
    if not files:
        advice = (
            "Name their folder: parity-audit init FOLDER. If your tolerances are in tests, you "
            "need no init: run `parity-audit record -- pytest`."
        )
        return refusal("found no results files", advice=advice)
    return refusal(
        f"{cause} (among {listed(files)})",
        advice="Name your side with --subject NAME, or spell each side out, yours first: "
        f'--side "py=out/{MODULE_SLOT}.json" --side "R=golden/{MODULE_SLOT}.csv".',
    )
