"""A Stata log as it looked on the screen: without SMCL's markup, and with no line wrapped."""

import re
from itertools import pairwise

from parity_audit._read.source import TextLine

_CONTINUED = "> "
_FRAME = re.compile(r"\s*-{3,}\+-{3,}|\. [a-z]")  # a table's rule, or a command
_NARROWEST_LOG = 40
"""No log is wrapped at fewer characters, so a `>` under a shorter line is R's prompt."""

# {hline 13}, {txt} or {ralign 12:mean}. The innermost is replaced first.
_DIRECTIVE = re.compile(r"\{(?P<name>[\w.*-]+)(?P<argument>[^{}:]*)(?::(?P<text>[^{}]*))?\}")
_CHARACTERS = {"|": "|", "+": "+", "-(": "\ue002", ")-": "\ue003", "S|": "$", "RT": "|", "LT": "|"}
_BRACES = str.maketrans("\ue002\ue003", "{}")
_ALIGNMENTS = {"ralign": str.rjust, "lalign": str.ljust, "center": str.center}
_LINE_SIZE = 79
_WIDEST = 255


def as_displayed(lines: list[TextLine]) -> list[TextLine]:
    """The lines of any other text come back as they are."""
    if lines[0].text.startswith("{smcl}"):
        lines = _without_smcl(lines)
    return _unwrapped(lines)


def _unwrapped(lines: list[TextLine]) -> list[TextLine]:
    broken = [above for above, line in pairwise(lines) if line.text.startswith(_CONTINUED)]
    is_wrapped = any(len(line.text) >= _NARROWEST_LOG for line in broken)
    if not is_wrapped or not any(_FRAME.match(line.text) for line in lines):
        return lines
    joined = lines[:1]
    width = 0
    for above, line in pairwise(lines):
        if not line.text.startswith(_CONTINUED):
            joined.append(line)
            continue
        start, trimmed = joined[-1].text, above.text.rstrip()
        if trimmed.startswith("-") and trimmed.endswith("--"):
            width = len(trimmed)
        if width:  # a rule shows the width, though an editor may have changed the spaces since
            start = start.rstrip() + " " * (width - len(trimmed))
        joined[-1] = TextLine(start + line.text.removeprefix(_CONTINUED), joined[-1].line)
    return joined


def _without_smcl(lines: list[TextLine]) -> list[TextLine]:
    shown = []
    pending = ""
    for line in lines:
        if line.text.endswith("{...}"):  # the next line goes on from here
            pending += line.text.removesuffix("{...}")
        else:
            shown.append(TextLine(_rendered(pending + line.text), line.line))
            pending = ""
    return [*shown, TextLine(_rendered(pending), lines[-1].line)]


def _rendered(text: str) -> str:
    while True:
        directive = _DIRECTIVE.search(text)
        if directive is None:
            return text.translate(_BRACES)
        before = text[: directive.start()]
        text = before + _shown(directive, len(before)) + text[directive.end() :]


def _shown(directive: re.Match[str], column: int) -> str:
    name, argument, text = directive["name"], directive["argument"].strip(), directive["text"] or ""
    size = min(int(argument), _WIDEST) if argument.isdecimal() and len(argument) < 9 else None
    if name in ("c", "char"):
        return _CHARACTERS.get(argument, "-")
    if name in ("hline", ".-"):
        return "-" * (_LINE_SIZE - column if size is None else size)
    if size is None:
        return text
    if name == "space":
        return " " * size
    if name == "col":
        return " " * (size - 1 - column)
    return _ALIGNMENTS[name](text, size) if name in _ALIGNMENTS else text
