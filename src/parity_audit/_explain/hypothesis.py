"""One thing that the numbers suggest."""

from dataclasses import dataclass, field
from typing import Literal

from parity_audit._core.jsonable import Json
from parity_audit._core.table import Positions

Kind = Literal["fault", "convention", "near_zero", "pattern", "context"]
"""A fault is mended and never budgeted. A pattern has no known cause. Context explains no row."""


@dataclass(frozen=True, eq=False)
class Hypothesis:
    code: str
    kind: Kind
    rows: Positions
    summary: str
    """One short line, without a full stop."""
    evidence: str
    advice: str | None = None
    reason: str | None = None
    """Its words in the registry."""
    details: Json = field(default_factory=dict)
