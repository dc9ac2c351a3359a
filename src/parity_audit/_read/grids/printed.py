"""What LaTeX, Markdown and console tables share."""

from parity_audit._read.limits import MAX_PRINTED_LINE
from parity_audit._read.source import Source


def printed_lines(text: str, form: str, source: Source) -> list[str]:
    """The lines of a file that was written for people to read."""
    source.form, source.printed = form, True
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        if len(line) > MAX_PRINTED_LINE:
            cause = f"the line is longer than the limit of {MAX_PRINTED_LINE:,} characters"
            raise source.refusal(cause, number)
    return lines
