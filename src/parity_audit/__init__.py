"""Audit, tighten and lock the tolerances between implementations of a statistical method."""

from parity_audit._api import AuditResult, audit
from parity_audit._capture import write_results
from parity_audit._core.errors import ParityAuditError
from parity_audit._core.version import __version__

__all__ = ["AuditResult", "ParityAuditError", "__version__", "audit", "write_results"]
