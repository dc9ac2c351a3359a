"""What every layer shares: errors, the table of results, and safe file access."""
