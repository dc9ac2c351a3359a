"""Bytes to text."""

from parity_audit._core.encoding import UnknownEncoding, decode_bytes
from parity_audit._core.errors import ParityAuditError, refusal

_STATE_ENCODING = "Save it as UTF-8, or state its encoding with --encoding (registry: encoding)."
_GUESSED = "The file is not UTF-8 and was read as Windows-1252; --encoding states another."
_DOS_END_OF_FILE = "\x1a"


def decode(data: bytes, label: str, encoding: str | None = None) -> str:
    """The text of a file, without a byte-order mark and with `\\n` ending every line."""
    text, _ = decode_with_note(data, label, encoding)
    return text


def decode_with_note(data: bytes, label: str, encoding: str | None) -> tuple[str, str | None]:
    """The text, and a remark if its encoding had to be guessed."""
    try:
        decoded = decode_bytes(data, encoding)
    except LookupError:
        advice = "Use a name such as utf-8, utf-16, cp1252 or shift_jis."
        raise refusal(f'there is no encoding "{encoding}"', label, advice=advice) from None
    except UnicodeError as error:
        raise _undecodable(error, data, label, encoding) from None
    text = decoded.text
    if "\0" in text:
        raise refusal("is not text: it holds NUL bytes", label, advice=_STATE_ENCODING)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.lstrip("\ufeff").removesuffix(_DOS_END_OF_FILE)
    return text, _GUESSED if decoded.guessed else None


def _undecodable(
    error: UnicodeError, data: bytes, label: str, stated: str | None
) -> ParityAuditError:
    cause = f"is not valid {stated or getattr(error, 'encoding', '')} text"
    if isinstance(error, UnknownEncoding):
        cause = "is not UTF-8, and its encoding cannot be told"
    line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
    return refusal(cause, label, line, _STATE_ENCODING)
