"""JSON and JSON Lines to a tree. Unlike ordinary parsers, this refuses a repeated key."""

import json
import re
from typing import Any

from parity_audit._core.errors import ParityAuditError
from parity_audit._read.source import Source
from parity_audit._read.trees.paths import too_deep

_LONG_TEXT = 1 << 19
_TOKEN = r'("(?:[^"\\]|\\.)*")(\s*:)?|[{}]'


class _RepeatedKey(Exception):
    pass


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise _RepeatedKey
    return members


_DECODER = json.JSONDecoder(object_pairs_hook=_object)
_SPACE = re.compile(r"\s*")


def parse_json(text: str, source: Source) -> Any:
    if len(text) > _LONG_TEXT and (tree := parse_quickly(text)) is not None:
        return tree
    try:
        documents = _documents(text)
        if "\\ud" in text or "\\uD" in text:
            json.dumps(documents, ensure_ascii=False).encode()
    except _RepeatedKey:
        raise _repeated_key(text, source) from None
    except RecursionError:
        raise too_deep(source) from None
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


def parse_quickly(text: str) -> Any:
    """The tree by a faster parser, or None where the careful one must decide."""
    import msgspec.json

    try:
        tree = msgspec.json.decode(text)
        colons = msgspec.json.encode(tree).count(b":")
    except (msgspec.MsgspecError, RecursionError, ValueError):
        return None
    # A repeated key loses its colon on the way through, and only an escape could add one.
    escaped = "\\" in text and "\\u003" in text
    return tree if colons == text.count(":") and not escaped else None


def _documents(text: str) -> list[Any]:
    documents = []
    end = 0
    while (space := _SPACE.match(text, end)) and space.end() < len(text):
        document, end = _DECODER.raw_decode(text, space.end())
        documents.append(document)
    return documents


def _syntax_error(error: json.JSONDecodeError, source: Source) -> ParityAuditError:
    rest = error.doc[error.pos :].rstrip()
    if not re.search(r"[\]}\n]", rest) or error.msg.startswith("Unterminated string"):
        last_line = error.doc.rstrip().count("\n") + 1
        advice = "Run the script that writes it again."
        return source.refusal(
            "is truncated: the JSON ends before it is complete", last_line, advice
        )
    advice = "Mend it, or write it with a JSON library."
    if re.match(r"-?\.\d", rest):
        advice = "JSON needs a zero before the decimal point; in Stata, use the format %24.16e."
    elif re.match(r"\.[a-z]?\s*[,}\]]|NA\b|nan\b|None\b", rest):
        advice = "Write null for a missing value."
    found = rest.partition("\n")[0][:20]
    cause = f"is not valid JSON: {error.msg.removesuffix(' at').lower()} at `{found}`"
    return source.refusal(f"{cause} (column {error.colno})", error.lineno, advice)


def _repeated_key(text: str, source: Source) -> ParityAuditError:
    open_objects: list[dict[str, int]] = []
    for token in re.finditer(_TOKEN, text):
        if token[0] == "{":
            open_objects.append({})
        elif token[0] == "}":
            open_objects.pop()
        elif token[2]:
            key = json.loads(token[1])
            first = open_objects[-1].setdefault(key, token.start())
            if first != token.start():
                lines = [text.count("\n", 0, at) + 1 for at in (first, token.start())]
                return repeated_key(key, lines[0], lines[1], source)
    return source.refusal("a key appears twice in one object")


def repeated_key(key: str, first: int, second: int, source: Source) -> ParityAuditError:
    where = f"on lines {first} and {second}" if first != second else f"on line {first}"
    advice = "Remove the duplicate: most programs would silently keep only the last."
    return source.refusal(f'the key "{key}" appears twice, {where}', second, advice)
