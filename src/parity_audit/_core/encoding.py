"""Telling the encoding of a file, for results and registries alike."""

import codecs
import re
from typing import NamedTuple

WESTERN = "cp1252"

# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
# Western text has an accent here and there. These mean another script, as Ìîäåëü does:
_NOT_WESTERN = re.compile(
    rb"[\x80-\xff]{4}"  # a long run
    rb"|(?<![A-Za-z\x80-\xff])[\xc0-\xff]{3}(?![A-Za-z])"  # a short word with no plain letter
    rb"|[\x81\x83\x8d\x8f\x90\x9d]"  # a byte that Windows-1252 hardly uses
)


class Decoded(NamedTuple):
    text: str
    encoding: str
    mark: bytes = b""
    """The byte-order mark, which is no part of the text."""
    guessed: bool = False


class UnknownEncoding(UnicodeError):
    """The bytes are neither UTF-8 nor Western text, and nothing says what they are."""

    def __init__(self, start: int) -> None:
        super().__init__("the encoding cannot be told")
        self.start = start


def decode_bytes(data: bytes, stated: str | None = None) -> Decoded:
    """A byte-order mark decides, then what was stated. Raises UnicodeError or LookupError."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return Decoded(data[len(mark) :].decode(encoding), encoding, mark)
    known = stated or _unmarked_utf16(data)
    if known:
        return Decoded(data.decode(known), known)
    try:
        return Decoded(data.decode(), "utf-8")
    except UnicodeDecodeError as error:
        partly_utf8 = not data.decode(errors="ignore").isascii()
        if partly_utf8 or _NOT_WESTERN.search(data):
            raise UnknownEncoding(error.start) from None
    return Decoded(data.decode(WESTERN), WESTERN, guessed=True)


def _unmarked_utf16(data: bytes) -> str | None:
    """In UTF-16, every other byte of plain letters and digits is zero."""
    start = data[:200]
    if 0 not in start:
        return None
    even_zeros, odd_zeros = start[::2].count(0), start[1::2].count(0)
    many, few = len(start) / 4, len(start) / 20
    if odd_zeros > many and even_zeros < few:
        return "utf-16-le"
    if even_zeros > many and odd_zeros < few:
        return "utf-16-be"
    return None
