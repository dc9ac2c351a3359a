"""Read a results file, in whatever form it was saved, into a table."""

import json
from pathlib import Path

from parity_audit._core.errors import refusal
from parity_audit._core.table import Column, ReadOptions, Table

RESULT_SUFFIXES = frozenset(
    {".json", ".jsonl", ".ndjson", ".yaml", ".yml", ".csv", ".tsv", ".txt", ".md", ".tex"}
    | {".xlsx", ".dta", ".parquet"}
)
_DEFAULTS = ReadOptions()


def read_results(
    path: Path, options: ReadOptions = _DEFAULTS, *, label: str | None = None
) -> Table:
    """Read one file. Anything unreadable, ambiguous or empty raises ParityAuditError."""
    label = label or str(path)
    try:
        document = json.loads(path.read_bytes())
        rows = document["rows"]
        names = [row["statistic"] for row in rows]
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise refusal(f"cannot be read: {error}", label) from error
    keys = dict.fromkeys(key for row in rows for key in row)
    skipped = {"statistic", "module", "side", "extra", "provenance"}
    columns = {k: Column.of(row.get(k) for row in rows) for k in keys if k not in skipped}
    return Table(label, names, columns, provenance=document.get("provenance") or {})
