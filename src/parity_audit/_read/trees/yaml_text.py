"""YAML to a tree, built from the parser's events so that limits hold before memory is spent.

PyYAML's own loader would also read `3e-6` as text, `010` as 8 and the key `no` as false.
"""

import math
import re
from dataclasses import dataclass, field
from typing import Any

import yaml

from parity_audit._read.limits import MAX_ALIASED_VALUES, MAX_DEPTH, MAX_NUMBER_LENGTH
from parity_audit._read.source import Source
from parity_audit._read.trees.json_text import repeated_key
from parity_audit._read.trees.paths import too_deep

_WORDS = {
    **dict.fromkeys(["", "~", "null", ".na", ".na.real", ".na.integer", ".na.character"]),
    **dict.fromkeys(["true", "yes"], True),
    **dict.fromkeys(["false", "no"], False),
    ".nan": math.nan,
    ".inf": math.inf,
    "+.inf": math.inf,
    "-.inf": -math.inf,
}
_INTEGER = re.compile(r"[-+]?(0|[1-9][0-9]*)")
_FLOAT = re.compile(r"[-+]?([0-9]+\.[0-9]*|\.[0-9]+|[0-9]+(?=[eE]))([eE][-+]?[0-9]+)?")
_PLAIN_TAGS = re.compile(r"!|.*:(str|int|float|bool|null|map|seq|timestamp|python/tuple)")
_MERGE = "<<"


@dataclass
class _Open:
    """A list or mapping whose end has not been reached."""

    value: Any
    anchor: str | None = None
    size: int = 1
    key: str | None = None
    lines: dict[str, int] = field(default_factory=dict)


def parse_yaml(text: str, source: Source) -> Any:
    builder = _Builder(source)
    try:
        for event in yaml.parse(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader)):
            builder.take(event)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        cause = f"is not valid YAML: {getattr(error, 'problem', None) or error}"
        if mark and mark.index >= len(text.rstrip()):
            cause += "; it may be truncated"
        raise source.refusal(cause, mark.line + 1 if mark else None) from None
    documents = [document for document in builder.stack[0].value if document is not None]
    return documents[0] if len(documents) == 1 else documents


class _Builder:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.stack = [_Open([])]
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.aliased = 0

    def take(self, event: Any) -> None:
        line = event.start_mark.line + 1
        if (tag := getattr(event, "tag", None)) and not _PLAIN_TAGS.fullmatch(tag):
            advice = "Convert the values to plain numbers and write them with yaml.safe_dump."
            raise self.source.refusal(f"holds an object of the type {tag}", line, advice)
        if isinstance(event, yaml.CollectionStartEvent):
            if len(self.stack) > MAX_DEPTH:
                raise too_deep(self.source)
            empty: Any = {} if isinstance(event, yaml.MappingStartEvent) else []
            self.stack.append(_Open(empty, event.anchor))
        elif isinstance(event, yaml.CollectionEndEvent):
            done = self.stack.pop()
            self._add(done.value, done.size, done.anchor, line)
        elif isinstance(event, yaml.ScalarEvent):
            top = self.stack[-1]
            is_key = isinstance(top.value, dict) and top.key is None
            self._add(event.value if is_key else _scalar(event), 1, event.anchor, line)
        elif isinstance(event, yaml.AliasEvent):
            self._add(*self._aliased(event.anchor or "", line), None, line)

    def _aliased(self, anchor: str, line: int) -> tuple[Any, int]:
        if anchor not in self.anchors:
            raise self.source.refusal(f"the alias *{anchor} is undefined or holds itself", line)
        self.aliased += self.anchors[anchor][1]
        if self.aliased > MAX_ALIASED_VALUES:
            cause = f"its aliases expand past the limit of {MAX_ALIASED_VALUES:,} values"
            raise self.source.refusal(cause, line)
        return self.anchors[anchor]

    def _add(self, value: Any, size: int, anchor: str | None, line: int) -> None:
        if anchor:
            self.anchors[anchor] = (value, size)
        top = self.stack[-1]
        top.size += size
        if isinstance(top.value, list):
            top.value.append(value)
        elif top.key is None:
            if not isinstance(value, str):
                raise self.source.refusal("has a key that is not text", line)
            if value in top.lines:
                raise repeated_key(value, top.lines[value], line, self.source)
            top.key, top.lines[value] = value, line
        else:
            merged = value if isinstance(value, list) else [value]
            if top.key == _MERGE and all(isinstance(each, dict) for each in merged):
                for each in merged:
                    top.value = each | top.value
            else:
                top.value[top.key] = value
            top.key = None


def _scalar(event: Any) -> Any:
    text: str = event.value
    typed = event.tag and event.tag.endswith((":int", ":float", ":bool", ":null"))
    if not (typed or event.implicit[0]) or len(text) > MAX_NUMBER_LENGTH:
        return text
    if _INTEGER.fullmatch(text):
        return int(text)
    return float(text) if _FLOAT.fullmatch(text) else _WORDS.get(text.lower(), text)
