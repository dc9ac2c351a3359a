"""Results in YAML, to a tree."""

import math
import re
from typing import Any

from parity_audit._core.yaml_nodes import Node, compose
from parity_audit._read.limits import MAX_NUMBER_LENGTH
from parity_audit._read.source import Source

_WORDS = {
    **dict.fromkeys(["", "~", "null", ".na", ".na.real", ".na.integer", ".na.character"]),
    **dict.fromkeys(["true", "yes"], True),
    **dict.fromkeys(["false", "no"], False),
    ".nan": math.nan,
    ".inf": math.inf,
    "+.inf": math.inf,
    "-.inf": -math.inf,
}
_INTEGER = re.compile(r"[-+]?(0|[1-9][0-9]*)")  # -12, and not the label 010
# 1.5, .5 and 3e-6
_FLOAT = re.compile(r"[-+]?([0-9]+\.[0-9]*|\.[0-9]+|[0-9]+(?=[eE]))([eE][-+]?[0-9]+)?")
# tag:yaml.org,2002:float, and no object of a program's own
_PLAIN_TAGS = re.compile(r"!|.*:(str|int|float|bool|null|map|seq|timestamp|python/tuple)")
_VALUE_TAGS = (":int", ":float", ":bool", ":null")


def parse_yaml(text: str, source: Source) -> Any:
    trees = [_tree(root, source) for root in compose(text, source.label)]
    documents = [tree for tree in trees if tree is not None]
    return documents[0] if len(documents) == 1 else documents


def _tree(node: Node, source: Source) -> Any:
    if node.tag and not _PLAIN_TAGS.fullmatch(node.tag):
        advice = "Convert the values to plain numbers and write them with yaml.safe_dump."
        raise source.refusal(f"holds an object of the type {node.tag}", node.line, advice)
    if isinstance(node.content, dict):
        return {key: _tree(member, source) for key, member in node.content.items()}
    if isinstance(node.content, list):
        return [_tree(member, source) for member in node.content]
    is_value = node.tag.endswith(_VALUE_TAGS) if node.tag else not node.style
    return _value(node.content) if is_value else node.content


def _value(text: str) -> Any:
    if len(text) > MAX_NUMBER_LENGTH:
        return text
    if _INTEGER.fullmatch(text):
        return int(text)
    if _FLOAT.fullmatch(text):
        return float(text)
    return _WORDS.get(text.lower(), text)
