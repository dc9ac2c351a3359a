"""Text that is neither JSON nor YAML: tables of any kind, and what stands around them.

Most files need one reader, so each is imported only for a text that has its telling character.
"""

import re
from contextlib import suppress

from parity_audit._core.errors import ParityAuditError
from parity_audit._core.table import Table
from parity_audit._read import blocks
from parity_audit._read.assemble import table_of_rows
from parity_audit._read.grids import delimited, stacked
from parity_audit._read.layouts.choice import rows_of_grids
from parity_audit._read.source import NotResults, Piece, Source, TextLine

_DELIMITED_SUFFIXES = (".csv", ".tsv", ".tab")
_MARKDOWN_SUFFIXES = (".md", ".markdown")
_FRAME = re.compile(r"^-{10,}", re.MULTILINE)  # a line of dashes, as over Stata's tables
_DIGIT = re.compile(r"\d")
_SAMPLED_LINES = 100
_LIKELY = 0.5
"""Of the lines with digits, the share that a separator must cut for the text to be a table."""
_SURE = 0.9
"""The share from which a fault in that table is a refusal."""


def read_text(text: str, suffix: str, source: Source) -> Table:
    source.form = ""  # it may have been tried as JSON
    marked_up = _html_or_latex(text, suffix, source)
    if marked_up is not None:
        return _read_printed(marked_up, source)
    lines = _lines(text, suffix, source)
    text = "\n".join(line.text for line in lines)
    if _has_markdown_table(text):
        from parity_audit._read.grids.markdown import markdown_pieces

        return _read_printed(markdown_pieces(lines, source), source)
    separator = separator_of(text, suffix)
    if separator is None:
        return _read_printed(list(lines), source)
    try:
        return _read_delimited(lines, separator, source)
    except ParityAuditError as refusal:
        is_no_table = isinstance(refusal, NotResults) or not _is_surely_cut(text, separator)
        if is_no_table and suffix not in _DELIMITED_SUFFIXES and not source.names_a_part:
            with suppress(ParityAuditError):  # the first refusal says more
                return _read_printed(list(lines), source)
        raise


def separator_of(text: str, suffix: str) -> str | None:
    """What separates the cells, or None for text that merely has commas or bars in it."""
    separator = delimited.find_separator(text)
    if separator is None or separator == " " or suffix in _DELIMITED_SUFFIXES:
        return separator
    return separator if _share_cut(text, separator) >= _LIKELY else None


def _html_or_latex(text: str, suffix: str, source: Source) -> list[Piece] | None:
    if "</" in text or "<t" in text:
        from parity_audit._read.grids import html

        if html.is_html(text, suffix):
            return html.html_pieces(text, source)
    if "\\" in text:
        from parity_audit._read.grids import latex

        if latex.is_latex(text, suffix):
            return latex.latex_pieces(text, source)
    return None


def _lines(text: str, suffix: str, source: Source) -> list[TextLine]:
    """The lines as they were displayed, and only those of the block that the settings select."""
    lines = [TextLine(each, number) for number, each in enumerate(text.split("\n"), 1)]
    if "\n> " in text or text.startswith("{"):
        from parity_audit._read.grids.stata_log import as_displayed

        lines = as_displayed(lines)
    if "│" in text or "║" in text:
        from parity_audit._read.grids.boxes import with_plain_frames

        lines = with_plain_frames(lines)
    if source.options.select is None:
        return lines
    is_markdown = suffix in _MARKDOWN_SUFFIXES or _has_markdown_table(text)
    return blocks.selected_lines(lines, source, is_markdown=is_markdown)


def _has_markdown_table(text: str) -> bool:
    if "|" not in text or ("-" not in text and "=" not in text):
        return False
    from parity_audit._read.grids.markdown import has_table

    return has_table(text)


def _is_surely_cut(text: str, separator: str) -> bool:
    is_a_frame = separator == "|" and bool(_FRAME.search(text))
    return not is_a_frame and _share_cut(text, separator) >= _SURE


def _share_cut(text: str, separator: str) -> float:
    lines = text.split("\n", _SAMPLED_LINES)[:_SAMPLED_LINES]
    with_digits = [line for line in lines if _DIGIT.search(line)]
    if not with_digits:
        return 1.0
    return sum(separator in line for line in with_digits) / len(with_digits)


def _read_delimited(lines: list[TextLine], separator: str, source: Source) -> Table:
    """As one table, or else as several under each other."""
    if not stacked.is_appended_estout(lines):
        try:
            with source.attempt():
                return _read_pieces([stacked.grid_of(lines, separator, source)], source)
        except ParityAuditError:
            if not stacked.has_several_tables(lines, separator):
                raise
    with source.attempt():
        return _read_pieces(stacked.stacked_pieces(lines, separator, source), source)


def _read_printed(pieces: list[Piece], source: Source) -> Table:
    from parity_audit._read.grids.console import console_pieces

    return _read_pieces(console_pieces(pieces, source), source)


def _read_pieces(pieces: list[Piece], source: Source) -> Table:
    return table_of_rows(rows_of_grids(blocks.grids_with_text(pieces, source), source), source)
