"""`compare`."""

from parity_audit._commands.compare import Comparison
from parity_audit._commands.compare.files import MOST_LISTED, FileComparison, Tally
from parity_audit._core.jsonable import Json, envelope
from parity_audit._engine.accounting import coverage_of
from parity_audit._render.json.findings import compared_cell_json, findings_json, uncompared_json
from parity_audit._render.sentences.remarks import comparison_remarks, file_remarks


def compare_json(result: Comparison, *, everything: bool = False) -> Json:
    tolerance = result.settings.tolerance
    document = envelope(
        "compare",
        status="fail" if result.exit_code else "pass",
        exit_code=result.exit_code,
        subject=result.subject,
        reference=result.reference,
        tolerance={"rel": tolerance.relative, "abs": tolerance.absolute},
        coverage=result.coverage._asdict(),
        left_out={"numbers": result.ignored_numbers, "files": len(result.ignored_files)},
        files=[_file_json(file) for file in result.files],
        findings=findings_json(result.findings),
        remarks=comparison_remarks(result),
    )
    return document | uncompared_json(result.accounts) if everything else document


def _file_json(file: FileComparison) -> Json:
    pair = file.evaluation.pair
    ours, theirs = pair.unjoined(file.evaluation.rules.ignored)
    return {
        "subject": pair.subject.source,
        "reference": pair.reference.source,
        "rows_compared": file.rows,
        "coverage": coverage_of(file.accounts)._asdict(),
        "quantities": [_tally_json(tally) for tally in file.tallies],
        "missing": [pair.reference.names[row] for row in theirs[:MOST_LISTED].tolist()],
        "new": [pair.subject.names[row] for row in ours[:MOST_LISTED].tolist()],
        "remarks": file_remarks(file),
    }


def _tally_json(tally: Tally) -> Json:
    return {
        "quantity": tally.quantity,
        "metric": str(tally.gaps.metric),
        "cells": tally.cells,
        "cells_rounded": tally.rounded,
        "cells_absolute": tally.absolute,
        "cells_over": tally.breaches,
        "worst": compared_cell_json(tally.worst),
        "differences": [compared_cell_json(cell) for cell in tally.listed],
    }
