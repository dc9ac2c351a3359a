"""`audit`."""

import contextlib
import sys
from collections.abc import Iterator
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

import typer

from parity_audit._cli.shared import (
    AllOption,
    ModulesArgument,
    RegistryOption,
    StrictOption,
    command_line,
    json_text,
    print_remarks,
    progress,
)
from parity_audit._core.errors import refusal
from parity_audit._core.files import shown, write_atomically
from parity_audit._core.system import path_from
from parity_audit._core.view import WORKING_TREE
from parity_audit._render.terminal.screen import Screen

if TYPE_CHECKING:
    from parity_audit._commands.audit_result import Audit
    from parity_audit._registry.model import Registry


class AuditFormat(StrEnum):
    text = "text"
    json = "json"
    markdown = "markdown"
    html = "html"
    latex = "latex"
    csv = "csv"
    junit = "junit"
    github = "github"


_BY_SUFFIX = {".md": "markdown", ".tex": "latex", ".xml": "junit", ".htm": "html"}
_BY_SUFFIX |= {f".{name}": name for name in ("json", "html", "csv")}


def audit(
    modules: ModulesArgument = None,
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
            help="Run as a git hook: judge what is being committed or pushed, and its loosening.",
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
    """Check every budget against the results, and the lock.

    Example: parity-audit audit --against origin/main --output audit.html
    """
    from parity_audit._commands.audit import run_audit
    from parity_audit._commands.hook import Candidate, candidates_to_audit
    from parity_audit._edit.report import refuse_inputs
    from parity_audit._registry.discover import open_registry
    from parity_audit._render.sentences.remarks import audit_remarks
    from parity_audit._render.terminal.audit import audit_screen

    if check and not output:
        raise refusal("--check compares a committed report", advice="Name it with --output PATH.")
    form = form or _format_of(output)
    with _no_stale_report(None if check else output):
        candidates = [Candidate(WORKING_TREE, against)]
        if pre_commit:
            candidates = candidates_to_audit(registry, against)
        if not candidates:
            print_remarks(["nothing that is being pushed has a registry to audit"])
            return 0
        # Of several pushed branches, the first that fails is the one shown.
        for candidate in candidates:
            opened = open_registry(registry, candidate.view)
            if output:
                refuse_inputs(replace(opened, view=WORKING_TREE), output)
            with _seen_from(_viewpoint(opened, form, output), opened) as seen:
                result = run_audit(
                    seen, modules or (), strict=strict, against=candidate.against, progress=progress
                )
                report = _render(result, form, everything) if output or form != "text" else ""
            if result.exit_code:
                break
    print_remarks([*candidate.remarks(result), *audit_remarks(result)], everything=everything)
    if report and not output:
        sys.stdout.buffer.write(report.encode())
        return result.exit_code
    delivery = _deliver(report.encode(), output, check) if output else None
    audit_screen(result, command_line(registry), everything=everything).print()
    if delivery is None:
        return result.exit_code
    delivery.screen.print()
    return max(result.exit_code, delivery.exit_code)


def _format_of(output: Path | None) -> AuditFormat:
    suffix = output.suffix.lower() if output else ""
    return AuditFormat(_BY_SUFFIX.get(suffix, "text"))


@contextlib.contextmanager
def _no_stale_report(output: Path | None) -> Iterator[None]:
    """If this audit comes to no verdict, CI must not publish the last one as its own."""
    from parity_audit._edit.report import remove_earlier_report

    try:
        yield
    except BaseException:
        if output and remove_earlier_report(output):
            print_remarks([f"removed {shown(output)}, which was the report of an earlier audit"])
        raise


def _viewpoint(registry: "Registry", form: AuditFormat, output: Path | None) -> Path:
    """The folder that paths start from. A document must not depend on where it was made."""
    root = registry.root if registry.root.is_dir() else Path.cwd()
    if form == AuditFormat.github:
        return next((top for top in (root, *root.parents) if (top / ".git").exists()), Path.cwd())
    return root if output or form not in ("text", "json") else Path.cwd()


@contextlib.contextmanager
def _seen_from(folder: Path, registry: "Registry") -> Iterator["Registry"]:
    from parity_audit._registry.discover import open_registry

    if folder == Path.cwd():
        yield registry
        return
    with contextlib.chdir(folder):
        near = Path(path_from(folder, registry.path))
        same = near.resolve() == registry.path.resolve()
        yield open_registry(near if same else registry.path, registry.view)


def _render(result: "Audit", form: AuditFormat, everything: bool) -> str:
    if form == AuditFormat.json:
        from parity_audit._render.json.audit import audit_json

        return json_text(audit_json(result, everything=everything))
    from parity_audit._render.report import html, latex, machine, sections
    from parity_audit._render.terminal.audit import audit_screen

    if form == AuditFormat.text:
        return str(audit_screen(result, None, everything=everything, width=80))
    return {
        AuditFormat.markdown: sections.audit_markdown,
        AuditFormat.html: html.audit_html,
        AuditFormat.latex: latex.audit_latex,
        AuditFormat.csv: machine.audit_csv,
        AuditFormat.junit: machine.audit_junit,
        AuditFormat.github: machine.audit_github,
    }[form](result)


class _Delivery(NamedTuple):
    screen: Screen
    exit_code: int


def _deliver(report: bytes, output: Path, check: bool) -> _Delivery:
    """Comes before any printing, which fails if the reader of a pipe has gone."""
    from parity_audit._edit.report import staleness

    screen = Screen()
    stale = staleness(output, report) if check else None
    if stale:
        words = f"FAIL: {shown(output)} {stale}. Run this again without --check, and commit it."
        screen.text(words, "bold red", hang=2)
    elif check:
        screen.text(f"{shown(output)} is up to date.")
    else:
        write_atomically(output, report)
        screen.text(f"Wrote {shown(output)}.")
    return _Delivery(screen, 1 if stale else 0)
