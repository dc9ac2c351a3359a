"""Judging joined rows: gaps, the budgets that bound them, and the rule."""
