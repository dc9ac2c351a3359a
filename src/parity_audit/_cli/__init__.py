"""The command line: parse options, call the library, print, and set the exit code."""

import sys
from enum import StrEnum
from typing import Annotated

import typer

from parity_audit._cli import audit, explain, files, init, lock, record, rerun, tighten
from parity_audit._cli.shared import guarded
from parity_audit._core.system import prepare_output
from parity_audit._core.version import __version__

app = typer.Typer(
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Exit codes: 0 holds, 1 a finding, 2 could not be checked.\n\n"
    "Example: parity-audit record -- pytest tests && parity-audit audit",
)

for _command in (
    record.record,
    init.init,
    audit.audit,
    explain.explain,
    tighten.tighten,
    lock.lock,
    rerun.verify_repro,
    rerun.baseline,
    files.compare,
    files.show,
):
    # Whatever follows the first word of `record`'s command belongs to that command.
    _settings = {"allow_interspersed_args": _command is not record.record}
    _name = _command.__name__.replace("_", "-")
    app.command(_name, context_settings=_settings)(guarded(_command))


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"parity-audit {__version__}")
        raise typer.Exit


class Schema(StrEnum):
    registry = "registry"
    output = "output"


def _print_schema(name: Schema | None) -> None:
    if name:
        from importlib import resources

        file = resources.files("parity_audit") / "schemas" / f"{name}.schema.json"
        print(file.read_text(encoding="utf-8"), end="")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
    schema: Annotated[
        Schema | None,
        typer.Option(callback=_print_schema, is_eager=True, help="Print a JSON Schema."),
    ] = None,
) -> None:
    """Audit, tighten and lock the tolerances between implementations of a statistical method."""


def run() -> None:
    prepare_output()
    # Typer prepares every option of every command, so it is told of the wanted one alone.
    wanted = [each for each in app.registered_commands if [each.name] == sys.argv[1:2]]
    if wanted:
        app.registered_commands = wanted
    # On Windows, click would expand the `*` and `%VAR%` that are meant for us or for pytest.
    app(prog_name="parity-audit", windows_expand_args=False)
