"""The audit as one flat table, for a spreadsheet or for pandas."""

import csv
import io
from typing import TYPE_CHECKING

from parity_audit._budgets.budget import JudgedBudget
from parity_audit._commands.audit_result import Audit
from parity_audit._core.findings import place_json
from parity_audit._core.jsonable import Json
from parity_audit._render.escape import visible
from parity_audit._render.json.audit import budget_record
from parity_audit._render.report.assertions import ranked

if TYPE_CHECKING:
    import pandas as pd

    from parity_audit._assertions.result import JudgedAssertion

_COLUMNS = (
    *("module", "metric", "side", "rows", "value", "observed", "margin", "status", "proposed"),
    *("tier", "grade", "reason", "frozen", "cells", "cells_over", "hint", "file", "line"),
)
_ASSERTION_COLUMNS = ("form", "source", "tolerances", "share", "proposed_tolerances", "why")
_FORMULA_STARTS = ("=", "+", "-", "@")


def audit_csv(audit: Audit) -> str:
    text = io.StringIO()
    columns = _COLUMNS + _ASSERTION_COLUMNS if audit.registry.tests else _COLUMNS
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    for record in (*map(_budget_row, audit.budgets), *map(_assertion_row, ranked(audit))):
        writer.writerow(_inert(record.get(column)) for column in columns)
    return text.getvalue()


def _budget_row(judged: JudgedBudget) -> Json:
    record = budget_record(judged)
    return record | {"rows": " ".join(record["rows"])}


def _assertion_row(judged: "JudgedAssertion") -> Json:
    """Of a budget's columns, it fills only those that mean the same for both."""
    return {
        "margin": judged.margin,
        "status": judged.status,
        "hint": judged.hint,
        **place_json(judged.place),
        "form": judged.form,
        "source": judged.source,
        "tolerances": judged.tolerance_text,
        "share": judged.share,
        "proposed_tolerances": judged.proposal_text,
        "why": judged.why,
    }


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
