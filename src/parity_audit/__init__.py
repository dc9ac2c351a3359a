"""Audit, tighten and lock the tolerances between implementations of a statistical method."""
