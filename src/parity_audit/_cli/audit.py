"""`audit`."""

import contextlib
import os
import sys
from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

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
    from parity_audit._edit.report import refuse_inputs
    from parity_audit._registry.discover import open_registry
    from parity_audit._render.sentences.remarks import audit_remarks
    from parity_audit._render.terminal.audit import audit_screen

    if check and not output:
        raise refusal("--check compares a committed report", advice="Name it with --output PATH.")
    if pre_commit and against is None:
        against = os.environ.get("PRE_COMMIT_FROM_REF") or "HEAD"
    form = form or AuditFormat(_BY_SUFFIX.get(output.suffix.lower() if output else "", "text"))
    opened = open_registry(registry)
    if output:
        refuse_inputs(opened, output)
    with _seen_from(_viewpoint(opened, form, output), opened) as seen:
        result = run_audit(
            seen,
            modules or (),
            strict=strict,
            against=against,
            committing=pre_commit,
            progress=progress,
        )
        report = _render(result, form, everything) if output or form != "text" else ""
    unchecked = against is not None and isinstance(result.against, str)
    skipped = [f"loosening is not checked: {result.against}"] if unchecked else []
    print_remarks([*skipped, *audit_remarks(result)], everything=everything)
    if report and not output:
        sys.stdout.buffer.write(report.encode())
        return result.exit_code
    audit_screen(result, command_line(registry), everything=everything).print()
    return max(result.exit_code, _deliver(report.encode(), output, check) if output else 0)


def _viewpoint(registry: "Registry", form: AuditFormat, output: Path | None) -> Path:
    """The folder that paths start from. A document must not depend on where it was made."""
    root = registry.root if registry.root.is_dir() else Path.cwd()
    if form == AuditFormat.github:
        return next((top for top in (root, *root.parents) if (top / ".git").exists()), Path.cwd())
    return root if output or form not in ("text", "json") else Path.cwd()


@contextlib.contextmanager
def _seen_from(folder: Path, registry: "Registry") -> Iterator["Registry"]:
    from parity_audit._registry.load import load_registry

    if folder == Path.cwd():
        yield registry
        return
    with contextlib.chdir(folder):
        near = Path(os.path.relpath(registry.path, folder))
        yield load_registry(near if near.resolve() == registry.path.resolve() else registry.path)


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


def _deliver(report: bytes, output: Path, check: bool) -> int:
    from parity_audit._edit.report import staleness

    screen, stale = Screen(), staleness(output, report) if check else None
    if stale:
        words = f"FAIL: {shown(output)} {stale}. Run this again without --check, and commit it."
        screen.text(words, "bold red", hang=2)
    elif check:
        screen.text(f"{shown(output)} is up to date.")
    else:
        write_atomically(output, report)
        screen.text(f"Wrote {shown(output)}.")
    screen.print()
    return int(bool(stale))
