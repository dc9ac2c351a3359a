"""Tables in frames of box-drawing characters, as polars, Rich, PrettyTables and Stata draw them."""

import re

from parity_audit._read.loose.tokens import count_numbers
from parity_audit._read.source import TextLine

_PLAIN = str.maketrans(
    dict.fromkeys("│┆┃║┊", "|")
    | dict.fromkeys("─━═╌┄", "-")
    | dict.fromkeys("┌┬┐├┼┤└┴┘╭╮╰╯┏┳┓┡╇┩┣╋┫┗┻┛╒╤╕╞╪╡╘╧╛╔╦╗╠╬╣╚╩╝", "+")
)
_CLOSED_BOX = re.compile("[┌╭┏╒╔]")  # the corner of ┌───┐
_STATA_HEADER = re.compile(r"│.*\b[Ss]td\. [Ee]rr\.")  # wage │ Coef.  Std. Err.
_OVER_THE_TYPES = re.compile(r"\|(?: --- +\|)+")  # polars' line between a header and `f64`


def with_plain_frames(lines: list[TextLine]) -> list[TextLine]:
    """The lines with bars, dashes and plus signs, which the other readers know."""
    if not any(_CLOSED_BOX.search(line.text) or _STATA_HEADER.search(line.text) for line in lines):
        return lines
    plain = []
    holds_types = False
    for line in lines:
        text = line.text.translate(_PLAIN)
        is_over_types = text != line.text and bool(_OVER_THE_TYPES.fullmatch(text))
        if count_numbers(text) or not (is_over_types or holds_types):
            plain.append(TextLine(text, line.line))
        holds_types = is_over_types
    return plain
