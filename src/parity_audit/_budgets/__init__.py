"""A module of the registry, judged: the status of each budget, and the verdict."""
