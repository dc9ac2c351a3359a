"""Saving results in the native form, from Python and from R."""

from parity_audit._capture.r_helper import r_helper_source
from parity_audit._capture.write import write_results

__all__ = ["r_helper_source", "write_results"]
