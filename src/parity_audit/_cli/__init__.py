"""The command line: parse options, call the library, print, and set the exit code."""

import functools
import importlib
import sys
from enum import StrEnum
from typing import Annotated

import typer

from parity_audit._cli.shared import guarded
from parity_audit._core.system import prepare_output
from parity_audit._core.version import __version__

# Each command, in the order of --help, with the module that has the function of its name.
_COMMANDS = {
    "record": "record",
    "init": "init",
    "audit": "audit",
    "explain": "explain",
    "tighten": "tighten",
    "lock": "lock",
    "verify-repro": "rerun",
    "baseline": "rerun",
    "compare": "files",
    "show": "files",
}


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


@functools.cache
def _build_app(*names: str) -> typer.Typer:
    app = typer.Typer(
        callback=_options,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
        epilog="Exit codes: 0 pass, 1 fail, 2 could not be checked.\n\n"
        "Example: parity-audit record -- pytest tests && parity-audit audit",
    )
    for name in names:
        module = importlib.import_module(f"{__name__}.{_COMMANDS[name]}")
        command = getattr(module, name.replace("-", "_"))
        # Whatever follows the first word of `record`'s command belongs to that command.
        settings = {"allow_interspersed_args": name != "record"}
        app.command(name, context_settings=settings)(guarded(command))
    return app


def __getattr__(name: str) -> typer.Typer:
    """`app` has every command, and is built only for those who ask."""
    if name != "app":
        raise AttributeError(name)
    return _build_app(*_COMMANDS)


def run() -> None:
    prepare_output()
    # Typer prepares every option of every command, so it is told of the wanted one alone.
    wanted = [name for name in sys.argv[1:2] if name in _COMMANDS]
    app = _build_app(*(wanted or _COMMANDS))
    # On Windows, click would expand the `*` and `%VAR%` that are meant for us or for pytest.
    app(prog_name="parity-audit", windows_expand_args=False)
