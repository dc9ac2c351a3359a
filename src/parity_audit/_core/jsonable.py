"""The pieces that every command's JSON shares."""

import math
from typing import Any

from parity_audit._core.table import Value
from parity_audit._core.version import SCHEMA_VERSION

Json = dict[str, Any]


def envelope(command: str, **content: Any) -> Json:
    return {"schema_version": SCHEMA_VERSION, "command": command, **content}


def skipped(reason: str) -> Json:
    """A section that does not apply."""
    return {"status": "skipped", "reason": reason}


def finite(value: float | None) -> float | None:
    """Strict JSON has no NaN or infinity."""
    return value if value is not None and math.isfinite(value) else None


def cell_json(value: Value) -> Value:
    """A cell of a results file, with NaN and infinities spelled as text."""
    if not isinstance(value, float) or math.isfinite(value):
        return value
    if math.isnan(value):
        return "NaN"
    return "Inf" if value > 0 else "-Inf"
