"""Bytes to text."""

import codecs
import re

from parity_audit._core.errors import refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LEGACY = "cp1252"
_STATE_ENCODING = "Save it as UTF-8, or state its encoding with --encoding (registry: encoding)."


def decode(data: bytes, label: str, encoding: str | None = None) -> str:
    """The text of a file, without a byte-order mark and with `\\n` ending every line."""
    return decode_with_note(data, label, encoding)[0]


def decode_with_note(data: bytes, label: str, encoding: str | None) -> tuple[str, str | None]:
    """The text, and a remark if its encoding had to be guessed."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    known = marked or encoding or _unmarked_utf16(data)
    note = None
    if known:
        text = _decode_as(data, known, label)
    else:
        try:
            text = data.decode()
        except UnicodeDecodeError as error:
            text = _decode_legacy(data, error, label)
            note = "The file is not UTF-8 and was read as Windows-1252; --encoding states another."
    if "\0" in text:
        raise refusal("is not text: it holds NUL bytes", label, advice=_STATE_ENCODING)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").removesuffix("\x1a"), note


def _unmarked_utf16(data: bytes) -> str | None:
    start = data[:200]
    if start[1::2].count(0) > len(start) / 4 and start[::2].count(0) < len(start) / 20:
        return "utf-16-le"
    if start[::2].count(0) > len(start) / 4 and start[1::2].count(0) < len(start) / 20:
        return "utf-16-be"
    return None


def _decode_as(data: bytes, encoding: str, label: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        advice = "Use a name such as utf-8, utf-16, cp1252 or shift_jis."
        raise refusal(f'there is no encoding "{encoding}"', label, advice=advice) from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise refusal(f"is not valid {encoding} text", label, line, _STATE_ENCODING) from None


def _decode_legacy(data: bytes, failure: UnicodeDecodeError, label: str) -> str:
    """Western text has an accent here and there; runs of high bytes mean another script."""
    partly_utf8 = not data.decode(errors="ignore").isascii()
    if not partly_utf8 and not re.search(rb"[\x80-\xff]{4}|[\x81\x83\x8d\x8f\x90\x9d]", data):
        return data.decode(_LEGACY)
    line = data.count(b"\n", 0, failure.start) + 1
    raise refusal("is not UTF-8, and its encoding cannot be told", label, line, _STATE_ENCODING)
