"""`audit`."""

import os
from typing import Annotated

import typer

from parity_audit._cli.shared import (
    AllOption,
    Format,
    FormatOption,
    ModulesArgument,
    RegistryOption,
    StrictOption,
    command_line,
    print_json,
    print_remarks,
    progress,
)


def audit(
    modules: ModulesArgument = None,
    registry: RegistryOption = None,
    strict: StrictOption = False,
    against: Annotated[
        str | None,
        typer.Option(metavar="REF", help="Also fail on anything loosened since this git commit."),
    ] = None,
    pre_commit: Annotated[
        bool,
        typer.Option(
            "--pre-commit",
            help="Run as a git hook: against $PRE_COMMIT_FROM_REF, or else HEAD.",
        ),
    ] = False,
    everything: AllOption = False,
    form: FormatOption = Format.text,
) -> int:
    """Check every budget against the results, and the lock.

    Example: parity-audit audit --against origin/main
    """
    from parity_audit._check.audit import run_audit
    from parity_audit._registry.discover import open_registry
    from parity_audit._render.terminal.audit import audit_screen

    if pre_commit and against is None:
        against = os.environ.get("PRE_COMMIT_FROM_REF") or "HEAD"
    result = run_audit(
        open_registry(registry),
        modules or (),
        strict=strict,
        against=against,
        committing=pre_commit,
        progress=progress,
    )
    unchecked = against is not None and isinstance(result.against, str)
    skipped = [f"loosening is not checked: {result.against}"] if unchecked else []
    print_remarks([*skipped, *result.remarks], everything=everything)
    if form == Format.json:
        print_json(result.to_dict())
    else:
        audit_screen(result, command_line(registry), everything=everything).print()
    return result.exit_code
