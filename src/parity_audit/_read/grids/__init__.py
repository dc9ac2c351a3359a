"""Each kind of tabular file, cut into a grid of cells whose meaning is not yet known."""
