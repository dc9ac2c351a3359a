"""Keeping users' text as text."""

import html
import re

# Control characters, lone surrogates, and the marks that reorder a line.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_MARKDOWN = re.compile(r"[\\`*\[\]<>|&~$#]|(?<![^\W_])_|_(?![^\W_])")


def visible(text: str) -> str:
    """One line, with anything that a terminal would obey spelled out instead."""
    return _UNSAFE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def markdown(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", visible(text))


def markdown_line(text: str) -> str:
    """For the start of a line, where a dash or a number would open a list."""
    return re.sub(r"^(\d*)([-+=]|(?<=\d)[.)](?= ))", r"\1\\\2", markdown(text).lstrip())


def xml(text: str) -> str:
    """For HTML and SVG, as text or as an attribute's value."""
    return html.escape(visible(text))
