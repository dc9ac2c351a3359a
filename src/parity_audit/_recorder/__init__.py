"""The pytest plugin that measures each assertion, inside the user's own process.

This folder is copied out and imported under another name, where parity-audit is not installed. So
it imports only the standard library, pytest, and itself by relative names.
"""
