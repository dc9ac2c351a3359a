"""Tolerances written in tests: finding them, pooling their recordings, and judging them."""
