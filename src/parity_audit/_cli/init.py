"""`init`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from parity_audit._cli.reading import ReadingFlags, assignments, with_reading_flags
from parity_audit._cli.shared import (
    Format,
    FormatOption,
    command_line,
    print_remarks,
    print_result,
    progress,
)
from parity_audit._core.errors import ParityAuditError, Problem, refusal


@with_reading_flags
def init(
    folders: Annotated[
        list[Path] | None,
        typer.Argument(metavar="FOLDER", help="Where the results are. Default: this folder."),
    ] = None,
    registry: Annotated[
        Path | None,
        typer.Option(metavar="PATH", help="The registry. Default: registry/tolerances.toml."),
    ] = None,
    subject: Annotated[
        str | None, typer.Option(metavar="SIDE", help="Your own side, as file names spell it.")
    ] = None,
    side: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=PATTERN",
            help='The files of a side, as "R=out/{module}.csv". Repeatable; yours comes first.',
        ),
    ] = None,
    budgets_from: Annotated[
        str | None,
        typer.Option("--from", metavar="FILE::NAME", help="Use the tolerances in a Python dict."),
    ] = None,
    update: Annotated[
        bool, typer.Option("--update", help="Add new modules to a registry that exists.")
    ] = False,
    pipeline: Annotated[
        str | None,
        typer.Option(metavar="COMMAND", help="The command that runs your pipeline, in quotes."),
    ] = None,
    outputs: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PATTERN",
            help="A file, folder or pattern that it writes. A leading ! leaves it out. Repeatable.",
        ),
    ] = None,
    r_helper: Annotated[
        Path | None,
        typer.Option(metavar="PATH", help="Write an R function that saves every digit."),
    ] = None,
    *,
    reading: ReadingFlags,
    form: FormatOption = Format.text,
) -> int:
    """Set up checks for your results files, or for a pipeline.

    It writes the registry, the file that says what is compared and how closely. From names such
    as ols_py.csv and ols_R.csv it finds the sides (py and R) and the modules (ols). Each tolerance,
    or budget, starts at about three times today's difference.

    For one script with no reference, give --pipeline and --outputs. For tolerances in tests, you
    need only `record`.

    Example: parity-audit init results --subject py
    """
    from parity_audit._commands.init.draft import new_registry_path
    from parity_audit._commands.init.pipeline import plan_pipeline, plan_r_helper
    from parity_audit._commands.init.plan import Adoption, Request
    from parity_audit._commands.init.registry import plan_registry, plan_update
    from parity_audit._core.files import apply_rewrites
    from parity_audit._registry.discover import open_registry
    from parity_audit._render.json.init import init_json
    from parity_audit._render.sentences import sentence
    from parity_audit._render.terminal.adoption import adoption_screen

    read = reading.options()
    sides = assignments("--side", side)
    request = Request(folders or (), subject, sides, budgets_from, read, reading.renames())
    if update:
        if replace(request, folders=()) != Request() or pipeline or outputs:
            advice = "Leave the other options out; edit the registry to change its sides."
            raise refusal("--update takes its sides and settings from the registry", advice=advice)
        plan = plan_update(open_registry(registry), progress)
    elif pipeline is not None or outputs:
        files = [*(outputs or ()), *map(str, folders or ())]
        plan = plan_pipeline(new_registry_path(registry), pipeline or "", files, read)
    elif r_helper and request == Request():
        plan = Adoption([])
    else:
        plan = plan_registry(new_registry_path(registry), request, progress)
        if not plan.rewrites:
            raise ParityAuditError(*(Problem(sentence(finding)) for finding in plan.left_out))
    if r_helper:
        plan.rewrites.append(plan_r_helper(r_helper))
    apply_rewrites(plan.rewrites)
    print_remarks(plan.remarks, everything=True)
    print_result(
        form, lambda: init_json(plan), lambda: adoption_screen(plan, command_line(registry))
    )
    return plan.exit_code
