"""The options, output and error handling that all commands share."""

import functools
import json
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from parity_audit._core.errors import ParityAuditError, Problem
from parity_audit._core.jsonable import Json, envelope
from parity_audit._core.system import join_command
from parity_audit._render.terminal.findings import show_remarks
from parity_audit._render.terminal.screen import Screen

T = TypeVar("T")

_PATIENCE_SECONDS = 0.5


class Format(StrEnum):
    text = "text"
    json = "json"


class TableFormat(StrEnum):
    text = "text"
    json = "json"
    markdown = "markdown"


def _module_names(context: typer.Context, incomplete: str) -> list[str]:
    from parity_audit._registry.discover import open_registry

    path = context.params.get("registry")
    try:
        modules = open_registry(Path(path) if path else None).modules
    except ParityAuditError:
        return []
    return [name for name in modules if name.startswith(incomplete)]


RegistryOption = Annotated[
    Path | None,
    typer.Option(
        "--registry",
        metavar="PATH",
        help="The registry. Default: the nearest registry/tolerances.toml at or above this folder.",
        show_default=False,
    ),
]
ModulesArgument = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="MODULE",
        help="Only these modules.",
        show_default=False,
        autocompletion=_module_names,
    ),
]
ModulesOrTestsArgument = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="MODULE|PATH",
        help="Only these modules, or these files and folders of tests.",
        show_default=False,
        autocompletion=_module_names,
    ),
]
ModuleArgument = Annotated[
    str,
    typer.Argument(
        metavar="MODULE|FILE:LINE",
        help="A module, or the place of an assertion in a test.",
        autocompletion=_module_names,
    ),
]
FormatOption = Annotated[Format, typer.Option("--format", help="The form of the output.")]
TableFormatOption = Annotated[TableFormat, typer.Option("--format", help="The form of the output.")]
AllOption = Annotated[bool, typer.Option("--all", help="List everything, with nothing cut short.")]
StrictOption = Annotated[bool, typer.Option("--strict", help="Fail on warnings too.")]


def json_text(document: Json) -> str:
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


def print_json(document: Json) -> None:
    sys.stdout.write(json_text(document))


def print_result(form: Format, document: Callable[[], Json], screen: Callable[[], Screen]) -> None:
    """Only the form that was asked for is built."""
    if form == Format.json:
        print_json(document())
    else:
        screen().print()


def print_remarks(remarks: Sequence[str], *, everything: bool = False) -> None:
    screen = Screen()
    show_remarks(screen, remarks, everything=everything)
    screen.print(sys.stderr)


def command_line(registry: Path | None) -> Callable[..., str]:
    """Spells the next command to type, keeping the user's --registry."""
    option = ["--registry", str(registry)] if registry else []
    return lambda *words: join_command(["parity-audit", *words, *option])


def progress(items: Sequence[T], doing: str, /) -> Iterable[T]:
    """A bar on a terminal, once the work has turned out to be long."""
    return _with_bar(items, doing) if sys.stderr.isatty() else items


def _with_bar(items: Sequence[T], doing: str) -> Iterator[T]:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    for done, item in enumerate(items):
        if time.monotonic() > deadline:
            from rich.console import Console
            from rich.progress import track

            console = Console(stderr=True)
            yield from track(
                items[done:], doing, len(items), completed=done, console=console, transient=True
            )
            return
        yield item


def guarded(command: Callable[..., int]) -> Callable[..., None]:
    """Turn a function that returns an exit code into a command that never shows a traceback."""

    @functools.wraps(command)
    def run(**options: Any) -> None:
        try:
            code = command(**options)
            sys.stdout.flush()
        except KeyboardInterrupt:
            print("Interrupted.", file=sys.stderr)
            code = 130
        except BrokenPipeError:
            # The reader has gone, as `head` does; Python would complain again on its way out.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            code = 2
        except Exception as error:
            if os.environ.get("PARITY_AUDIT_DEBUG") and not isinstance(error, ParityAuditError):
                raise
            _report(command.__name__.replace("_", "-"), _problems(error), options)
            code = 2
        raise typer.Exit(code)

    return run


def _problems(error: Exception) -> Sequence[Problem]:
    if isinstance(error, ParityAuditError):
        return error.problems
    if isinstance(error, OSError):
        file = str(error.filename) if error.filename else None
        advice = "Check the path, its permissions and the free space."
        return [Problem(error.strerror or str(error), file, advice=advice)]
    advice = "This is a fault in parity-audit; PARITY_AUDIT_DEBUG=1 shows where, for a report."
    return [Problem(f"unexpected {type(error).__name__}: {error}", advice=advice)]


def _report(command: str, problems: Sequence[Problem], options: dict[str, Any]) -> None:
    screen = Screen()
    for problem in problems:
        screen.verbatim(f"error: {problem}".replace("\n", "\\n"), "red")
    screen.print(sys.stderr)
    if options.get("form") == "json":
        errors = [
            {"file": each.file, "line": each.line, "cause": each.cause, "advice": each.advice}
            for each in problems
        ]
        print_json(envelope(command, status="error", exit_code=2, errors=errors))
