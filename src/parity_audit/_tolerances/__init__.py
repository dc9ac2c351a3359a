"""The status of a tolerance and the rule that tightens it, for budgets and assertions alike."""
