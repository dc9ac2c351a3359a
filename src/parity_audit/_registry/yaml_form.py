"""YAML, built from the parser's events so that places, aliases and repeated keys are seen."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import yaml

from parity_audit._core.errors import ParityAuditError, refusal
from parity_audit._registry.document import Document, KeyPath, Source, Span

MOST_ALIASED_VALUES = 200_000

_NUMBER = re.compile(r"[-+]?(\d[\d_]*\.?[\d_]*|\.\d[\d_]*)([eE][-+]?\d+)?")
_ANCHOR_AND_TAG = re.compile(r"(?:[&!]\S*\s+)*")
_WORDS: dict[str, Any] = {
    **dict.fromkeys(["", "~", "null"]),
    **dict.fromkeys(["true", "yes", "on"], True),
    **dict.fromkeys(["false", "no", "off"], False),
    **{word: float(word.replace(".", "")) for word in [".inf", "+.inf", "-.inf", ".nan"]},
}


@dataclass(eq=False)
class _Node:
    span: Span
    text: str = ""
    value: Any = None
    children: dict[str | int, "_Node"] = field(default_factory=dict)
    anchor: str | None = None


def number_in(text: str) -> float | None:
    """The number that text spells, including `3e-6`, which YAML 1.1 takes for a word."""
    return float(text.replace("_", "")) if _NUMBER.fullmatch(text) else None


def parse_yaml(source: Source) -> Document:
    try:
        return _Builder(source).document()
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        cause = getattr(error, "problem", None) or str(error).splitlines()[0]
        line = mark.line + 1 if mark else None
        raise refusal(f"not valid YAML: {cause}", source.label, line, "Mend that line.") from error


class _Builder:
    def __init__(self, source: Source) -> None:
        self.source = source
        loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
        self.events: Iterator[Any] = iter(yaml.parse(source.text, Loader=loader))
        self.anchors: dict[str, _Node] = {}
        self.spans: dict[KeyPath, Span] = {}
        self.uses: dict[_Node, KeyPath] = {}
        self.aliased_values = 0

    def document(self) -> Document:
        roots = [
            self._node(next(self.events))
            for event in self.events
            if isinstance(event, yaml.DocumentStartEvent)
        ]
        if len(roots) > 1:
            raise self._refusal(roots[1].span.start, "a second YAML document", "Keep only one.")
        data = self._expand(roots[0], (), None) if roots else None
        return Document(self.source, data, self.spans, untyped=True)

    def _refusal(self, offset: int, cause: str, advice: str) -> ParityAuditError:
        return refusal(cause, self.source.label, self.source.line_at(offset), advice)

    def _node(self, event: Any) -> _Node:
        start, end = event.start_mark.index, event.end_mark.index
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                cause = f"the alias *{event.anchor} has no finished anchor before it"
                raise self._refusal(start, cause, "Write the value out.")
            return self.anchors[event.anchor]
        node = self._scalar(event) if isinstance(event, yaml.ScalarEvent) else None
        if node is None:
            is_list = isinstance(event, yaml.SequenceStartEvent)
            children = self._items() if is_list else self._entries()
            node = _Node(Span(start, end), value=[] if is_list else {}, children=children)
        if event.anchor:
            node.anchor = event.anchor
            self.anchors[event.anchor] = node
        return node

    def _scalar(self, event: Any) -> _Node:
        start, end, text = event.start_mark.index, event.end_mark.index, event.value
        if prefix := _ANCHOR_AND_TAG.match(self.source.text, start, end):
            start = prefix.end()
        if event.style in ("'", '"'):
            return _Node(Span(start + 1, end - 1), text, text)
        if event.style:
            return _Node(Span(start, end, "it is written as a block of text"), text, text)
        number = number_in(text)
        value = _WORDS.get(text.lower(), text) if number is None else number
        return _Node(Span(start, end), text, value)

    def _until_end(self) -> Iterator[_Node]:
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield self._node(event)

    def _items(self) -> dict[str | int, _Node]:
        return dict(enumerate(self._until_end()))

    def _entries(self) -> dict[str | int, _Node]:
        own: dict[str | int, _Node] = {}
        merged: dict[str | int, _Node] = {}
        nodes = self._until_end()
        for key in nodes:
            value = next(nodes)
            if key.text == "<<":
                for base in value.children.values() if value.value == [] else [value]:
                    merged = base.children | merged
            elif key.text in own:
                cause = f'the key "{key.text}" appears twice'
                raise self._refusal(key.span.start, cause, "Keep one of them.")
            else:
                if value.value == {} and not value.anchor:
                    value.span = key.span  # a table is opened at its name
                own[key.text] = value
        return merged | own

    def _expand(self, node: _Node, path: KeyPath, anchor: str | None) -> Any:
        anchor = node.anchor or anchor
        self.spans[path] = node.span
        if (first := self.uses.setdefault(node, path)) != path:
            alias = f"the YAML alias *{anchor}" if anchor else "a YAML alias"
            shared = node.span._replace(obstacle=f"it is shared through {alias}")
            self.spans[first] = self.spans[path] = shared
            self.aliased_values += 1
            if self.aliased_values > MOST_ALIASED_VALUES:
                cause = f"aliases expand to more than {MOST_ALIASED_VALUES:,} values"
                raise self._refusal(node.span.start, cause, "Use fewer nested aliases.")
        if not isinstance(node.value, list | dict):
            return node.value
        values = {k: self._expand(v, (*path, k), anchor) for k, v in node.children.items()}
        return values if isinstance(node.value, dict) else list(values.values())
