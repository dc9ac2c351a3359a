"""JSON and JSON Lines to a tree. Unlike ordinary parsers, this refuses a repeated key."""

import importlib
import json
import re
import sys
from typing import Any

from parity_audit._core.errors import ParityAuditError
from parity_audit._core.syntax import mending_advice, repeated_key, too_deep
from parity_audit._read.source import Source

LONG_JSON = 1 << 19
"""From this many bytes on, the faster parser is worth its import."""

_QUICK_PARSER = "msgspec.json"
# Python writes these bare, which JSON does not allow. Other writers quote them.
_BARE_WORDS = {b"NaN": b'"NaN"', b"-Infinity": b'"-Inf"', b"Infinity": b'"Inf"'}
_NEXT_DOCUMENT = re.compile(r"\S")
# A brace, or a string and the colon that makes it a key: "se":
_TOKEN = re.compile(r'(?P<string>"(?:[^"\\]|\\.)*")(?P<colon>\s*:)?|[{}]')
_CLOSING = re.compile(r"[\]}\n]")  # a sign that the file goes on
_NO_LEADING_ZERO = re.compile(r"-?\.\d")  # Stata's -.25
_LAST_COMMA = re.compile(r",\s*[\]}]")  # [1, 2,]
_MISSING_VALUE = re.compile(r"\.[a-z]?\s*[,}\]]|NA\b|nan\b|None\b")  # Stata's dot, R's NA


class _RepeatedKey(Exception):
    pass


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise _RepeatedKey
    return members


_DECODER = json.JSONDecoder(object_pairs_hook=_object)


def load_quick_parser() -> None:
    """Thousands of short files repay its import too."""
    importlib.import_module(_QUICK_PARSER)


def parse_json(text: str, source: Source) -> Any:
    is_loaded = _QUICK_PARSER in sys.modules
    tree = parse_quickly(text) if is_loaded or len(text) > LONG_JSON else None
    if tree is not None:
        return tree
    try:
        documents = _documents(text)
        if "\\" in text and "\\ud" in text.lower():
            json.dumps(documents, ensure_ascii=False).encode()
    except _RepeatedKey:
        raise _repeated_key(text, source) from None
    except RecursionError:
        raise too_deep(source.label) from None
    except json.JSONDecodeError as error:
        raise _syntax_error(error, source) from None
    except UnicodeError:
        raise source.refusal("holds half of a \\u escape pair, which is no character") from None
    except ValueError:
        raise source.refusal("holds an integer with thousands of digits") from None
    if len(documents) == 1:
        return documents[0]
    source.form = "JSON Lines"
    return documents


def parse_quickly(content: str | bytes) -> Any:
    """The tree by a faster parser, or None where the careful one must decide."""
    import msgspec.json

    try:
        data = content.encode() if isinstance(content, str) else content
        tree = msgspec.json.decode(data)
        colons = msgspec.json.encode(tree).count(b":")
    except (msgspec.MsgspecError, RecursionError, ValueError):
        return None
    # A repeated key loses its colon on the way through, and only an escape could add one.
    escaped = b"\\" in data and b"\\u003" in data
    return tree if colons == data.count(b":") and not escaped else None


def parse_long_bytes(data: bytes) -> Any:
    """Like `parse_quickly`, for readers that take the text "NaN" for the number."""
    tree = parse_quickly(data)
    if tree is None and any(word in data for word in _BARE_WORDS):
        # Inside a string the new quotes are a syntax error, so no text is changed unnoticed.
        for bare, quoted in _BARE_WORDS.items():
            data = data.replace(bare, quoted)
        tree = parse_quickly(data)
    return tree


def _documents(text: str) -> list[Any]:
    documents = []
    ahead = _NEXT_DOCUMENT.search(text)
    while ahead:
        document, end = _DECODER.raw_decode(text, ahead.start())
        documents.append(document)
        ahead = _NEXT_DOCUMENT.search(text, end)
    return documents


def _syntax_error(error: json.JSONDecodeError, source: Source) -> ParityAuditError:
    rest = error.doc[error.pos :].rstrip()
    if not _CLOSING.search(rest) or error.msg.startswith("Unterminated string"):
        cause = "is truncated: the JSON ends before it is complete"
        last_line = error.doc.rstrip().count("\n") + 1
        return source.refusal(cause, last_line, "Run the script that writes it again.")
    advice = mending_advice(error.doc, error.lineno)
    if _NO_LEADING_ZERO.match(rest):
        advice = "JSON needs a zero before the decimal point; in Stata, use the format %24.16e."
    elif _MISSING_VALUE.match(rest):
        advice = "Write null for a missing value."
    elif rest.startswith(("//", "/*", "#")):
        advice = "JSON has no comments: remove it."
    elif _LAST_COMMA.match(error.doc, error.doc.rfind(",", 0, error.pos + 1)):
        advice = "JSON allows no comma after the last item: remove it."
    line, _, _ = rest.partition("\n")
    cause = f"is not valid JSON: {error.msg.removesuffix(' at').lower()} at `{line[:20]}`"
    return source.refusal(f"{cause} (column {error.colno})", error.lineno, advice)


def _repeated_key(text: str, source: Source) -> ParityAuditError:
    open_objects: list[dict[str, int]] = []
    for token in _TOKEN.finditer(text):
        if token[0] == "{":
            open_objects.append({})
        elif token[0] == "}":
            open_objects.pop()
        elif token["colon"]:
            key = json.loads(token["string"])
            earlier = open_objects[-1].setdefault(key, token.start())
            if earlier != token.start():
                first, second = (text.count("\n", 0, at) + 1 for at in (earlier, token.start()))
                return repeated_key(key, first, second, source.label)
    return source.refusal("a key appears twice in one object")
