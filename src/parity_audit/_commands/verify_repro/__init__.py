"""`verify-repro` and `baseline --check`: fresh outputs against those on record."""
