"""Changes of tolerances in tests, as rewrites of their files."""

import io
import tokenize
from collections.abc import Sequence
from functools import partial

from parity_audit._assertions.changes import AssertionChange
from parity_audit._assertions.source.module import Module
from parity_audit._assertions.source.scan import scan
from parity_audit._assertions.source.suite import SourceFile, Suite
from parity_audit._core.files import Rewrite
from parity_audit._core.words import budget_text
from parity_audit._edit.splice import Edit, splice_text
from parity_audit._recorder.handover import Position
from parity_audit._registry.python_form import decode_python

_LAYOUT_TOKENS = {tokenize.NL, tokenize.NEWLINE, tokenize.COMMENT, tokenize.ENDMARKER}


def rewrite_tests(changes: Sequence[AssertionChange], suite: Suite) -> list[Rewrite]:
    by_file: dict[SourceFile, list[AssertionChange]] = {}
    for change in changes:
        by_file.setdefault(change.file, []).append(change)
    return [
        splice_text(file.source, map(_edit, own), partial(_reads_back, suite, file, own))
        for file, own in by_file.items()
    ]


def _span(file: SourceFile, position: Position) -> tuple[int, int]:
    start = file.source.offset(position.line, position.column)
    return start, file.source.offset(position.end_line, position.end_column)


def _edit(change: AssertionChange) -> Edit:
    text = budget_text(change.new)
    if change.position:
        return Edit(*_span(change.file, change.position), text)
    start, end = _span(change.file, change.judged.site.position)
    call = change.file.source.text[start:end]
    at = start + _end_of_arguments(call)
    return Edit(at, at, f", {change.argument}={text}")


def _end_of_arguments(call: str) -> int:
    """Before a trailing comma, a comment and the closing bracket."""
    lines = io.StringIO(f"({call})", newline="").readlines()
    # The tokenizer takes no lone carriage return as the end of a line.
    plain_lines = (line.rstrip("\r\n") + "\n" for line in lines)
    tokens = tokenize.generate_tokens(lambda: next(plain_lines, ""))
    *words, _closing, _added = (each for each in tokens if each.type not in _LAYOUT_TOKENS)
    last = words[-2] if words[-1].string == "," else words[-1]
    line, column = last.end
    return sum(map(len, lines[: line - 1])) + column - len("(")


def _reads_back(
    suite: Suite, file: SourceFile, changes: Sequence[AssertionChange], after: bytes
) -> bool:
    """It parses, and holds the same assertions, with the new tolerances."""
    module = Module(decode_python(file.source.path, file.source.label, after))
    sites = {site.key: site for site in scan(module, suite.wrappers.get(file.name, {}))}
    if not sites.keys() >= {change.judged.site.key for change in changes}:
        return False
    return len(sites) == len(file.sites) and all(
        sites[change.judged.site.key].arguments[change.argument].value == change.new
        for change in changes
    )
