"""The comments that speak to this tool: `keep` and `loosened from`."""

import contextlib
import io
import re
import tokenize
from typing import NamedTuple

MARKER = "parity-audit:"
# parity-audit: keep, a sanity check on a random sample
_KEEP = re.compile(r"parity-audit:\s*keep\b[\s,:;(-]*([^#]*)")
# parity-audit: loosened from 1e-6, the new solver stops earlier
_LOOSENED = re.compile(
    r"parity-audit:\s*loosened from\s+(?:\w+\s*=\s*)?(-?[\d_]*\.?\d+(?:[eE][-+]?\d+)?)([^#]*)"
)


class LoosenedNote(NamedTuple):
    previous: float
    reason: str


class Notes(NamedTuple):
    keep: str | None = None
    """The reason, which may be empty."""
    loosened: tuple[LoosenedNote, ...] = ()


NO_NOTES = Notes()


class Comments:
    def __init__(self, text: str) -> None:
        self._by_line: dict[int, str] = {}
        self._alone: set[int] = set()
        """The lines that hold a comment and no code."""
        if MARKER in text:
            self._read(text)

    def _read(self, text: str) -> None:
        with contextlib.suppress(tokenize.TokenError, SyntaxError):
            for token in tokenize.generate_tokens(io.StringIO(text, newline=None).readline):
                if token.type == tokenize.COMMENT:
                    line, _ = token.start
                    self._by_line[line] = token.string
                    if token.line.lstrip().startswith("#"):
                        self._alone.add(line)

    def notes(self, first: int, last: int) -> Notes:
        """On a statement's own lines, or in the comment lines just above it."""
        if not self._by_line:
            return NO_NOTES
        while first - 1 in self._alone:
            first -= 1
        text = "".join(self._by_line.get(line, "") for line in range(first, last + 1))
        keep = _KEEP.search(text)
        loosened = [
            LoosenedNote(float(previous.replace("_", "")), _reason(rest))
            for previous, rest in _LOOSENED.findall(text)
        ]
        return Notes(_reason(keep[1]) if keep else None, tuple(loosened))


def _reason(text: str) -> str:
    """Punctuation alone is no reason, nor is the placeholder that the advice shows."""
    reason = text.strip(" \t,:;-")
    return reason if any(map(str.isalnum, reason.replace("<why>", ""))) else ""
