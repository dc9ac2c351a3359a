"""TOML: tomllib gives the values, and a scan of the same, valid text gives their places."""

import re
import tomllib

from parity_audit._core.errors import refusal
from parity_audit._registry.document import Document, KeyPath, Source, Span

_STRING = r'"(?:[^"\\\n]|\\.)*"' + r"|'[^'\n]*'"
_LONG_STRING = r'"""(?:[^"\\]|\\[\s\S]|"(?!""))*"{3,5}' + r"|'''[\s\S]*?'{3,5}"
_BLANK = re.compile(r"(?:[\s,]+|#[^\n]*)*")
_KEY = re.compile(rf"[ \t]*([A-Za-z0-9_-]+|{_STRING})[ \t]*(\.?)")
_SCALAR = re.compile(rf"{_LONG_STRING}|{_STRING}|[^\s,\]}}#]+(?: \d\d:[^\s,\]}}#]+)?")


def parse_toml(source: Source) -> Document:
    # Same length, so offsets hold: TOML has no bare carriage return.
    text = re.sub(r"\r(?!\n)", "\n", source.text)
    try:
        data = tomllib.loads(text)
        return Document(source, data, _Scanner(text).scan())
    except ValueError as error:
        found = re.search(r" \(at line (\d+), column \d+\)", str(error))
        cause = str(error).replace(found[0], "") if found else str(error)
        line = int(found[1]) if found else len(source.line_starts)
        raise refusal(f"not valid TOML: {cause}", source.label, line, "Mend that line.") from error


class _Scanner:
    def __init__(self, text: str) -> None:
        self.text = text
        self.at = 0
        self.spans: dict[KeyPath, Span] = {}
        self.array_lengths: dict[KeyPath, int] = {}

    def scan(self) -> dict[KeyPath, Span]:
        table: KeyPath = ()
        while ahead := self._peek():
            if ahead == "[":
                table = self._header()
            else:
                self._assignment(table)
        return self.spans

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str]:
        found = pattern.match(self.text, self.at)
        if not found:
            raise ValueError(f"unexpected text at character {self.at}")
        self.at = found.end()
        return found

    def _peek(self) -> str:
        self._take(_BLANK)
        return self.text[self.at : self.at + 1]

    def _keys(self) -> list[str]:
        keys, more = [], "."
        while more:
            key, more = self._take(_KEY).groups()
            keys.append(tomllib.loads(f"k = {key}")["k"] if key[0] in "\"'" else key)
        return keys

    def _header(self) -> KeyPath:
        here = Span(self.at, self.at)
        brackets = 2 if self.text.startswith("[[", self.at) else 1
        self.at += brackets
        keys = self._keys()
        self.at += brackets
        path: KeyPath = ()
        for depth, key in enumerate(keys, 1):
            path += (key,)
            self.spans.setdefault(path, here)
            if brackets == 2 and depth == len(keys):
                self.array_lengths[path] = self.array_lengths.get(path, 0) + 1
            if path in self.array_lengths:
                path += (self.array_lengths[path] - 1,)
        self.spans[path] = here
        return path

    def _assignment(self, path: KeyPath) -> None:
        here = Span(self.at, self.at)
        for key in self._keys():
            path += (key,)
            self.spans.setdefault(path, here)
        self.at += len("=")
        self._value(path)

    def _value(self, path: KeyPath) -> None:
        opening, start = self._peek(), self.at
        if opening in "[{":
            self.at += 1
            index = 0
            while self._peek() not in "]}":
                if opening == "{":
                    self._assignment(path)
                else:
                    self._value((*path, index))
                index += 1
            self.at += 1
        else:
            self._take(_SCALAR)
        self.spans[path] = Span(start, self.at)
