"""YAML as nodes that know their places, built from the parser's events.

PyYAML's own loader would keep only the last of a repeated key, expand aliases without limit, and
read `3e-6` as text, `010` as 8 and the key `no` as false. Here the caller says what text means.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import yaml

from parity_audit._core.errors import refusal
from parity_audit._core.syntax import (
    MAX_ALIASED_VALUES,
    MAX_DEPTH,
    mending_advice,
    repeated_key,
    too_deep,
)

_MERGE = "<<"
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


@dataclass(eq=False, slots=True)
class Node:
    """An alias is the very node of its anchor."""

    content: "str | list[Node] | dict[str, Node]"
    start: int
    end: int
    line: int
    style: str | None
    """The quote around a text, or the sign of a block."""
    tag: str | None
    anchor: str | None
    size: int = 1
    """How many nodes it holds once aliases are expanded, itself included."""


def compose(text: str, label: str) -> list[Node]:
    """The root of each document."""
    try:
        return _Composer(text, label).documents()
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        problem = getattr(error, "problem", None) or str(error).partition("\n")[0]
        cause = f"is not valid YAML: {problem}"
        if mark and mark.index >= len(text.rstrip()):
            cause += "; it may be truncated"
        line = mark.line + 1 if mark else None
        at_tab = mark and text.startswith("\t", mark.index)
        advice = "Indent with spaces, not tabs." if at_tab else mending_advice(text, line)
        raise refusal(cause, label, line, advice) from None


class _Composer:
    def __init__(self, text: str, label: str) -> None:
        self.label = label
        self.events: Iterator[Any] = iter(yaml.parse(text, Loader=_LOADER))
        self.anchors: dict[str, Node] = {}
        self.aliased_values = 0

    def documents(self) -> list[Node]:
        return [
            self._node(next(self.events), depth=0)
            for event in self.events
            if isinstance(event, yaml.DocumentStartEvent)
        ]

    def _node(self, event: Any, depth: int) -> Node:
        line = event.start_mark.line + 1
        if isinstance(event, yaml.AliasEvent):
            return self._aliased(event.anchor or "", line)
        node = Node(
            content=getattr(event, "value", ""),
            start=event.start_mark.index,
            end=event.end_mark.index,
            line=line,
            style=getattr(event, "style", None),
            tag=event.tag,
            anchor=event.anchor,
        )
        if isinstance(event, yaml.CollectionStartEvent):
            members = self._members(depth + 1)
            node.size += sum(member.size for member in members)
            is_list = isinstance(event, yaml.SequenceStartEvent)
            node.content = members if is_list else self._entries(members)
        if node.anchor:
            self.anchors[node.anchor] = node
        return node

    def _members(self, depth: int) -> list[Node]:
        if depth > MAX_DEPTH:
            raise too_deep(self.label)
        members = []
        for event in self.events:
            if isinstance(event, yaml.CollectionEndEvent):
                break
            members.append(self._node(event, depth))
        return members

    def _aliased(self, anchor: str, line: int) -> Node:
        if anchor not in self.anchors:
            cause = f"the alias *{anchor} has no finished anchor before it"
            raise refusal(cause, self.label, line, "Write the value out.")
        self.aliased_values += self.anchors[anchor].size
        if self.aliased_values > MAX_ALIASED_VALUES:
            cause = f"its aliases expand past the limit of {MAX_ALIASED_VALUES:,} values"
            raise refusal(cause, self.label, line, "Use fewer nested aliases.")
        return self.anchors[anchor]

    def _entries(self, members: list[Node]) -> dict[str, Node]:
        own: dict[str, Node] = {}
        merged: dict[str, Node] = {}
        lines: dict[str, int] = {}
        for key, value in zip(members[::2], members[1::2], strict=True):
            if not isinstance(key.content, str):
                raise refusal("has a key that is not text", self.label, key.line)
            inherited = _inherited(value) if key.content == _MERGE else None
            if inherited is not None:
                merged = inherited | merged
                continue
            if key.content in own:
                raise repeated_key(key.content, lines[key.content], key.line, self.label)
            if isinstance(value.content, dict) and not value.anchor:
                value.start, value.end = key.start, key.end  # a table is opened at its name
            own[key.content], lines[key.content] = value, key.line
        return merged | own


def _inherited(value: Node) -> dict[str, Node] | None:
    """The entries that `<<: *base` or `<<: [*first, *second]` brings in."""
    entries: dict[str, Node] = {}
    for base in value.content if isinstance(value.content, list) else [value]:
        if not isinstance(base.content, dict):
            return None
        entries = base.content | entries
    return entries
