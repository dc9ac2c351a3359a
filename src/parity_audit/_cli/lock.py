"""`lock`."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated

import typer

from parity_audit._cli.shared import (
    Format,
    FormatOption,
    RegistryOption,
    command_line,
    print_remarks,
    print_result,
    progress,
)

if TYPE_CHECKING:
    from parity_audit._registry.model import Registry


def lock(
    registry: RegistryOption = None,
    check: Annotated[
        bool,
        typer.Option("--check", help="Change nothing; exit 1 if a file differs from the lock."),
    ] = False,
    form: FormatOption = Format.text,
) -> int:
    """Record the hash of every results file, script and data set.

    From then on, `audit` fails if one of them changes. Run this again to accept a change.

    Example: parity-audit lock --check
    """
    from parity_audit._commands.lock import plan_lock
    from parity_audit._core.errors import refusal
    from parity_audit._core.files import apply_rewrites, shown
    from parity_audit._registry.discover import open_registry
    from parity_audit._render.json.guards import lock_plan_json
    from parity_audit._render.terminal.edits import lock_screen

    opened = open_registry(registry)
    if check and not opened.lock_file.exists():
        advice = f"Write it with `{command_line(registry)('lock')}`."
        raise refusal("does not exist", shown(opened.lock_file), advice=advice)
    if check:
        return _verify(opened, form, command_line(registry))
    plan = plan_lock(opened, progress)
    apply_rewrites(plan.rewrites)
    print_result(form, lambda: lock_plan_json(plan), lambda: lock_screen(plan))
    return 0


def _verify(registry: "Registry", form: Format, command: Callable[..., str]) -> int:
    from parity_audit._core.findings import exit_code_of
    from parity_audit._evidence.lock import check_lock
    from parity_audit._evidence.lock_file import read_lock
    from parity_audit._render.json.guards import checked_lock_json
    from parity_audit._render.terminal.edits import lock_check_screen

    check = check_lock(registry, read_lock(registry.lock_file))
    exit_code = exit_code_of(list(check.findings()))
    print_remarks(check.remarks, everything=True)
    print_result(
        form, lambda: checked_lock_json(check), lambda: lock_check_screen(check, exit_code, command)
    )
    return exit_code
