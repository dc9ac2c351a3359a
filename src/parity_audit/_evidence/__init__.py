"""What a project keeps as evidence: results files, the lock, baselines, and their past in git."""
