"""Which cells of a grid are names, and which are quantities."""
