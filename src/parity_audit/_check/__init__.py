"""The checks that commands run. Each reads, joins and judges, and returns one result object."""
