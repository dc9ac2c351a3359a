"""What the source of the tests says. It is parsed, never imported or run."""
