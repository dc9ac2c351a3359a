"""Each result as the document that `--format json` prints."""
