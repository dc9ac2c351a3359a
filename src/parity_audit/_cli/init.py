"""`init`."""

import shlex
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
            help="A side's files, such as 'R=out/{module}.csv'. Repeatable; yours comes first.",
        ),
    ] = None,
    budgets_from: Annotated[
        str | None,
        typer.Option("--from", metavar="FILE::NAME", help="Adopt the budgets of a Python dict."),
    ] = None,
    update: Annotated[
        bool, typer.Option("--update", help="Add new modules to a registry that exists.")
    ] = False,
    pipeline: Annotated[
        str | None,
        typer.Option(metavar="COMMAND", help="Register one pipeline, which this command runs."),
    ] = None,
    outputs: Annotated[
        list[str] | None,
        typer.Option(metavar="PATTERN", help="The files that the pipeline writes. Repeatable."),
    ] = None,
    r_helper: Annotated[
        Path | None, typer.Option(metavar="PATH", help="Write the R helper that saves results.")
    ] = None,
    *,
    reading: ReadingFlags,
    form: FormatOption = Format.text,
) -> int:
    """Write a first registry from existing results.

    Sides and modules come from the file names, and budgets from today's gaps.

    Example: parity-audit init results --subject py
    """
    from parity_audit._commands import init as adopt
    from parity_audit._commands.init.plan import Adoption, Request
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
        plan = adopt.plan_update(open_registry(registry), progress)
    elif pipeline is not None or outputs:
        files = [*(outputs or ()), *map(str, folders or ())]
        path = adopt.new_registry_path(registry)
        plan = adopt.plan_pipeline(path, _words(pipeline, files), files, read)
    elif r_helper and request == Request():
        plan = Adoption([])
    else:
        plan = adopt.plan_registry(adopt.new_registry_path(registry), request, progress)
        if not plan.rewrites:
            raise ParityAuditError(*(Problem(sentence(finding)) for finding in plan.left_out))
    if r_helper:
        plan.rewrites.append(adopt.plan_r_helper(r_helper))
    apply_rewrites(plan.rewrites)
    print_remarks(plan.remarks, everything=True)
    print_result(
        form, lambda: init_json(plan), lambda: adoption_screen(plan, command_line(registry))
    )
    return plan.exit_code


def _words(command: str | None, outputs: list[str]) -> list[str]:
    example = "For example: --pipeline 'python estimate.py' --outputs 'output/*.csv'."
    try:
        words = shlex.split(command or "")
    except ValueError as error:
        raise refusal(f"--pipeline cannot be split into words: {error}", advice=example) from error
    if not words or not outputs:
        raise refusal("a pipeline needs both its command and its outputs", advice=example)
    if {"&&", "||", "|", ";", ">"} & set(words):
        advice = "Put the steps in a script, and name that."
        raise refusal("--pipeline is run without a shell, so it is one command", advice=advice)
    return words
