"""JSON and YAML: from text to a tree, and from a tree to rows."""
