"""Keeping users' text as text."""

import html
import re

# Control characters such as ESC, lone surrogates, and the marks that reorder a line.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
# The stars of `*x*` and the underscores of `_x_`, but not the underscore of `rel_se`.
_MARKUP = re.compile(r"[\\`*\[\]<>|&~$#]|(?<![^\W_])_|_(?![^\W_])")
_LIST_MARK = re.compile(r"^(\d*)([-+=]|(?<=\d)[.)](?= ))")  # the dash of `- x`, the dot of `1. x`


def visible(text: str) -> str:
    """One line, with anything that a terminal would obey spelled out instead."""
    return _UNSAFE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def markdown(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", visible(text))


def markdown_line(text: str) -> str:
    """For the start of a line, where a dash or a number would open a list."""
    return _LIST_MARK.sub(r"\1\\\2", markdown(text).lstrip())


def markdown_code(text: str) -> str:
    """Backslashes do nothing in code, so the fence must be one that the text lacks."""
    fence = "`"
    while fence in text:
        fence += "`"
    padding = " " if "`" in text else ""
    return f"{fence}{padding}{visible(text)}{padding}{fence}"


def xml(text: str) -> str:
    """For HTML and SVG, as text or as an attribute's value."""
    return html.escape(visible(text))
