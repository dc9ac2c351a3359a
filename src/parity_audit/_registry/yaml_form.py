"""A registry in YAML: its values, their places, and which of them aliases share."""

import re
from typing import Any

from parity_audit._core.errors import refusal
from parity_audit._core.yaml_nodes import Node, compose
from parity_audit._registry.document import Document, KeyPath, Source, Span

_NUMBER = re.compile(r"[-+]?(\d[\d_]*\.?[\d_]*|\.\d[\d_]*)([eE][-+]?\d+)?")  # 3e-6, 1_000, .5
_ANCHOR_AND_TAG = re.compile(r"(?:[&!]\S*\s+)*")  # what precedes 1e-6 in `&usual !!float 1e-6`
_QUOTES = ("'", '"')
_WORDS: dict[str, Any] = {
    **dict.fromkeys(["", "~", "null"]),
    **dict.fromkeys(["true", "yes", "on"], True),
    **dict.fromkeys(["false", "no", "off"], False),
    **{word: float(word.replace(".", "")) for word in [".inf", "+.inf", "-.inf", ".nan"]},
}


def number_in(text: str) -> float | None:
    """The number that text spells, including `3e-6`, which YAML 1.1 takes for a word."""
    return float(text.replace("_", "")) if _NUMBER.fullmatch(text) else None


def parse_yaml(source: Source) -> Document:
    roots = compose(source.text, source.label)
    if len(roots) > 1:
        raise refusal("a second YAML document", source.label, roots[1].line, "Keep only one.")
    values = _Values(source.text)
    data = values.of(roots[0], (), None) if roots else None
    return Document(source, data, values.spans, untyped=True)


class _Values:
    def __init__(self, text: str) -> None:
        self.text = text
        self.spans: dict[KeyPath, Span] = {}
        self.first_paths: dict[Node, KeyPath] = {}

    def of(self, node: Node, path: KeyPath, anchor: str | None) -> Any:
        """`anchor` is the nearest one around the node."""
        anchor = node.anchor or anchor
        self._place(node, path, anchor)
        content = node.content
        if isinstance(content, dict):
            return {key: self.of(each, (*path, key), anchor) for key, each in content.items()}
        if isinstance(content, list):
            return [self.of(each, (*path, index), anchor) for index, each in enumerate(content)]
        if node.style:
            return content
        number = number_in(content)
        return _WORDS.get(content.lower(), content) if number is None else number

    def _place(self, node: Node, path: KeyPath, anchor: str | None) -> None:
        span = self._span(node)
        first_path = self.first_paths.setdefault(node, path)
        if first_path != path:
            alias = f"the YAML alias *{anchor}" if anchor else "a YAML alias"
            span = span._replace(obstacle=f"it is shared through {alias}")
            self.spans[first_path] = span
        self.spans[path] = span

    def _span(self, node: Node) -> Span:
        prefix = _ANCHOR_AND_TAG.match(self.text, node.start, node.end)
        start = prefix.end() if prefix and isinstance(node.content, str) else node.start
        if node.style in _QUOTES:
            return Span(start + 1, node.end - 1)
        if node.style:
            return Span(start, node.end, "it is written as a block of text")
        return Span(start, node.end)
