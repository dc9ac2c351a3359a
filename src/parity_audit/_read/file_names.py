"""What a file's name says: whether it may hold results, and in which form."""

import re
from pathlib import PurePath

RESULT_SUFFIXES = frozenset(
    {".json", ".jsonl", ".ndjson", ".yaml", ".yml", ".csv", ".tsv", ".tab", ".txt", ".log"}
    | {".md", ".tex", ".html", ".htm", ".lst", ".smcl", ".out", ".rout", ".markdown"}
    | {".xlsx", ".xlsm", ".xls", ".ods", ".dta", ".parquet", ".npy", ".npz", ".rds"}
)
_PACKED_SUFFIXES = (".gz", ".bz2", ".xz")
# Excel's ~$fit.xlsx and LibreOffice's .~lock.fit.csv#, which stand beside an open file
_OWNER_FILE = re.compile(r"~\$.*|\.~lock\..*")


def split_suffix(name: str) -> tuple[str, str]:
    """`out/fit.csv.gz` as `out/fit` and `.csv.gz`."""
    path = PurePath(name)
    suffix = path.suffix
    if suffix.lower() in _PACKED_SUFFIXES:
        suffix = PurePath(path.stem).suffix + suffix
    return name.removesuffix(suffix), suffix


def form_suffix(name: str) -> str:
    """The suffix that hints at the form: `.csv` for both `fit.CSV` and `fit.csv.gz`."""
    stem, dot, suffix = name.lower().rpartition(".")
    if dot + suffix in _PACKED_SUFFIXES:
        return PurePath(stem).suffix
    return dot + suffix if dot else ""


def is_owner_file(name: str) -> bool:
    return bool(_OWNER_FILE.fullmatch(PurePath(name).name))


def is_results_name(name: str) -> bool:
    return form_suffix(name) in RESULT_SUFFIXES and not is_owner_file(name)
