"""What the forms that are written for people to read have in common."""

from parity_audit._core.table import SetAside
from parity_audit._read.limits import MAX_PRINTED_LINE
from parity_audit._read.loose.conventions import MARKUP
from parity_audit._read.loose.tokens import count_numbers
from parity_audit._read.source import Grid, Piece, Source, TextLine


def check_length(line: TextLine, source: Source) -> None:
    if len(line.text) > MAX_PRINTED_LINE:
        cause = f"the line is longer than the limit of {MAX_PRINTED_LINE:,} characters"
        raise source.refusal(cause, line.line)


def set_markup_aside(markup: str, pieces: list[Piece], source: Source) -> None:
    """Count the numbers of a file that its page does not show, such as widths and comments."""
    texts: list[str] = []
    for piece in pieces:
        if isinstance(piece, Grid):
            texts += [str(cell) for row in piece.rows for cell in row]
            texts += [line.text for line in piece.around]
        else:
            texts.append(piece.text)
    hidden = count_numbers(markup) - count_numbers("\n".join(texts))
    if hidden > 0:
        source.set_aside.append(SetAside(MARKUP, f"the {source.form} source", hidden))
