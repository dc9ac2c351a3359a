"""Everything that changes a user's files: planned as data first, then shown or written."""
