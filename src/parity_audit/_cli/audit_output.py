"""The form that an audit is written in, and the file that it goes to."""

import contextlib
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING

from parity_audit._cli.shared import json_text, print_remarks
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


def format_of(file: Path | None) -> AuditFormat:
    suffix = file.suffix.lower() if file else ""
    return AuditFormat(_BY_SUFFIX.get(suffix, "text"))


@dataclass(frozen=True)
class Output:
    form: AuditFormat
    file: Path | None
    check: bool
    everything: bool

    @contextlib.contextmanager
    def never_stale(self) -> Iterator[None]:
        """If this audit comes to no verdict, CI must not publish the last one as its own."""
        try:
            yield
        except BaseException:
            from parity_audit._edit.report import remove_earlier_report

            if self.file and not self.check and remove_earlier_report(self.file):
                print_remarks([f"removed {shown(self.file)}, the report of an earlier audit"])
            raise

    @contextlib.contextmanager
    def prepared(self, registry: "Registry") -> Iterator["Registry"]:
        """The registry with the paths of a document, which must not depend on where it was made."""
        from parity_audit._registry.discover import open_registry

        if self.file:
            from parity_audit._edit.report import refuse_inputs

            refuse_inputs(replace(registry, view=WORKING_TREE), self.file)
        folder = self._start_of_paths(registry)
        if folder == Path.cwd():
            yield registry
            return
        with contextlib.chdir(folder):
            near = Path(path_from(folder, registry.path))
            same = near.resolve() == registry.path.resolve()
            yield open_registry(near if same else registry.path, registry.view)

    def _start_of_paths(self, registry: "Registry") -> Path:
        root = registry.root if registry.root.is_dir() else Path.cwd()
        if self.form == AuditFormat.github:
            tops = (top for top in (root, *root.parents) if (top / ".git").exists())
            return next(tops, Path.cwd())
        is_document = self.file or self.form not in (AuditFormat.text, AuditFormat.json)
        return root if is_document else Path.cwd()

    def render(self, result: "Audit") -> bytes | None:
        """None where the terminal's own screen is all that is wanted."""
        if self.form == AuditFormat.text and not self.file:
            return None
        return _document(result, self.form, self.everything).encode()

    def deliver(self, report: bytes | None, build_screen: Callable[[], Screen]) -> int:
        """Print or write the report. The exit code is 1 if `--check` finds the file stale."""
        if report is None:
            build_screen().print()
            return 0
        if self.file is None:
            sys.stdout.buffer.write(report)
            return 0
        from parity_audit._edit.report import staleness

        name = shown(self.file)
        screen = build_screen()
        stale = staleness(self.file, report) if self.check else None
        if stale:
            words = f"FAIL: {name} {stale}. Run this again without --check, and commit it."
            screen.text(words, "bold red", hang=2)
        elif self.check:
            screen.text(f"{name} is up to date.")
        else:
            write_atomically(self.file, report)
            screen.text(f"Wrote {name}.")
        screen.print()
        return 1 if stale else 0


def _document(result: "Audit", form: AuditFormat, everything: bool) -> str:
    if form == AuditFormat.json:
        from parity_audit._render.json.audit import audit_json

        return json_text(audit_json(result, everything=everything))
    from parity_audit._render.report import github, html, junit, latex, sections, spreadsheet
    from parity_audit._render.terminal.audit import audit_screen

    if form == AuditFormat.text:
        return str(audit_screen(result, None, everything=everything, width=80))
    return {
        AuditFormat.markdown: sections.audit_markdown,
        AuditFormat.html: html.audit_html,
        AuditFormat.latex: latex.audit_latex,
        AuditFormat.csv: spreadsheet.audit_csv,
        AuditFormat.junit: junit.audit_junit,
        AuditFormat.github: github.audit_github,
    }[form](result)
