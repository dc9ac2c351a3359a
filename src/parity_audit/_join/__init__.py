"""Joining a reference to the subject, row by row."""
