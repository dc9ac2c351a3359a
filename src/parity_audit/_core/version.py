"""The version of the package, and of its JSON output."""

__version__ = "0.2.0"
SCHEMA_VERSION = 1
