"""The audit for other programs."""

from parity_audit._render.report.github import audit_github
from parity_audit._render.report.junit import audit_junit
from parity_audit._render.report.spreadsheet import audit_csv, audit_frame

__all__ = ["audit_csv", "audit_frame", "audit_github", "audit_junit"]
