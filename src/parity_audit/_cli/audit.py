"""`audit`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from parity_audit._cli.audit_output import AuditFormat, Output, format_of
from parity_audit._cli.shared import (
    AllOption,
    ModulesOrTestsArgument,
    RegistryOption,
    StrictOption,
    command_line,
    print_remarks,
    progress,
)
from parity_audit._core.errors import refusal


def audit(
    modules: ModulesOrTestsArgument = None,
    registry: RegistryOption = None,
    strict: StrictOption = False,
    against: Annotated[
        str | None,
        typer.Option(
            metavar="REF", help="Also fail on anything loosened since this branch left REF."
        ),
    ] = None,
    pre_commit: Annotated[
        bool,
        typer.Option(
            "--pre-commit",
            help="As a git hook: audit what is being committed or pushed, and fail if it loosens.",
        ),
    ] = False,
    everything: AllOption = False,
    form: Annotated[
        AuditFormat | None,
        typer.Option(
            "--format", help="The form of the output. Default: text, or as --output ends."
        ),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="PATH", help="Write it to this file.")
    ] = None,
    check: Annotated[
        bool, typer.Option("--check", help="Change nothing; exit 1 if the --output file is stale.")
    ] = False,
) -> int:
    """Check each tolerance against the gap that it bounds.

    This covers the tolerances in the registry and in tests, and the lock if there is one.

    Example: parity-audit audit --against origin/main --output audit.html
    """
    from parity_audit._commands.audit import run_audit
    from parity_audit._commands.candidates import candidates_to_audit
    from parity_audit._registry.discover import open_registry
    from parity_audit._render.sentences.remarks import audit_remarks
    from parity_audit._render.terminal.audit import audit_screen

    if check and not output:
        raise refusal("--check compares a committed report", advice="Name it with --output PATH.")
    target = Output(form or format_of(output), output, check, everything)
    with target.never_stale():
        candidates = candidates_to_audit(registry, against, as_hook=pre_commit)
        if not candidates:
            print_remarks(["this push holds nothing to audit"])
            return 0
        # Of several pushed branches, the first that fails is the one shown.
        for candidate in candidates:
            with target.prepared(open_registry(registry, candidate.view)) as opened:
                result = run_audit(
                    opened,
                    modules or (),
                    strict=strict,
                    against=candidate.against,
                    with_tests=not pre_commit,
                    progress=progress,
                )
                report = target.render(result)
            if result.exit_code:
                break
    print_remarks([*candidate.remarks(result), *audit_remarks(result)], everything=everything)
    screen = partial(audit_screen, result, command_line(registry), everything=everything)
    return max(result.exit_code, target.deliver(report, screen))
