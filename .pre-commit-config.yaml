# The project's own hook, from the development install, on the two example harnesses.
repos:
  - repo: local
    hooks:
      - &audit
        id: parity-audit
        name: parity-audit
        entry: parity-audit audit --pre-commit
        language: system
        always_run: true
        pass_filenames: false
      - <<: *audit
        name: parity-audit (local-linear)
        args: [--registry, registry/local_linear.toml]
