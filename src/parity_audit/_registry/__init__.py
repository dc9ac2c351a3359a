"""The registry: finding it, parsing it with the place of every value, and validating it."""
