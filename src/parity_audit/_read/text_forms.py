"""Text that is neither JSON nor YAML: tables of any kind, and what stands around them."""

from parity_audit._core.table import Table
from parity_audit._read.assemble import table_of_rows
from parity_audit._read.layouts.choice import rows_of_grids
from parity_audit._read.source import Grid, Source


def read_text(text: str, suffix: str, source: Source) -> Table:
    return table_of_rows(rows_of_grids(_text_grids(text, suffix, source), source), source)


def _text_grids(text: str, suffix: str, source: Source) -> list[Grid]:
    from parity_audit._read.grids import console, delimited, latex, markdown

    if latex.is_latex(text, suffix):
        return latex.latex_grids(text, source)
    if markdown.has_table(text):
        return markdown.markdown_grids(text, source)
    if separator := delimited.find_separator(text):
        return [delimited.delimited_grid(text, separator, source)]
    return console.console_grids(text, source)
