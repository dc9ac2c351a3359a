"""The one engine: it measures a joined pair under rules, and accounts for every number."""
