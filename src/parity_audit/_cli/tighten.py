"""`tighten`."""

import sys
from typing import Annotated

import typer

from parity_audit._cli.shared import (
    ModulesOrTestsArgument,
    RegistryOption,
    TableFormat,
    TableFormatOption,
    command_line,
    print_json,
    progress,
)


def tighten(
    modules: ModulesOrTestsArgument = None,
    registry: RegistryOption = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Change nothing; print a patch for `git apply`.")
    ] = False,
    check: Annotated[
        bool, typer.Option("--check", help="As --dry-run, and exit 1 if there is a patch.")
    ] = False,
    at_call: Annotated[
        bool,
        typer.Option(
            "--at-call",
            help="In tests, also write the new value in place of a constant, an expression or a "
            "default.",
        ),
    ] = False,
    form: TableFormatOption = TableFormat.text,
) -> int:
    """Lower loose budgets and tolerances in tests.

    By the 5x rule, a tolerance above 5 times its gap becomes 3 times the gap, rounded up to 1, 2
    or 5. Only the digits of those numbers change.

    Example: parity-audit tighten --dry-run
    """
    from parity_audit._commands.tighten import plan_tightening
    from parity_audit._core.files import apply_rewrites
    from parity_audit._edit.diff import patch
    from parity_audit._registry.discover import open_registry
    from parity_audit._render.json.tighten import tighten_json
    from parity_audit._render.terminal import tighten as screens

    plan = plan_tightening(open_registry(registry), modules or (), progress, at_call=at_call)
    written = not (dry_run or check)
    if written:
        apply_rewrites(plan.rewrites)
    screens.obstacles_screen(plan, command_line(registry)).print(sys.stderr)
    if form == TableFormat.json:
        print_json(tighten_json(plan, written=written))
    elif form == TableFormat.markdown:
        print(screens.tighten_markdown(plan), end="")
    else:
        if not written and sys.stdout.isatty():
            screens.patch_screen(patch(plan.rewrites)).print()
        elif not written:
            sys.stdout.buffer.write(patch(plan.rewrites))
            sys.stdout.flush()
        table = screens.tighten_screen(plan, command_line(registry), written=written)
        table.print(sys.stdout if written else sys.stderr)
    return plan.exit_code(check=check)
