# Both run on every commit: one that only deletes a results file gives a hook no file to match.
- id: parity-audit
  name: parity-audit
  description: Check every budget and the lock, and refuse a loosening that has no note.
  entry: parity-audit audit --pre-commit
  language: python
  always_run: true
  pass_filenames: false
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: "3.2.0"

- id: parity-audit-tighten
  name: parity-audit tighten
  description: Lower loose budgets by the 5x rule, in place.
  entry: parity-audit tighten
  language: python
  always_run: true
  pass_filenames: false
  stages: [pre-commit, manual]
  minimum_pre_commit_version: "3.2.0"
