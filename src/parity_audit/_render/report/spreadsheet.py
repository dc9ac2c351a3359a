"""The audit as one flat table, for a spreadsheet or for pandas."""

import csv
import io
from typing import TYPE_CHECKING

from parity_audit._commands.audit_result import Audit
from parity_audit._render.escape import visible
from parity_audit._render.json.audit import budget_record

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = (
    *("module", "metric", "side", "rows", "value", "observed", "margin", "status", "proposed"),
    *("tier", "grade", "reason", "frozen", "cells", "cells_over", "hint", "file", "line"),
)
_FORMULA_STARTS = ("=", "+", "-", "@")


def audit_csv(audit: Audit) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(_COLUMNS)
    for budget in audit.budgets:
        record = budget_record(budget)
        record["rows"] = " ".join(record["rows"])
        writer.writerow(_inert(record[column]) for column in _COLUMNS)
    return text.getvalue()


def audit_frame(audit: Audit) -> "pd.DataFrame":
    import pandas as pd

    columns = [column for column in _COLUMNS if column != "hint"]
    numeric = dict.fromkeys(("value", "observed", "margin", "proposed"), "float64")
    return pd.DataFrame(map(budget_record, audit.budgets), columns=columns).astype(numeric)


def _inert(cell: object) -> object:
    """A spreadsheet would run text that starts like a formula."""
    if not isinstance(cell, str):
        return cell
    if cell.lstrip().startswith(_FORMULA_STARTS):
        return "'" + visible(cell)
    return visible(cell)
