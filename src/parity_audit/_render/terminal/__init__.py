"""Each command's result as a person reads it in a terminal."""
