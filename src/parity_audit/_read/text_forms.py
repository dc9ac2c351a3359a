"""Text that is neither JSON nor YAML: tables of any kind, and what stands around them.

The readers are imported when their form is met, since most files need only one.
"""

import re
from collections.abc import Callable
from contextlib import suppress

from parity_audit._core.errors import ParityAuditError
from parity_audit._core.table import Table
from parity_audit._read import blocks
from parity_audit._read.assemble import table_of_rows
from parity_audit._read.grids import delimited, html, latex, markdown, stacked, stata_log
from parity_audit._read.layouts.choice import rows_of_grids
from parity_audit._read.source import NotResults, Piece, Source, TextLine

_DELIMITED_SUFFIXES = (".csv", ".tsv", ".tab")
_FRAME = re.compile(r"^-{10,}", re.MULTILINE)
_DIGIT = re.compile(r"\d")
# Of the lines with digits, the share that the separator must cut for the text to be a table, and
# the share from which a fault in that table is a refusal.
_LIKELY, _SURE = 0.5, 0.9
_SAMPLED_LINES = 100


def read_text(text: str, suffix: str, source: Source) -> Table:
    if html.is_html(text, suffix):
        return _read_printed(html.html_pieces(text, source), source)
    if latex.is_latex(text, suffix):
        return _read_printed(latex.latex_pieces(text, source), source)
    lines = [TextLine(each, number) for number, each in enumerate(text.split("\n"), 1)]
    lines = stata_log.as_displayed(lines)
    is_markdown = markdown.is_markdown(text, suffix)
    if source.options.select is not None:
        lines = blocks.selected_lines(lines, source, is_markdown=is_markdown)
    text = "\n".join(line.text for line in lines)
    if markdown.has_table(text):
        return _read_printed(markdown.markdown_pieces(lines, source), source)
    separator = separator_of(text, suffix)
    if separator is None:
        return _read_printed(list(lines), source)
    try:
        return _read_delimited(lines, separator, source)
    except ParityAuditError as refusal:
        is_no_table = isinstance(refusal, NotResults) or not _is_surely_cut(text, separator)
        if is_no_table and suffix not in _DELIMITED_SUFFIXES and not blocks.names_a_part(source):
            with suppress(ParityAuditError):
                return _read_printed(list(lines), source)
        raise


def separator_of(text: str, suffix: str) -> str | None:
    """What separates the cells, or None for text that merely has commas or bars in it."""
    separator = delimited.find_separator(text)
    if separator is None or suffix in _DELIMITED_SUFFIXES:
        return separator
    if separator == " ":
        return separator
    return separator if _share_cut(text, separator) >= _LIKELY else None


def _is_surely_cut(text: str, separator: str) -> bool:
    is_a_frame = separator == "|" and bool(_FRAME.search(text))
    return not is_a_frame and _share_cut(text, separator) >= _SURE


def _share_cut(text: str, separator: str) -> float:
    lines = text.split("\n", _SAMPLED_LINES)[: _SAMPLED_LINES]
    with_digits = [line for line in lines if _DIGIT.search(line)]
    if not with_digits:
        return 1.0
    return sum(separator in line for line in with_digits) / len(with_digits)


def _read_delimited(lines: list[TextLine], separator: str, source: Source) -> Table:
    """As one table, or else as several under each other."""

    def read(cut: Callable[[list[TextLine], str, Source], list[Piece]]) -> Table:
        with source.attempt():
            return _read_pieces(cut(lines, separator, source), source)

    if stacked.is_appended_estout(lines):
        return read(stacked.stacked_pieces)
    try:
        return read(stacked.one_piece)
    except ParityAuditError:
        if not stacked.has_several_tables(lines, separator):
            raise
    return read(stacked.stacked_pieces)


def _read_printed(pieces: list[Piece], source: Source) -> Table:
    from parity_audit._read.grids.console import console_pieces

    return _read_pieces(console_pieces(pieces, source), source)


def _read_pieces(pieces: list[Piece], source: Source) -> Table:
    return table_of_rows(rows_of_grids(blocks.grids_with_text(pieces, source), source), source)
