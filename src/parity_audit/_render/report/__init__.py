"""An audit as a document. The same audit always gives the same bytes."""
